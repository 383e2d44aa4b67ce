package builtin

import (
	"math"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// timeParts is a finite date, time, timestamp or interval, taken apart.
type timeParts struct {
	of *types.Type
	// year has no 0, and is negative before Christ.
	year, month, day int64
	// clock is in microseconds. Only an interval's is negative or beyond a day.
	clock int64

	// An interval or a time has none of these.
	date     int64
	midnight time.Time
	offset   int64 // in seconds east
	zoneName string
}

func partsOf(c *Call, t *types.Type, v types.Value) timeParts {
	p := timeParts{of: t}
	switch t {
	case types.Interval:
		s := v.Span()
		return timeParts{of: t, year: int64(s.Months / 12), month: int64(s.Months % 12), day: int64(s.Days), clock: s.Micros}
	case types.Time:
		return timeParts{of: t, clock: v.Int()}
	case types.Date:
		p.date = v.Int()
	case types.Timestamp:
		p.date, p.clock = types.SplitTimestamp(v.Int())
	default:
		name, offset := v.Time().In(c.Env.Zone()).Zone()
		p.zoneName, p.offset = name, int64(offset)
		p.date, p.clock = types.SplitTimestamp(v.Int() + p.offset*types.MicrosPerSecond)
	}
	p.midnight = types.Midnight(p.date)
	year, month, day := p.midnight.Date()
	p.year, p.month, p.day = skipYearZero(year), int64(month), int64(day)
	return p
}

func skipYearZero(year int) int64 {
	if year <= 0 {
		year--
	}
	return int64(year)
}

func infiniteTime(t *types.Type, v types.Value) bool {
	return t == types.Date && infiniteDate(v.Int()) || infiniteTimestamp(v.Int())
}

func (p timeParts) hour() int64    { return p.clock / types.MicrosPerHour }
func (p timeParts) minute() int64  { return p.clock / types.MicrosPerMinute % 60 }
func (p timeParts) micros() int64  { return p.clock % types.MicrosPerMinute }
func (p timeParts) weekday() int64 { return int64(p.midnight.Weekday()) }
func (p timeParts) isoDay() int64  { return (p.weekday()+6)%7 + 1 }
func (p timeParts) yearDay() int64 { return int64(p.midnight.YearDay()) }
func (p timeParts) julian() int64  { return p.date - types.JulianEpoch }

func (p timeParts) isoYear() int64 { year, _ := p.midnight.ISOWeek(); return skipYearZero(year) }
func (p timeParts) isoWeek() int64 { _, week := p.midnight.ISOWeek(); return int64(week) }

func (p timeParts) quarter() int64 {
	if p.of == types.Interval {
		return p.month/3 + 1
	}
	return (p.month + 2) / 3
}

func (p timeParts) decade() int64 {
	if p.of != types.Interval && p.year < 0 {
		return (p.year - 8) / 10
	}
	return p.year / 10
}

// era numbers centuries or millennia, of which the first begins with year 1.
func (p timeParts) era(years int64) int64 {
	switch {
	case p.of == types.Interval:
		return p.year / years
	case p.year < 0:
		return (p.year - years + 1) / years
	}
	return (p.year + years - 1) / years
}

// epoch counts seconds from 1970, or those of an interval with years of 365.25 days.
func (p timeParts) epoch() decimal {
	seconds := (p.date-types.UnixEpoch)*86400 - p.offset
	switch p.of {
	case types.Date:
		return apd.New(seconds, 0)
	case types.Interval, types.Time:
		seconds = p.year*31557600 + (p.month*types.DaysPerMonth+p.day)*86400
	}
	return addDecimals(apd.New(seconds, 0), apd.New(p.clock, -6))
}

func (p timeParts) julianWithFraction() decimal {
	if p.of == types.Date {
		return apd.New(p.julian(), 0)
	}
	fraction, _ := divideDecimals(apd.New(p.clock, 0), apd.New(types.MicrosPerDay, 0))
	return addDecimals(apd.New(p.julian(), 0), fraction)
}

// timeField is something that extract can take from some types.
type timeField struct {
	of      []*types.Type
	extract func(timeParts) decimal
	// unbounded fields are infinite for an infinite time, where others are NULL.
	unbounded bool
}

func scaled(exponent int32, field func(timeParts) int64) func(timeParts) decimal {
	return func(p timeParts) decimal { return apd.New(field(p), exponent) }
}

var (
	withWeekdays = []*types.Type{types.Date, types.Timestamp, types.TimestampTZ}
	withDays     = []*types.Type{types.Date, types.Timestamp, types.TimestampTZ, types.Interval}
	withClock    = []*types.Type{types.Time, types.Timestamp, types.TimestampTZ, types.Interval}
	withZone     = []*types.Type{types.TimestampTZ}
	timeTypes    = []*types.Type{types.Date, types.Time, types.Timestamp, types.TimestampTZ, types.Interval}
)

var timeFields = map[string]timeField{
	"microsecond": {withClock, scaled(0, timeParts.micros), false},
	"millisecond": {withClock, scaled(-3, timeParts.micros), false},
	"second":      {withClock, scaled(-6, timeParts.micros), false},
	"minute":      {withClock, scaled(0, timeParts.minute), false},
	"hour":        {withClock, scaled(0, timeParts.hour), false},
	"day":         {withDays, scaled(0, func(p timeParts) int64 { return p.day }), false},
	"month":       {withDays, scaled(0, func(p timeParts) int64 { return p.month }), false},
	"quarter":     {withDays, scaled(0, timeParts.quarter), false},
	"year":        {withDays, scaled(0, func(p timeParts) int64 { return p.year }), true},
	"decade":      {withDays, scaled(0, timeParts.decade), true},
	"century":     {withDays, scaled(0, func(p timeParts) int64 { return p.era(100) }), true},
	"millennium":  {withDays, scaled(0, func(p timeParts) int64 { return p.era(1000) }), true},
	"week":        {withWeekdays, scaled(0, timeParts.isoWeek), false},
	"dow":         {withWeekdays, scaled(0, timeParts.weekday), false},
	"isodow":      {withWeekdays, scaled(0, timeParts.isoDay), false},
	"doy":         {withWeekdays, scaled(0, timeParts.yearDay), false},
	"isoyear":     {withWeekdays, scaled(0, timeParts.isoYear), true},
	"julian":      {withWeekdays, timeParts.julianWithFraction, true},
	"epoch":       {timeTypes, timeParts.epoch, true},

	"timezone":        {withZone, scaled(0, func(p timeParts) int64 { return p.offset }), false},
	"timezone_hour":   {withZone, scaled(0, func(p timeParts) int64 { return p.offset / 3600 }), false},
	"timezone_minute": {withZone, scaled(0, func(p timeParts) int64 { return p.offset / 60 % 60 }), false},
}

func init() {
	for _, t := range timeTypes {
		clockType{t}.rate(function(over(t, "extract(text, T) numeric"), with2(func(c *Call, unit string, v types.Value) (types.Value, error) {
			d, err := extractField(c, unit, t, v)
			if d == nil {
				return types.Null, err
			}
			return types.NumericValue(d)
		})))
		clockType{t}.rate(function(over(t, "date_part(text, T) float8"), with2(func(c *Call, unit string, v types.Value) (types.Value, error) {
			return datePart(c, unit, t, v)
		})))
	}
}

func datePart(c *Call, unit string, t *types.Type, v types.Value) (types.Value, error) {
	if t == types.Date { // unlike extract, date_part knows a date's hour
		ts, err := atTimeOfDay(v.Int(), 0, time.UTC)
		if err != nil {
			return types.Null, err
		}
		t, v = types.Timestamp, types.IntValue(ts)
	}
	d, err := extractField(c, unit, t, v)
	if d == nil {
		return types.Null, err
	}
	x, err := d.Float64()
	return types.FloatValue(x), err
}

// extractField returns nil for NULL.
func extractField(c *Call, unit string, t *types.Type, v types.Value) (decimal, error) {
	field := timeFields[types.TimeUnit(unit)]
	switch {
	case !slices.Contains(field.of, t):
		return nil, badUnit(unit, t, field.of != nil)
	case !infiniteTime(t, v):
		return field.extract(partsOf(c, t, v)), nil
	case field.unbounded:
		return fromOutline(math.Inf(int(v.Int()))), nil
	}
	return nil, nil
}

func badUnit(unit string, t *types.Type, known bool) error {
	if known {
		return pgerr.New(pgerr.FeatureNotSupported, "unit \"%s\" not supported for type %s", unit, t)
	}
	return invalidParameter("unit \"%s\" not recognized for type %s", unit, t)
}
