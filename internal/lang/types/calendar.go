package types

import (
	"math"
	"time"

	"yisql/internal/base/pgerr"
)

// As in PostgreSQL, a date counts days from 2000-01-01, a timestamp counts
// microseconds from its midnight, and a time counts them from any midnight.
// A timestamptz is an instant, counted in UTC; a timestamp is a reading of a
// wall clock. The calendar is Gregorian throughout, and year 0 is 1 BC.
const (
	MicrosPerSecond = 1_000_000
	MicrosPerMinute = 60 * MicrosPerSecond
	MicrosPerHour   = 60 * MicrosPerMinute
	MicrosPerDay    = 24 * MicrosPerHour

	// UnixEpoch is the date of 1970-01-01.
	UnixEpoch = -10957
	// JulianEpoch is the date of Julian day 0, and the first date of all.
	JulianEpoch = -2451545

	// The words of the infinite values, which sort around all others.
	DateNegInfinity      = math.MinInt32
	DateInfinity         = math.MaxInt32
	TimestampNegInfinity = math.MinInt64
	TimestampInfinity    = math.MaxInt64

	secondsPerDay = MicrosPerDay / MicrosPerSecond
	dateEnd       = 2145031949 // 5874898-01-01
	timestampEnd  = 106751983  // the date of 294277-01-01
)

// Time returns a finite timestamp in UTC.
func (v Value) Time() time.Time {
	return time.Unix(v.word/MicrosPerSecond-UnixEpoch*secondsPerDay, v.word%MicrosPerSecond*1000).UTC()
}

// TimestampValue holds an instant, which must be within the type's range.
func TimestampValue(t time.Time) Value {
	return IntValue((t.Unix()+UnixEpoch*secondsPerDay)*MicrosPerSecond + int64(t.Nanosecond()/1000))
}

// Midnight returns the start of a finite date, in UTC.
func Midnight(date int64) time.Time { return time.Unix((date-UnixEpoch)*secondsPerDay, 0).UTC() }

// DateOf returns the date of a day. A month or day out of range carries over.
func DateOf(year int, month time.Month, day int) int64 {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay + UnixEpoch
}

// DaysIn returns the length of a month.
func DaysIn(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// ValidDate reports whether a date is finite and within the type's range.
func ValidDate(date int64) bool { return date >= JulianEpoch && date < dateEnd }

// ValidTimestamp reports whether a timestamp is finite and within the type's range.
func ValidTimestamp(ts int64) bool {
	return ts >= JulianEpoch*MicrosPerDay && ts < timestampEnd*MicrosPerDay
}

// SplitTimestamp returns the date and the time of a finite timestamp.
func SplitTimestamp(ts int64) (date, clock int64) {
	date, clock = ts/MicrosPerDay, ts%MicrosPerDay
	if clock < 0 {
		return date - 1, clock + MicrosPerDay
	}
	return date, clock
}

// JoinTimestamp returns the moment at which clocks in a zone show a date and a
// time. Of a time that comes twice it takes the second, and one that is skipped
// it reads by the offset from before the change.
func JoinTimestamp(date, clock int64, zone *time.Location) (int64, error) {
	if zone != time.UTC {
		wall := (date-UnixEpoch)*secondsPerDay + clock/MicrosPerSecond
		offset := offsetAt(wall+secondsPerDay, zone)
		if offsetAt(wall-offset, zone) != offset {
			offset = offsetAt(wall-secondsPerDay, zone)
		}
		clock -= offset * MicrosPerSecond
	}
	days, clock := SplitTimestamp(clock)
	date += days
	if date < JulianEpoch || date >= timestampEnd {
		return 0, errOverflow("timestamp out of range")
	}
	return date*MicrosPerDay + clock, nil
}

// WallClock returns what clocks in a zone show at a finite instant.
func WallClock(ts int64, zone *time.Location) int64 {
	if zone == time.UTC {
		return ts
	}
	return ts + offsetAt(IntValue(ts).Time().Unix(), zone)*MicrosPerSecond
}

func offsetAt(unix int64, zone *time.Location) int64 {
	_, offset := time.Unix(unix, 0).In(zone).Zone()
	return int64(offset)
}

func errOverflow(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.DatetimeFieldOverflow, format, args...)
}
