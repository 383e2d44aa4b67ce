package builtin

import (
	"cmp"
	"math"
	"slices"

	"yisql/internal/lang/types"
)

func init() {
	declare := func(signature string, between interpolation, several bool) {
		aggregate(signature, func(*Call) Accumulator { return &percentiles{between: between, several: several} }).OrderedSet = true
	}
	declare("percentile_disc(float8, anyelement) anyelement", nil, false)
	declare("percentile_disc(float8[], anyelement) anyarray", nil, true)
	declare("percentile_cont(float8, float8) float8", betweenFloats, false)
	declare("percentile_cont(float8[], float8) float8[]", betweenFloats, true)
	declare("percentile_cont(float8, interval) interval", betweenSpans, false)
	declare("percentile_cont(float8[], interval) interval[]", betweenSpans, true)
}

// OrderedSetAccumulator is the state of an ordered-set aggregate. Expect is called once
// for each row before the first Add, so that it need keep only the rows that it wants.
type OrderedSetAccumulator interface {
	Accumulator
	Expect()
}

// An interpolation goes a part of the way from one value to the next.
type interpolation func(from, to types.Value, part float64) (types.Value, error)

func betweenFloats(from, to types.Value, part float64) (types.Value, error) {
	step := float64(part * (to.Float() - from.Float())) // the conversion forbids a fused multiply-add
	return types.FloatValue(from.Float() + step), nil
}

func betweenSpans(from, to types.Value, part float64) (types.Value, error) {
	step, err := negateSpan(from.Span())
	if err == nil {
		step, err = addSpans(to.Span(), step)
	}
	if err == nil {
		step, err = scaleSpan(step, func(x float64) float64 { return x * part })
	}
	if err == nil {
		step, err = addSpans(from.Span(), step)
	}
	return step.Value(), err
}

// percentiles picks values from sorted input as it passes.
type percentiles struct {
	// between is nil for percentile_disc.
	between interpolation
	// several says that the fractions, and so the results, are an array.
	several bool

	expected, added int64
	previous        types.Value
	// results has the shape of the fractions, and wanted what it still lacks, in order.
	results types.Array
	wanted  []percentile
}

// percentile is ready at row number row. It lies part of the way there from the row
// before, or with no part on it.
type percentile struct {
	result int
	row    int64
	part   float64
}

func (p *percentiles) Expect() { p.expected++ }

func (p *percentiles) start(fractions types.Value) error {
	p.results = types.Array{Elems: []types.Value{fractions}}
	if p.several {
		p.results = fractions.Array()
	}
	for i, value := range p.results.Elems {
		if value.IsNull() {
			continue
		}
		fraction := value.Float()
		if fraction < 0 || fraction > 1 || math.IsNaN(fraction) {
			return outOfRange("percentile value %g is not between 0 and 1", fraction)
		}
		wanted := percentile{result: i, row: max(int64(math.Ceil(fraction*float64(p.expected))), 1)}
		if p.between != nil {
			place := float64(fraction * float64(p.expected-1))
			wanted.row, wanted.part = int64(math.Ceil(place))+1, place-math.Floor(place)
		}
		p.wanted = append(p.wanted, wanted)
	}
	slices.SortFunc(p.wanted, func(a, b percentile) int { return cmp.Compare(a.row, b.row) })
	return nil
}

func (p *percentiles) Add(args []types.Value) (err error) {
	if p.added == 0 {
		err = p.start(args[0])
	}
	p.added++
	for err == nil && len(p.wanted) > 0 && p.wanted[0].row == p.added {
		wanted, value := p.wanted[0], args[1]
		if wanted.part > 0 {
			value, err = p.between(p.previous, value, wanted.part)
		}
		p.results.Elems[wanted.result], p.wanted = value, p.wanted[1:]
	}
	p.previous = args[1]
	return err
}

func (p *percentiles) Result() (types.Value, error) {
	switch {
	case p.added == 0:
		return types.Null, nil
	case p.several:
		return buildArray(p.results)
	}
	return p.results.Elems[0], nil
}
