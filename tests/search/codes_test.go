package search

import (
	"slices"
	"strconv"
	"testing"
)

const (
	// Above mostFor8Bits dimensions, a code has 4 bits for each.
	mostFor8Bits   = 256
	wideDimensions = 384
	wideRows       = 1200
)

func TestFourBitCodes(t *testing.T) {
	server := start(t)
	tables := map[string]*table{}
	queries := repeat(10, newClusters(12, 16, wideDimensions).any)
	for name, m := range map[string]metric{"l2": l2, "cosine": cosine, "product": innerProduct} {
		t.Run(name, func(t *testing.T) {
			data := newClusters(12, 16, wideDimensions)
			x := newTable(t, server, m, wideDimensions)
			tables[name] = x
			// Unshuffled: the codes are fitted before most clusters have been seen.
			for centres := range slices.Chunk(data.centres, 4) {
				var batch []vector
				for _, centre := range centres {
					batch = append(batch, repeat(wideRows/len(data.centres), func() vector { return data.near(centre, 1) })...)
				}
				x.insert(batch)
			}
			x.check(topTen, queries)
			if visited := visited(t, x.explain(topTen, queries[0])); visited >= wideRows {
				t.Errorf("visited %d vectors of %d, which is no walk", visited, wideRows)
			}
			for _, column := range []string{"plain", "indexed"} {
				sql := "SELECT id FROM {t} WHERE " + column + " < 150 ORDER BY v {op} $1 LIMIT 10"
				x.check(search{sql: sql, k: 10, keep: func(n neighbour) bool { return n.id < 150 }}, queries)
			}
			x.delete(x.nearestIDs(queries[0], wideRows/6))
			x.insert(repeat(wideRows/6, data.any))
			x.check(topTen, queries)
		})
	}

	server.Restart()
	for _, x := range tables {
		x.t, x.Conn = t, server.Connect()
		x.check(topTen, queries)
	}
}

// Only narrower codes let more dimensions take less memory.
func TestWideVectorsGetFourBits(t *testing.T) {
	server := start(t)
	memory := func(dimensions int) int {
		x := namedTable(t, server, "d"+strconv.Itoa(dimensions), l2, dimensions)
		x.insert(repeat(300, newClusters(13, 4, dimensions).any))
		x.Run("VACUUM")
		bytes, err := strconv.Atoi(x.Text("SELECT memory_bytes FROM yi_stat_indexes"))
		if err != nil {
			t.Fatal(err)
		}
		x.Run(x.sql("DROP TABLE {t}"))
		return bytes
	}
	if narrow, wide := memory(mostFor8Bits), memory(wideDimensions); wide >= narrow {
		t.Errorf("%d dimensions take %d bytes, and %d take %d", mostFor8Bits, narrow, wideDimensions, wide)
	}
}
