package types

import (
	"bytes"
	"fmt"
	"time"
)

type dateCodec struct{}

func (dateCodec) parse(env *Env, text string) (Value, error) {
	m, err := scanMoment(env, "date", text)
	switch {
	case err != nil:
		return Null, err
	case m.infinity < 0:
		return IntValue(DateNegInfinity), nil
	case m.infinity > 0:
		return IntValue(DateInfinity), nil
	case !m.hasDate:
		return Null, errDatetime("date", text)
	case !ValidDate(m.date):
		return Null, errOverflow("date out of range: \"%s\"", text)
	}
	return IntValue(m.date), nil
}

func (dateCodec) print(_ *Env, dst []byte, v Value) []byte {
	if v.word == DateInfinity || v.word == DateNegInfinity {
		return appendInfinity(dst, v.word)
	}
	return appendEra(appendDate(dst, v.word), v.word)
}

func (dateCodec) receive(data []byte) (Value, error) {
	v, err := receiveSigned(data, 4)
	if err == nil && !ValidDate(v.word) && v.word != DateInfinity && v.word != DateNegInfinity {
		err = errOverflow("date out of range")
	}
	return v, err
}

func (dateCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, 4) }

type timeCodec struct{}

func (timeCodec) parse(env *Env, text string) (Value, error) {
	m, err := scanMoment(env, "time", text)
	if err == nil && !m.hasClock {
		err = errDatetime("time", text)
	}
	return IntValue(m.clock), err
}

func (timeCodec) print(_ *Env, dst []byte, v Value) []byte { return appendClock(dst, uint64(v.word)) }

func (timeCodec) receive(data []byte) (Value, error) {
	v, err := receiveSigned(data, 8)
	if err == nil && (v.word < 0 || v.word > MicrosPerDay) {
		err = errOverflow("time out of range")
	}
	return v, err
}

func (timeCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, 8) }

type timestampCodec struct{ zoned bool }

func (c timestampCodec) parse(env *Env, text string) (Value, error) {
	name := "timestamp"
	if c.zoned {
		name = "timestamp with time zone"
	}
	m, err := scanMoment(env, name, text)
	switch {
	case err != nil:
		return Null, err
	case m.infinity < 0:
		return IntValue(TimestampNegInfinity), nil
	case m.infinity > 0:
		return IntValue(TimestampInfinity), nil
	case !m.hasDate:
		return Null, errDatetime(name, text)
	case !c.zoned:
		m.zone, m.offset = time.UTC, 0
	case m.zone == nil:
		m.zone = env.Zone()
	}
	ts, err := JoinTimestamp(m.date, m.clock-m.offset, m.zone)
	if err != nil {
		return Null, errOverflow("timestamp out of range: \"%s\"", text)
	}
	return IntValue(ts), nil
}

func (c timestampCodec) print(env *Env, dst []byte, v Value) []byte {
	return c.format(env, dst, v.word, ' ')
}

func (c timestampCodec) format(env *Env, dst []byte, ts int64, separator byte) []byte {
	if ts == TimestampInfinity || ts == TimestampNegInfinity {
		return appendInfinity(dst, ts)
	}
	wall := ts
	if c.zoned {
		wall = WallClock(ts, env.Zone())
	}
	date, clock := SplitTimestamp(wall)
	dst = appendClock(append(appendDate(dst, date), separator), uint64(clock))
	if c.zoned {
		dst = AppendOffset(dst, int((wall-ts)/MicrosPerSecond))
		if separator == 'T' && (wall-ts)%MicrosPerHour == 0 {
			dst = append(dst, ":00"...)
		}
	}
	return appendEra(dst, date)
}

func (timestampCodec) receive(data []byte) (Value, error) {
	v, err := receiveSigned(data, 8)
	if err == nil && !ValidTimestamp(v.word) && v.word != TimestampInfinity && v.word != TimestampNegInfinity {
		err = errOverflow("timestamp out of range")
	}
	return v, err
}

func (timestampCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, 8) }

// AppendISO8601 is AppendText, except that it writes timestamps as JSON has them.
func (t *Type) AppendISO8601(env *Env, dst []byte, v Value) []byte {
	if c, ok := t.codec.(timestampCodec); ok {
		return c.format(env, dst, v.word, 'T')
	}
	return t.AppendText(env, dst, v)
}

func appendInfinity(dst []byte, sign int64) []byte {
	if sign < 0 {
		dst = append(dst, '-')
	}
	return append(dst, "infinity"...)
}

func appendDate(dst []byte, date int64) []byte {
	year, month, day := Midnight(date).Date()
	dst = appendPadded(dst, max(year, 1-year), 4)
	dst = appendPadded(append(dst, '-'), int(month), 2)
	return appendPadded(append(dst, '-'), day, 2)
}

func appendEra(dst []byte, date int64) []byte {
	const firstOfYearOne = -730119
	if date < firstOfYearOne {
		return append(dst, " BC"...)
	}
	return dst
}

func appendClock(dst []byte, micros uint64) []byte {
	dst = appendPadded(dst, int(micros/MicrosPerHour), 2)
	dst = appendPadded(append(dst, ':'), int(micros/MicrosPerMinute%60), 2)
	dst = appendPadded(append(dst, ':'), int(micros/MicrosPerSecond%60), 2)
	if fraction := micros % MicrosPerSecond; fraction != 0 {
		dst = bytes.TrimRight(appendPadded(append(dst, '.'), int(fraction), 6), "0")
	}
	return dst
}

const maxTimePrecision = 6

// timePrecision is the number of digits kept of a second's fraction.
type timePrecision struct{ name string }

func (p timePrecision) encode(args []int32) (int32, error) {
	switch {
	case len(args) != 1:
		return NoMod, errParameter("invalid type modifier")
	case args[0] < 0:
		return NoMod, errParameter("%s precision must not be negative", fmt.Sprintf(p.name, args[0]))
	}
	return min(args[0], maxTimePrecision), nil
}

func (timePrecision) format(mod int32) string { return parenthesize(mod) }

func (timePrecision) fit(v Value, mod int32, _ bool) (Value, error) {
	if !ValidTimestamp(v.word) {
		return v, nil
	}
	rounded := roundMicros(v.word, mod)
	if !ValidTimestamp(rounded) {
		return Null, errOverflow("timestamp out of range")
	}
	return IntValue(rounded), nil
}

// roundMicros rounds half away from zero.
func roundMicros(micros int64, digits int32) int64 {
	unit := int64(powersOfTen[maxTimePrecision-min(digits, maxTimePrecision)])
	rest := micros % unit
	return micros - rest + 2*rest/unit*unit
}
