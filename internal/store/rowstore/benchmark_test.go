package rowstore

import (
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/rs/zerolog"
)

const benchmarkRows = 200_000

// randomVector has 128 dimensions, and does not compress.
func randomVector() string {
	data := make([]byte, 512)
	for i := range data {
		data[i] = byte(rand.Uint32())
	}
	return string(data)
}

func benchmarkFixture(b *testing.B, rows int) (f *fixture, load func(rows int)) {
	f = newFixture(b, Config{Dir: b.TempDir(), Log: zerolog.Nop(), Memory: 256 << 20})
	batch, key := make([]NewRow, 1000), int64(0)
	for i := range batch {
		batch[i].Values = item{vector: randomVector()}.values()
	}
	load = func(rows int) {
		txn := f.begin()
		for ; rows > 0; rows -= len(batch) {
			for i := range batch {
				batch[i].Values[0] = item{key: key}.values()[0]
				batch[i].Entries, key = append(batch[i].Entries[:0], Entry{f.byKey, intKey(key), true}), key+1
			}
			must(b, txn.Insert(b.Context(), &f.table, batch))
		}
		f.commit(txn)
	}
	load(rows)
	b.ReportAllocs()
	b.ResetTimer()
	return f, load
}

func BenchmarkLoad(b *testing.B) {
	_, load := benchmarkFixture(b, 0)
	load(b.N)
}

func BenchmarkDurableInsert(b *testing.B) {
	f, _ := benchmarkFixture(b, 0)
	var key atomic.Int64
	vector := randomVector()
	b.SetParallelism(4)
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			f.put(item{key: key.Add(1), vector: vector})
		}
	})
}

func BenchmarkUpdateByKey(b *testing.B) {
	f, _ := benchmarkFixture(b, benchmarkRows)
	b.SetParallelism(4)
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			txn, key := f.begin(), intKey(rand.Int64N(benchmarkRows))
			snapshot := txn.Snapshot()
			c := snapshot.IndexScan(&f.table, Range{f.byKey, key, PrefixEnd(key)}, false, nil)
			var row Row
			for ok, _ := c.Next(&row); ok; ok, _ = c.Next(&row) {
				_, err := txn.Update(b.Context(), &f.table, &row, Change{Values: row.Values, Keep: f.table.Detached, KeepStamp: true})
				must(b, err)
			}
			c.Close()
			snapshot.Release()
			f.commit(txn)
		}
	})
}

func BenchmarkGet(b *testing.B) {
	f, _ := benchmarkFixture(b, benchmarkRows)
	snapshot := f.Snapshot()
	var row Row
	for b.Loop() {
		if ok, err := snapshot.Get(&f.table, 1+rand.N[RowID](benchmarkRows), &row); !ok {
			b.Fatal(err)
		}
	}
}

func BenchmarkScan(b *testing.B) {
	f, _ := benchmarkFixture(b, benchmarkRows)
	var row Row
	for rows := 0; rows < b.N; {
		c := f.Snapshot().Scan(&f.table, withVector)
		for ok, _ := c.Next(&row); ok && rows < b.N; ok, _ = c.Next(&row) {
			rows++
		}
		c.Close()
	}
}
