package types

import "time"

type (
	dateCodec        struct{ outputOnly }
	timeCodec        struct{ outputOnly }
	intervalCodec    struct{ outputOnly }
	intervalOrder    struct{ bytesOrder }
	intervalModifier struct{ bitLength }
	timePrecision    struct{ name string }
	timestampCodec   struct {
		outputOnly
		zoned bool
	}
)

func (timePrecision) encode(args []int32) (int32, error)          { return args[0], nil }
func (timePrecision) format(mod int32) string                     { return parenthesize(mod) }
func (timePrecision) fit(v Value, _ int32, _ bool) (Value, error) { return v, nil }

// Time returns a timestamp in UTC.
func (v Value) Time() time.Time { return time.UnixMicro(v.word + 946684800e6).UTC() }

// TimestampValue holds an instant.
func TimestampValue(t time.Time) Value { return IntValue(t.UnixMicro() - 946684800e6) }

// MicrosPerSecond is the resolution of times.
const MicrosPerSecond = 1e6

// Span is an interval.
type Span struct {
	Micros       int64
	Days, Months int32
}

// Span returns an interval.
func (v Value) Span() Span { return Span{} }
