// These tests measure recall, which takes a minute under the race detector.

//go:build !race

package search

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

func TestAwkwardData(t *testing.T) {
	server := start(t)
	const rows = 3000
	run := func(name string, m metric, dimensions int, fill func(data *clusters) (vectors, queries []vector)) {
		t.Run(name, func(t *testing.T) {
			vectors, queries := fill(newClusters(3, 8, dimensions))
			x := newTable(t, server, m, dimensions)
			// In several commits, as an index meets them in practice.
			for batch := range slices.Chunk(vectors, 500) {
				x.insert(batch)
			}
			x.check(topTen, queries)
		})
	}
	plain := func(rows int) func(*clusters) (_, _ []vector) {
		return func(data *clusters) (_, _ []vector) { return repeat(rows, data.any), repeat(queryCount, data.any) }
	}
	mapped := func(change func(*clusters, vector)) func(*clusters) (_, _ []vector) {
		return func(data *clusters) (vectors, queries []vector) {
			vectors, queries = plain(rows)(data)
			for _, v := range slices.Concat(vectors, queries) {
				change(data, v)
			}
			return vectors, queries
		}
	}

	run("copies_first", l2, dimensions, func(data *clusters) (_, _ []vector) {
		one := data.any()
		return append(slices.Repeat([]vector{one}, rows), repeat(rows, data.any)...), append(repeat(queryCount, data.any), one)
	})
	run("near_copies", l2, dimensions, func(data *clusters) (vectors, queries []vector) {
		for _, original := range repeat(rows/100, data.any) {
			vectors = append(vectors, repeat(100, func() vector { return data.near(original, 0.001) })...)
			queries = append(queries, data.near(original, 0.001), data.any())
		}
		return vectors, queries
	})
	run("uneven_norms", innerProduct, dimensions, mapped(func(data *clusters, v vector) {
		scale := float32(math.Exp(2 * data.NormFloat64()))
		for i := range v {
			v[i] *= scale
		}
	}))
	run("common_offset", l2, dimensions, mapped(func(_ *clusters, v vector) {
		for i := range v {
			v[i] += 10_000
		}
	}))
	for name, m := range map[string]metric{"zeros_l2": l2, "zeros_cosine": cosine, "zeros_product": innerProduct} {
		run(name, m, dimensions, func(data *clusters) (vectors, queries []vector) {
			vectors, queries = plain(rows)(data)
			for i := 0; i < rows; i += 4 {
				vectors[i], vectors[i+1] = nil, make(vector, dimensions)
			}
			return vectors, queries
		})
	}
	run("sorted", l2, dimensions, func(data *clusters) (vectors, queries []vector) {
		vectors, queries = plain(rows)(data)
		slices.SortFunc(vectors, func(a, b vector) int { return cmp.Compare(a[0], b[0]) })
		return vectors, queries
	})
	run("one_dimension", l2, 1, plain(rows))
	run("two_dimensions", l2, 2, plain(rows))
	run("many_dimensions", cosine, 3072, func(data *clusters) (_, _ []vector) { return repeat(400, data.any), repeat(5, data.any) })
	run("no_rows", l2, dimensions, plain(0))
	run("one_row", l2, dimensions, plain(1))
	run("nine_rows", l2, dimensions, plain(9))
}

func TestFurtherKeysDecideAmongCopies(t *testing.T) {
	data := newClusters(4, 8, dimensions)
	x := newTable(t, start(t), l2, dimensions)
	one := data.any()
	x.insert(append(repeat(1500, data.any), slices.Repeat([]vector{one}, 300)...))
	x.Expect("1799\n1798\n1797", x.sql("SELECT id FROM {t} ORDER BY v <-> $1, id DESC LIMIT 3"), one.String())
}
