package vecindex

import (
	"math/rand/v2"
	"testing"
)

// A transaction has deleted the rows around the query. The index learns of them one by
// one, and sweeps meanwhile, so a search must pass those that are left and those that lead nowhere.
func TestRecallWhileARegionIsPurged(t *testing.T) {
	const dims = 16
	data := &source{Rand: rand.New(rand.NewPCG(5, 0))}
	for range 8 {
		data.centres = append(data.centres, data.noise(dims, 2))
	}
	draw := func() []float32 { return addScaled(data.noise(dims, 1), 1, data.centres[data.IntN(8)]) }
	f := newFixture(t, Options{Dimensions: dims}, nil)
	f.insert(generate(4000, draw)...)
	must(t, f.ix.Settle(f.ctx))

	centre := draw()
	queries := generate(10, func() []float32 { return addScaled(data.noise(dims, 0.1), 1, centre) })
	region := f.scan(asFloat32(centre))[:1000]
	data.Shuffle(len(region), func(i, j int) { region[i], region[j] = region[j], region[i] })
	for _, hit := range region {
		delete(f.model, hit.Row)
	}

	w := f.ix.takeWorker()
	defer w.release()
	good, all := 0, 0
	for i, hit := range region {
		must(t, f.ix.Delete(f.ctx, hit.Row, hit.ID))
		if i%2 == 0 {
			_, err := w.sweepOn(f.ctx)
			must(t, err)
		}
		if i >= 800 && i%20 == 0 {
			for _, query := range queries {
				good, all = good+f.goodAmongVisible(query), all+k
			}
		}
	}
	recall := float64(good) / float64(all)
	t.Logf("recall %.3f", recall)
	if recall < 0.95 {
		t.Errorf("recall is %.3f, want 0.95", recall)
	}
}

// goodAmongVisible searches for k of the model's entries, and returns how many are among its nearest.
func (f *fixture) goodAmongVisible(query []byte) (good int) {
	bound := f.scan(query)[k-1].Distance
	s := f.ix.Search(f.ctx, query, k, 0)
	defer s.Close()
	for found := 0; found < k; {
		hit := take(f, s, 1)[0]
		if f.model[hit.Row] == nil {
			continue
		}
		found++
		if hit.Distance <= bound {
			good++
		}
	}
	return good
}
