package bench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
)

// queryLengths are in words.
var queryLengths = []int{2, 5, 20}

// passages is the data of the workloads on text.
type passages struct {
	name    string
	texts   []string
	queries map[int][]string // by length
}

func newPassages(o *options) (*passages, error) {
	if (o.passages == "") != (o.passageQueries == "") {
		return nil, errors.New("--passages and --passage-queries go together")
	}
	if o.passages == "" {
		return madeUpPassages(cmp.Or(o.rows, syntheticRows)), nil
	}
	texts, err := readLines(o.passages)
	if err != nil {
		return nil, err
	}
	if o.rows > len(texts) {
		return nil, fmt.Errorf("%s has only %d passages to load", o.passages, len(texts))
	}
	queries, err := readLines(o.passageQueries)
	if err != nil {
		return nil, err
	}
	p := &passages{name: o.passages, texts: texts[:cmp.Or(o.rows, len(texts))], queries: map[int][]string{}}
	for _, query := range queries {
		length := len(strings.Fields(query))
		p.queries[length] = append(p.queries[length], query)
	}
	for _, length := range queryLengths {
		if p.queries[length] == nil {
			return nil, fmt.Errorf("%s has no query of %d words", o.passageQueries, length)
		}
	}
	return p, nil
}

func readLines(path string) ([]string, error) {
	data, err := os.ReadFile(path)
	return strings.Split(strings.TrimSpace(string(data)), "\n"), err
}

// madeUpPassages draws words by Zipf's law.
func madeUpPassages(count int) *passages {
	const vocabulary, longest = 50_000, 40
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(length int) string {
		words := make([]string, length)
		for i := range words {
			words[i] = fmt.Sprint("w", int(math.Pow(vocabulary, random.Float64())))
		}
		return strings.Join(words, " ")
	}
	p := &passages{name: "made-up text", queries: map[int][]string{}}
	for range count {
		p.texts = append(p.texts, draw(1+random.IntN(longest)))
	}
	for _, length := range queryLengths {
		for range maxQueries {
			p.queries[length] = append(p.queries[length], draw(length))
		}
	}
	return p
}
