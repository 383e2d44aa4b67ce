package builtin

import (
	"cmp"
	"math"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// clockType is timestamp or timestamptz. The first is computed as if in UTC and
// the second in the session's zone, and that is all that sets them apart.
type clockType struct{ *types.Type }

var (
	wallClock  = clockType{types.Timestamp}
	zonedClock = clockType{types.TimestampTZ}
	clockTypes = []clockType{wallClock, zonedClock}
)

func (t clockType) zone(c *Call) *time.Location {
	if t == zonedClock {
		return c.Env.Zone()
	}
	return time.UTC
}

// rate marks f as stable if it depends on the session's zone.
func (t clockType) rate(f *Function) *Function {
	if t == zonedClock {
		return f.stable()
	}
	return f
}

func init() {
	declareCurrentTime()
	for _, t := range clockTypes {
		t.declareArithmetic()
		t.declareCasts()
	}
	cast(types.Timestamp, types.TimestampTZ, Implicit, with1(func(c *Call, ts int64) (int64, error) {
		return fromWallClock(ts, c.Env.Zone())
	})).stable()
	cast(types.TimestampTZ, types.Timestamp, Assignment, with1(func(c *Call, ts int64) (int64, error) {
		return toWallClock(ts, c.Env.Zone())
	})).stable()
	for _, pair := range [][2]*types.Type{{types.Date, types.Timestamp}, {types.Date, types.TimestampTZ}, {types.Timestamp, types.TimestampTZ}} {
		declareMixedComparisons(pair[0], clockType{pair[1]})
	}

	for signature, convert := range map[string]func(int64, *time.Location) (int64, error){
		"timestamp) timestamptz": fromWallClock, "timestamptz) timestamp": toWallClock,
	} {
		function("timezone(text, "+signature, with2(func(c *Call, name string, ts int64) (int64, error) {
			zone, err := cached(c, name, types.ZoneNamed)
			if err != nil {
				return 0, err
			}
			return convert(ts, zone)
		}))
		function("timezone(interval, "+signature, try2(func(offset types.Value, ts int64) (int64, error) {
			s := offset.Span()
			if s.Months != 0 || s.Days != 0 {
				return 0, invalidParameter("interval time zone \"%s\" must not include months or days", types.Interval.AppendText(nil, nil, offset))
			}
			return convert(ts, time.FixedZone("", int(int32(s.Micros/types.MicrosPerSecond))))
		}))
	}
	function("to_timestamp(float8) timestamptz", try1(fromUnixSeconds))
	const parts = "(year int4, month int4, mday int4, hour int4, min int4, sec float8"
	function("make_timestamp"+parts+") timestamp", wallClock.fromParts)
	function("make_timestamptz"+parts+") timestamptz", zonedClock.fromParts).stable()
	function("make_timestamptz"+parts+", timezone text) timestamptz", zonedClock.fromParts).stable()
	for _, t := range []*types.Type{types.Time, types.Timestamp, types.TimestampTZ} {
		declareOverlaps(t)
	}
}

func declareCurrentTime() {
	now := func(c *Call, _ []types.Value) (types.Value, error) {
		return types.IntValue(c.Env.TransactionTime()), nil
	}
	function("now() timestamptz", now).stable().alias("transaction_timestamp", "current_timestamp")
	function("statement_timestamp() timestamptz", func(c *Call, _ []types.Value) (types.Value, error) {
		if c.Env == nil || c.Env.StatementStart == 0 {
			return now(c, nil)
		}
		return types.IntValue(c.Env.StatementStart), nil
	}).stable()
	function("clock_timestamp() timestamptz", pure0(func() types.Value { return types.TimestampValue(time.Now()) })).volatile()
	function("timeofday() text", func(c *Call, _ []types.Value) (types.Value, error) {
		return types.TextValue(time.Now().In(c.Env.Zone()).Format("Mon Jan 02 15:04:05.000000 2006 MST")), nil
	}).volatile()
	for signature, part := range map[string]func(date, clock int64) int64{
		"current_date() date":        func(date, _ int64) int64 { return date },
		"localtime() time":           func(_, clock int64) int64 { return clock },
		"localtimestamp() timestamp": func(date, clock int64) int64 { return date*types.MicrosPerDay + clock },
	} {
		function(signature, func(c *Call, _ []types.Value) (types.Value, error) {
			return types.IntValue(part(localParts(c.Env.TransactionTime(), c.Env.Zone()))), nil
		}).stable()
	}
}

func (t clockType) declareArithmetic() {
	add := with2(func(c *Call, ts int64, s types.Span) (int64, error) { return addSpan(ts, s, t.zone(c)) })
	t.rate(operator(over(t.Type, "+(T, interval) T"), add))
	t.rate(operator(over(t.Type, "+(interval, T) T"), swapped(add)))
	t.rate(operator(over(t.Type, "-(T, interval) T"), with2(func(c *Call, ts int64, s types.Span) (int64, error) {
		return subtractSpan(ts, s, t.zone(c))
	})))
	operator(over(t.Type, "-(T, T) interval"), try2(func(a, b int64) (types.Span, error) {
		if infiniteTimestamp(a) || infiniteTimestamp(b) {
			return types.Span{}, datetimeOverflow("cannot subtract infinite timestamps")
		}
		micros, exact := subtractInt64(a, b)
		return newSpan(0, micros/types.MicrosPerDay, micros%types.MicrosPerDay, exact)
	}))
	function(over(t.Type, "isfinite(T) bool"), pure1(func(ts int64) bool { return !infiniteTimestamp(ts) }))
	function(over(t.Type, "age(T, T) interval"), with2(func(c *Call, a, b int64) (types.Span, error) { return age(a, b, t.zone(c)) }))
	function(over(t.Type, "age(T) interval"), with1(func(c *Call, ts int64) (types.Span, error) {
		today, _ := localParts(c.Env.TransactionTime(), c.Env.Zone())
		midnight, err := types.JoinTimestamp(today, 0, t.zone(c))
		if err != nil {
			return types.Span{}, err
		}
		return age(midnight, ts, t.zone(c))
	})).stable()
	function(over(t.Type, "date_bin(interval, T, T) T"), try3(binTimestamp))
	t.rate(setFunction(over(t.Type, "generate_series(T, T, interval) T"), func(c *Call, args []types.Value) rowSet {
		step := args[2].Span()
		if infiniteTimestamp(args[0].Int()) {
			return failure(invalidParameter("start value cannot be infinity"))
		}
		return series(t.Type, args[0], args[1], types.Interval.Compare(args[2], types.Span{}.Value()), func(v types.Value) (types.Value, error) {
			next, err := addSpan(v.Int(), step, t.zone(c))
			return types.IntValue(next), err
		})
	}))
}

func (t clockType) declareCasts() {
	t.rate(cast(types.Date, t.Type, Implicit, with1(func(c *Call, date int64) (int64, error) {
		return atTimeOfDay(date, 0, t.zone(c))
	})))
	t.rate(cast(t.Type, types.Date, Assignment, with1(func(c *Call, ts int64) (int64, error) {
		if infiniteTimestamp(ts) {
			return min(max(ts, types.DateNegInfinity), types.DateInfinity), nil
		}
		date, _ := localParts(ts, t.zone(c))
		return date, nil
	})))
	t.rate(cast(t.Type, types.Time, Assignment, with1(func(c *Call, ts int64) (types.Value, error) {
		if infiniteTimestamp(ts) {
			return types.Null, nil
		}
		_, clock := localParts(ts, t.zone(c))
		return types.IntValue(clock), nil
	})))
}

// declareMixedComparisons compares a type with a wider one, even where a cast
// to that would overflow.
func declareMixedComparisons(narrow *types.Type, wide clockType) {
	compare := func(c *Call, a, b types.Value) int {
		var widened int64
		var err error
		if narrow == types.Date {
			widened, err = atTimeOfDay(a.Int(), 0, wide.zone(c))
		} else {
			widened, err = fromWallClock(a.Int(), wide.zone(c))
		}
		if err != nil {
			widened = int64(cmp.Compare(a.Int(), 0)) * (math.MaxInt64 - 1)
		}
		return cmp.Compare(widened, b.Int())
	}
	reversed := func(c *Call, a, b types.Value) int { return -compare(c, b, a) }
	for _, f := range append(comparisons(narrow, wide.Type, compare), comparisons(wide.Type, narrow, reversed)...) {
		wide.rate(f)
	}
}

// declareOverlaps declares SQL's OVERLAPS, whose periods include their start but not their end.
func declareOverlaps(t *types.Type) {
	function(over(t, "overlaps(T, T, T, T) bool"), overlaps).onNull()
	for _, signature := range []string{"T, interval, T, interval", "T, T, T, interval", "T, interval, T, T"} {
		clockType{t}.rate(function(over(t, "overlaps("+signature+") bool"), func(c *Call, args []types.Value) (types.Value, error) {
			ends := [4]types.Value(args)
			for i := 1; i < len(ends); i += 2 {
				switch start := ends[i-1]; {
				case c.Args[i] != types.Interval:
				case start.IsNull() || ends[i].IsNull():
					ends[i] = types.Null
				case t == types.Time:
					ends[i] = types.IntValue(advanceClock(start.Int(), ends[i].Span().Micros))
				default:
					end, err := addSpan(start.Int(), ends[i].Span(), clockType{t}.zone(c))
					if err != nil {
						return types.Null, err
					}
					ends[i] = types.IntValue(end)
				}
			}
			return overlaps(c, ends[:])
		})).onNull()
	}
}

func overlaps(_ *Call, args []types.Value) (types.Value, error) {
	ordered := func(a, b types.Value) (start, end types.Value) {
		if a.IsNull() || !b.IsNull() && b.Int() < a.Int() {
			return b, a
		}
		return a, b
	}
	start1, end1 := ordered(args[0], args[1])
	start2, end2 := ordered(args[2], args[3])
	if start1.Int() > start2.Int() {
		start1, end1, start2, end2 = start2, end2, start1, end1
	}
	switch {
	case start1.IsNull() || start2.IsNull() || end1.IsNull():
		return types.Null, nil
	case start1 != start2 && start2.Int() < end1.Int():
		return types.BoolValue(true), nil
	case end2.IsNull():
		return types.Null, nil
	}
	return types.BoolValue(start1 == start2), nil
}

func datetimeOverflow(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.DatetimeFieldOverflow, format, args...)
}

func infiniteTimestamp(ts int64) bool {
	return ts == types.TimestampInfinity || ts == types.TimestampNegInfinity
}

func checkTimestamp(ts int64, exact bool) (int64, error) {
	if !exact || !types.ValidTimestamp(ts) {
		return 0, datetimeOverflow("timestamp out of range")
	}
	return ts, nil
}

// localParts returns the date and the time in a zone at a finite instant.
func localParts(ts int64, zone *time.Location) (date, clock int64) {
	return types.SplitTimestamp(types.WallClock(ts, zone))
}

func toWallClock(ts int64, zone *time.Location) (int64, error) {
	if infiniteTimestamp(ts) {
		return ts, nil
	}
	return checkTimestamp(types.WallClock(ts, zone), true)
}

func fromWallClock(ts int64, zone *time.Location) (int64, error) {
	if infiniteTimestamp(ts) {
		return ts, nil
	}
	date, clock := types.SplitTimestamp(ts)
	return types.JoinTimestamp(date, clock, zone)
}

func fromUnixSeconds(seconds float64) (int64, error) {
	switch micros := math.RoundToEven((seconds + types.UnixEpoch*86400) * types.MicrosPerSecond); {
	case math.IsNaN(seconds):
		return 0, datetimeOverflow("timestamp cannot be NaN")
	case math.IsInf(seconds, 1):
		return types.TimestampInfinity, nil
	case math.IsInf(seconds, -1):
		return types.TimestampNegInfinity, nil
	default:
		return checkTimestamp(int64(micros), math.Abs(micros) < math.MaxInt64)
	}
}

func (t clockType) fromParts(c *Call, args []types.Value) (types.Value, error) {
	date, err := makeDate(int(args[0].Int()), int(args[1].Int()), int(args[2].Int()))
	if err != nil {
		return types.Null, err
	}
	clock, err := makeTime(args[3].Int(), args[4].Int(), args[5].Float())
	if err != nil {
		return types.Null, err
	}
	zone := t.zone(c)
	if len(args) > 6 {
		if zone, err = cached(c, args[6].Text(), zoneOrOffset); err != nil {
			return types.Null, err
		}
	}
	ts, err := types.JoinTimestamp(date, clock, zone)
	return types.IntValue(ts), err
}

// zoneOrOffset reads a signed offset as a timestamp's text would, counting east.
func zoneOrOffset(name string) (*time.Location, error) {
	if name == "" || name[0] != '+' && name[0] != '-' {
		return types.ZoneNamed(name)
	}
	midnight, err := types.TimestampTZ.ParseText(nil, "2000-01-01 00:00"+name)
	if err != nil {
		return nil, invalidParameter("numeric time zone \"%s\" out of range", name)
	}
	return time.FixedZone("", int(-midnight.Int()/types.MicrosPerSecond)), nil
}

// addSpan moves by months and then by days on the zone's calendar, and only
// then by elapsed time.
func addSpan(ts int64, s types.Span, zone *time.Location) (_ int64, err error) {
	if infiniteTimestamp(ts) {
		return ts, nil
	}
	if s.Months != 0 {
		date, clock := localParts(ts, zone)
		year, month, day := types.Midnight(date).Date()
		month += time.Month(s.Months)
		if ts, err = types.JoinTimestamp(types.DateOf(year, month, min(day, types.DaysIn(year, month))), clock, zone); err != nil {
			return 0, err
		}
	}
	if s.Days != 0 {
		date, clock := localParts(ts, zone)
		if ts, err = types.JoinTimestamp(date+int64(s.Days), clock, zone); err != nil {
			return 0, err
		}
	}
	return checkTimestamp(addInt64(ts, s.Micros))
}

func subtractSpan(ts int64, s types.Span, zone *time.Location) (int64, error) {
	s, err := negateSpan(s)
	if err != nil {
		return 0, err
	}
	return addSpan(ts, s, zone)
}

// age subtracts field by field, and borrows days from the month of the earlier time.
func age(a, b int64, zone *time.Location) (types.Span, error) {
	if infiniteTimestamp(a) || infiniteTimestamp(b) {
		return types.Span{}, datetimeOverflow("timestamp out of range")
	}
	lateDate, lateClock := localParts(max(a, b), zone)
	earlyDate, earlyClock := localParts(min(a, b), zone)
	lateYear, lateMonth, lateDay := types.Midnight(lateDate).Date()
	year, month, day := types.Midnight(earlyDate).Date()
	months, days, micros := (lateYear-year)*12+int(lateMonth-month), lateDay-day, lateClock-earlyClock
	if micros < 0 {
		days, micros = days-1, micros+types.MicrosPerDay
	}
	if days < 0 {
		months, days = months-1, days+types.DaysIn(year, month)
	}
	direction := int64(cmp.Compare(a, b))
	return newSpan(direction*int64(months), direction*int64(days), direction*micros, true)
}

func binTimestamp(stride types.Span, ts, origin int64) (int64, error) {
	days, daysFit := multiplyInt64(int64(stride.Days), types.MicrosPerDay)
	width, widthFits := addInt64(days, stride.Micros)
	elapsed, elapsedFits := subtractInt64(ts, origin)
	switch {
	case infiniteTimestamp(ts):
		return ts, nil
	case infiniteTimestamp(origin):
		return 0, datetimeOverflow("origin out of range")
	case stride.Months != 0:
		return 0, pgerr.New(pgerr.FeatureNotSupported, "timestamps cannot be binned into intervals containing months or years")
	case !daysFit || !widthFits || !elapsedFits:
		return 0, datetimeOverflow("interval out of range")
	case width <= 0:
		return 0, datetimeOverflow("stride must be greater than zero")
	}
	return checkTimestamp(subtractInt64(ts, floorMod(elapsed, width)))
}

func floorMod[T int | int64](a, b T) T {
	if a%b < 0 {
		return a%b + b
	}
	return a % b
}
