package postings

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

var (
	passagesFile = flag.String("passages", "", "a file of passages, one to a line (default: made-up ones)")
	queriesFile  = flag.String("queries", "", "a file of queries for those passages")
)

// BenchmarkSearch finds the top 10 in process, from the query's text. benchmarks/compare-tantivy reads its output.
func BenchmarkSearch(b *testing.B) {
	x := newFixture(b, Operator, "english", 1<<30)
	lines := func(path string, count, words int) (list []string) {
		if path != "" {
			data, err := os.ReadFile(path)
			x.must(err)
			return strings.Split(strings.TrimSpace(string(data)), "\n")
		}
		for range count {
			list = append(list, x.value(x.draw(words)).Text())
		}
		return list
	}
	passages := lines(*passagesFile, 20000, 40)
	x.must(x.index().Build(b.Context(), len(passages), func(yield func(index.Entry, error) bool) {
		for row, text := range passages {
			if !yield(x.entry(uint64(row), types.TextValue(text)), nil) {
				return
			}
		}
	}, func(int) {}))
	byLength := map[int][]types.Value{}
	for _, query := range lines(*queriesFile, 3000, 20) {
		words := len(strings.Fields(query))
		byLength[words] = append(byLength[words], types.BM25QueryValue(x.def.OID, query))
	}
	s, ix := newSearcher(x.def, func(int64) error { return nil }), x.index()
	for _, words := range []int{2, 5, 20} {
		b.Run(fmt.Sprint(words, "-words"), func(b *testing.B) {
			queries, visited, began := byLength[words], 0, processorTime()
			for i := 0; b.Loop(); i++ {
				if _, err := s.Open(b.Context(), ix, queries[i%len(queries)]); err != nil {
					b.Fatal(err)
				}
				stream := s.Search(10, 0)
				if _, _, err := stream.Next(); err != nil {
					b.Fatal(err)
				}
				visited += stream.Visited()
				stream.Close()
				s.Close()
			}
			b.ReportMetric(float64(processorTime()-began)/float64(b.N), "cpu-ns/op")
			b.ReportMetric(float64(visited)/float64(b.N), "postings/op")
			b.ReportMetric(float64(ix.stats().DiskBytes), "index-bytes")
		})
	}
}

// processorTime is in nanoseconds. Other load changes it less than it does the clock.
func processorTime() int64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for bad arguments
	return usage.Utime.Nano() + usage.Stime.Nano()
}
