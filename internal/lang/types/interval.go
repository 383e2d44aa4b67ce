package types

import (
	"cmp"
	"math"
	"strconv"
)

// DaysPerMonth is what a month counts for when intervals are compared or divided.
const DaysPerMonth = 30

// Span is an interval. Its parts stay apart because months and days vary in
// length. It is stored as it is sent: the fields in order, big-endian.
type Span struct {
	Micros       int64
	Days, Months int32
}

// Value holds s.
func (s Span) Value() Value {
	stored := appendInt(make([]byte, 0, 16), s.Micros, 8)
	return BytesValue(appendInt(appendInt(stored, int64(s.Days), 4), int64(s.Months), 4))
}

// Span returns an interval.
func (v Value) Span() Span {
	r := wireReader{rest: v.Bytes()}
	return Span{Micros: r.signed(8), Days: int32(r.signed(4)), Months: int32(r.signed(4))}
}

type intervalCodec struct{}

func (intervalCodec) parse(_ *Env, text string) (Value, error) { return ParseInterval(text, NoMod) }

func (intervalCodec) print(env *Env, dst []byte, v Value) []byte {
	if env != nil && env.ISOIntervals {
		return v.Span().appendISO(dst)
	}
	s, start, afterNegative := v.Span(), len(dst), false
	// A part that follows a negative one shows its sign.
	begin := func(negative bool) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		if negative {
			dst = append(dst, '-')
		} else if afterNegative {
			dst = append(dst, '+')
		}
		afterNegative = negative
	}
	for i, n := range [...]int64{int64(s.Months / 12), int64(s.Months % 12), int64(s.Days)} {
		if n == 0 {
			continue
		}
		begin(n < 0)
		dst = append(strconv.AppendInt(dst, max(n, -n), 10), [...]string{" year", " mon", " day"}[i]...)
		if n != 1 {
			dst = append(dst, 's')
		}
	}
	if s.Micros != 0 || len(dst) == start {
		begin(s.Micros < 0)
		dst = appendClock(dst, uint64(max(s.Micros, -s.Micros)))
	}
	return dst
}

func (intervalCodec) receive(data []byte) (Value, error) {
	return TextValue(string(data)), checkSize(data, 16)
}

func (intervalCodec) send(dst []byte, v Value) []byte { return append(dst, v.bytes...) }

type intervalOrder struct{}

// length returns whole days and what remains, which is never negative.
func (s Span) length() (days, micros int64) {
	days, micros = SplitTimestamp(s.Micros)
	return days + int64(s.Days) + int64(s.Months)*DaysPerMonth, micros
}

func (intervalOrder) compare(a, b Value) int {
	aDays, aMicros := a.Span().length()
	bDays, bMicros := b.Span().length()
	return cmp.Or(cmp.Compare(aDays, bDays), cmp.Compare(aMicros, bMicros))
}

func (intervalOrder) key(dst []byte, v Value) []byte {
	days, micros := v.Span().length()
	return appendIntKey(appendIntKey(dst, days), micros)
}

// The bits by which PostgreSQL's grammar names the fields of an interval.
const (
	fieldMonth  = 1 << 1
	fieldYear   = 1 << 2
	fieldDay    = 1 << 3
	fieldHour   = 1 << 10
	fieldMinute = 1 << 11
	fieldSecond = 1 << 12
	allFields   = 0x7fff

	fullPrecision = 0xffff
)

// intervalRanges gives the spelling and the least unit of each set of fields.
var intervalRanges = map[int32]struct {
	name  string
	least spanUnit
}{
	allFields:   {"", unitSecond},
	fieldYear:   {" year", unitYear},
	fieldMonth:  {" month", unitMonth},
	fieldDay:    {" day", unitDay},
	fieldHour:   {" hour", unitHour},
	fieldMinute: {" minute", unitMinute},
	fieldSecond: {" second", unitSecond},

	fieldYear | fieldMonth:                           {" year to month", unitMonth},
	fieldDay | fieldHour:                             {" day to hour", unitHour},
	fieldDay | fieldHour | fieldMinute:               {" day to minute", unitMinute},
	fieldDay | fieldHour | fieldMinute | fieldSecond: {" day to second", unitSecond},
	fieldHour | fieldMinute:                          {" hour to minute", unitMinute},
	fieldHour | fieldMinute | fieldSecond:            {" hour to second", unitSecond},
	fieldMinute | fieldSecond:                        {" minute to second", unitSecond},
}

// intervalModifier holds the fields in its upper half and the precision in its lower.
type intervalModifier struct{}

func (intervalModifier) encode(args []int32) (int32, error) {
	_, known := intervalRanges[args[0]]
	switch {
	case !known || len(args) > 2:
		return NoMod, errParameter("invalid INTERVAL type modifier")
	case len(args) == 1 && args[0] == allFields:
		return NoMod, nil
	case len(args) == 1:
		return args[0]<<16 | fullPrecision, nil
	case args[1] < 0:
		return NoMod, errParameter("INTERVAL(%d) precision must not be negative", args[1])
	}
	return args[0]<<16 | min(args[1], maxTimePrecision), nil
}

func (intervalModifier) format(mod int32) string {
	if mod&fullPrecision == fullPrecision {
		return intervalRanges[mod>>16].name
	}
	return intervalRanges[mod>>16].name + parenthesize(mod&fullPrecision)
}

func (intervalModifier) fit(v Value, mod int32, _ bool) (Value, error) {
	s := v.Span()
	switch least := intervalRanges[mod>>16].least; {
	case least.months != 0:
		s = Span{Months: s.Months - s.Months%int32(least.months)}
	case least.days != 0:
		s.Micros = 0
	case least.micros > MicrosPerSecond:
		s.Micros -= s.Micros % least.micros
	default:
		rounded := roundMicros(s.Micros, mod&fullPrecision)
		if rounded^s.Micros < 0 && (s.Micros > math.MaxInt32 || s.Micros < math.MinInt32) {
			return Null, errOverflow("interval out of range")
		}
		s.Micros = rounded
	}
	return s.Value(), nil
}
