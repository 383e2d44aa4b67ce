package builtin

import (
	"math"

	"yisql/internal/lang/types"
)

func init() {
	add := try2(addSpans)
	operator("+(interval, interval) interval", add)
	operator("-(interval, interval) interval", try2(func(a, b types.Span) (types.Span, error) {
		micros, exact := subtractInt64(a.Micros, b.Micros)
		return newSpan(int64(a.Months)-int64(b.Months), int64(a.Days)-int64(b.Days), micros, exact)
	}))
	operator("-(interval) interval", try1(negateSpan))
	multiply := try2(func(s types.Span, factor float64) (types.Span, error) {
		return scaleSpan(s, func(x float64) float64 { return x * factor })
	})
	operator("*(interval, float8) interval", multiply)
	operator("*(float8, interval) interval", swapped(multiply))
	operator("/(interval, float8) interval", try2(divideSpan))

	function("isfinite(interval) bool", pure1(func(types.Span) bool { return true }))
	function("justify_hours(interval) interval", try1(func(s types.Span) (types.Span, error) {
		days, micros := carryOver(int64(s.Days), s.Micros, types.MicrosPerDay)
		return newSpan(int64(s.Months), days, micros, true)
	}))
	function("justify_days(interval) interval", try1(func(s types.Span) (types.Span, error) {
		months, days := carryOver(int64(s.Months), int64(s.Days), types.DaysPerMonth)
		return newSpan(months, days, s.Micros, true)
	}))
	function("justify_interval(interval) interval", try1(func(s types.Span) (types.Span, error) {
		days, micros := carryOver(int64(s.Months)*types.DaysPerMonth+int64(s.Days), s.Micros, types.MicrosPerDay)
		return newSpan(days/types.DaysPerMonth, days%types.DaysPerMonth, micros, true)
	}))
	function("make_interval(years int4 = 0, months int4 = 0, weeks int4 = 0, days int4 = 0, "+
		"hours int4 = 0, mins int4 = 0, secs float8 = 0) interval", makeInterval)

	aggregate("sum(interval) interval", folding(add))
	aggregate("avg(interval) interval", fresh[spanMean])
}

// newSpan checks the parts of an interval; exact says that micros did not overflow.
func newSpan(months, days, micros int64, exact bool) (types.Span, error) {
	if !exact || months != int64(int32(months)) || days != int64(int32(days)) {
		return types.Span{}, datetimeOverflow("interval out of range")
	}
	return types.Span{Micros: micros, Days: int32(days), Months: int32(months)}, nil
}

func addSpans(a, b types.Span) (types.Span, error) {
	micros, exact := addInt64(a.Micros, b.Micros)
	return newSpan(int64(a.Months)+int64(b.Months), int64(a.Days)+int64(b.Days), micros, exact)
}

func negateSpan(s types.Span) (types.Span, error) {
	return newSpan(-int64(s.Months), -int64(s.Days), -s.Micros, s.Micros != math.MinInt64)
}

func divideSpan(s types.Span, divisor float64) (types.Span, error) {
	if divisor == 0 {
		return s, divisionByZero()
	}
	return scaleSpan(s, func(x float64) float64 { return x / divisor })
}

// scaleSpan scales each part, and hands fractions of months and days downward.
func scaleSpan(s types.Span, scale func(float64) float64) (types.Span, error) {
	const secondsPerDay = types.MicrosPerDay / types.MicrosPerSecond
	toSixPlaces := func(x float64) float64 { return math.RoundToEven(x*1e6) / 1e6 }
	months, partMonth := math.Modf(scale(float64(s.Months)))
	days, partDay := math.Modf(scale(float64(s.Days)))
	spareDays, sparePart := math.Modf(toSixPlaces(partMonth * types.DaysPerMonth))
	seconds := toSixPlaces((partDay + sparePart) * secondsPerDay)
	fullDays := math.Trunc(seconds / secondsPerDay)
	micros := math.RoundToEven(scale(float64(s.Micros)) + (seconds-fullDays*secondsPerDay)*types.MicrosPerSecond)
	fits := max(math.Abs(months), math.Abs(days), math.Abs(micros)) < math.MaxInt64
	return newSpan(int64(months), int64(days+spareDays+fullDays), int64(micros), fits)
}

// carryOver moves whole units from the small part to the large, and gives both one sign.
func carryOver(large, small, unit int64) (int64, int64) {
	large, small = large+small/unit, small%unit
	switch {
	case large > 0 && small < 0:
		return large - 1, small + unit
	case large < 0 && small > 0:
		return large + 1, small - unit
	}
	return large, small
}

func makeInterval(_ *Call, args []types.Value) (types.Value, error) {
	seconds := math.RoundToEven(args[6].Float() * types.MicrosPerSecond)
	micros, exact := addInt64(args[4].Int()*types.MicrosPerHour+args[5].Int()*types.MicrosPerMinute, int64(seconds))
	s, err := newSpan(args[0].Int()*12+args[1].Int(), args[2].Int()*7+args[3].Int(), micros, exact && math.Abs(seconds) < math.MaxInt64)
	return s.Value(), err
}

type spanMean struct {
	sum   types.Span
	count float64
}

func (m *spanMean) Add(args []types.Value) (err error) {
	m.count++
	m.sum, err = addSpans(m.sum, args[0].Span())
	return err
}

func (m *spanMean) Result() (types.Value, error) {
	if m.count == 0 {
		return types.Null, nil
	}
	mean, err := divideSpan(m.sum, m.count)
	return mean.Value(), err
}
