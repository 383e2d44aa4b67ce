package textsearch

import (
	"embed"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/cespare/xxhash/v2"
)

//go:embed stopwords/*.txt
var stopWordFiles embed.FS

const (
	// maxStemmed is the length in bytes above which a word is only put in lower case.
	maxStemmed = 1000
	// A language remembers the stems of so many words, of up to so many bytes.
	cachedStems   = 1 << 16
	maxCachedWord = 32
)

// Dictionary turns a token into a lexeme. It is safe for concurrent use.
type Dictionary struct {
	OID  uint32
	Name string
	// Language is empty for the dictionary that only puts words in lower case.
	Language string
	stem     func(*snowballstem.Env) bool

	load      sync.Once
	stopWords map[string]bool
	// stems is a cache, since the stemmers are slow and allocate. A word has two places in it.
	stems *[cachedStems]atomic.Pointer[stemmed]
}

// stemmed has an empty stem for a stop word.
type stemmed struct{ word, stem string }

// StopWords returns the dictionary's stop words, one to a line.
func (d *Dictionary) StopWords() string {
	list, err := stopWordFiles.ReadFile("stopwords/" + d.Language + ".txt")
	if err != nil {
		return "" // some languages have none
	}
	return string(list)
}

// Lexeme returns the lexeme of a token, in the memory of buffer if that is large
// enough. It is empty for a stop word.
func (d *Dictionary) Lexeme(buffer []byte, token string) []byte {
	lower := appendLower(buffer[:0], token)
	if d.stem == nil || len(token) > maxStemmed {
		return lower
	}
	d.load.Do(d.prepare)
	if len(lower) > maxCachedWord {
		return append(lower[:0], d.stemOf(string(lower))...)
	}
	hash := xxhash.Sum64(lower)
	first, second := &d.stems[hash%cachedStems], &d.stems[hash>>32%cachedStems]
	occupant := first.Load()
	if occupant != nil && occupant.word == string(lower) {
		return append(lower[:0], occupant.stem...)
	}
	if known := second.Load(); known != nil && known.word == string(lower) {
		return append(lower[:0], known.stem...)
	}
	entry := &stemmed{word: string(lower)}
	entry.stem = d.stemOf(entry.word)
	if occupant == nil {
		first.Store(entry)
	} else {
		second.Store(entry)
	}
	return append(lower[:0], entry.stem...)
}

func (d *Dictionary) prepare() {
	d.stems = new([cachedStems]atomic.Pointer[stemmed])
	d.stopWords = map[string]bool{}
	for stop := range strings.FieldsSeq(d.StopWords()) {
		d.stopWords[stop] = true
	}
}

func (d *Dictionary) stemOf(lower string) string {
	if d.stopWords[lower] {
		return ""
	}
	env := snowballstem.NewEnv(lower)
	d.stem(env)
	if env.Current() == "" {
		return lower
	}
	return env.Current()
}

func appendLower(dst []byte, text string) []byte {
	for _, r := range text {
		switch {
		case r >= utf8.RuneSelf:
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		case 'A' <= r && r <= 'Z':
			dst = append(dst, byte(r)+'a'-'A')
		default:
			dst = append(dst, byte(r))
		}
	}
	return dst
}
