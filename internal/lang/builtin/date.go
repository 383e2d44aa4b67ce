package builtin

import (
	"math"
	"time"

	"yisql/internal/lang/types"
)

func init() {
	addDays := try2(func(date, days int64) (int64, error) { return advanceDate(date, days) })
	operator("+(date, int4) date", addDays)
	operator("+(int4, date) date", swapped(addDays))
	operator("-(date, int4) date", try2(func(date, days int64) (int64, error) { return advanceDate(date, -days) }))
	operator("-(date, date) int4", try2(func(a, b int64) (int64, error) {
		if infiniteDate(a) || infiniteDate(b) {
			return 0, datetimeOverflow("cannot subtract infinite dates")
		}
		return a - b, nil
	}))
	operator("+(date, interval) timestamp", fromMidnight(addSpan))
	operator("+(interval, date) timestamp", swapped(fromMidnight(addSpan)))
	operator("-(date, interval) timestamp", fromMidnight(subtractSpan))
	join := try2(func(date, clock int64) (int64, error) { return atTimeOfDay(date, clock, time.UTC) })
	operator("+(date, time) timestamp", join)
	operator("+(time, date) timestamp", swapped(join))
	function("isfinite(date) bool", pure1(func(date int64) bool { return !infiniteDate(date) }))
	function("make_date(year int4, month int4, day int4) date", try3(makeDate))

	advance := pure2(func(clock int64, s types.Span) int64 { return advanceClock(clock, s.Micros) })
	operator("+(time, interval) time", advance)
	operator("+(interval, time) time", swapped(advance))
	operator("-(time, interval) time", pure2(func(clock int64, s types.Span) int64 {
		return advanceClock(clock, -(s.Micros % types.MicrosPerDay))
	}))
	operator("-(time, time) interval", pure2(func(a, b int64) types.Span { return types.Span{Micros: a - b} }))
	cast(types.Time, types.Interval, Implicit, pure1(func(clock int64) types.Span { return types.Span{Micros: clock} }))
	cast(types.Interval, types.Time, Assignment, pure1(func(s types.Span) int64 { return advanceClock(0, s.Micros) }))
	function("make_time(hour int4, min int4, sec float8) time", try3(makeTime))
}

func infiniteDate(date int64) bool {
	return date == types.DateInfinity || date == types.DateNegInfinity
}

func advanceDate(date, days int64) (int64, error) {
	switch {
	case infiniteDate(date):
		return date, nil
	case !types.ValidDate(date + days):
		return 0, datetimeOverflow("date out of range")
	}
	return date + days, nil
}

// advanceClock wraps around at midnight.
func advanceClock(clock, micros int64) int64 {
	return floorMod(clock+micros%types.MicrosPerDay, types.MicrosPerDay)
}

func atTimeOfDay(date, clock int64, zone *time.Location) (int64, error) {
	switch date {
	case types.DateInfinity:
		return types.TimestampInfinity, nil
	case types.DateNegInfinity:
		return types.TimestampNegInfinity, nil
	}
	ts, err := types.JoinTimestamp(date, clock, zone)
	if err != nil {
		return 0, datetimeOverflow("date out of range for timestamp")
	}
	return ts, nil
}

// fromMidnight applies an operator of timestamps to the start of a date.
func fromMidnight(move func(int64, types.Span, *time.Location) (int64, error)) evaluator {
	return try2(func(date int64, s types.Span) (int64, error) {
		ts, err := atTimeOfDay(date, 0, time.UTC)
		if err != nil {
			return 0, err
		}
		return move(ts, s, time.UTC)
	})
}

// makeDate takes a year before Christ as a negative number.
func makeDate(year, month, day int) (int64, error) {
	counted := year
	if year < 0 {
		counted++
	}
	if year == 0 || month < 1 || month > 12 || day < 1 || day > types.DaysIn(counted, time.Month(month)) {
		return 0, datetimeOverflow("date field value out of range: %d-%02d-%02d", year, month, day)
	}
	date := types.DateOf(counted, time.Month(month), day)
	if !types.ValidDate(date) {
		return 0, datetimeOverflow("date out of range: %d-%02d-%02d", year, month, day)
	}
	return date, nil
}

func makeTime(hour, minute int64, seconds float64) (int64, error) {
	clock := hour*types.MicrosPerHour + minute*types.MicrosPerMinute + int64(math.RoundToEven(seconds*types.MicrosPerSecond))
	if hour < 0 || hour > 24 || minute < 0 || minute > 59 || !(seconds >= 0 && seconds <= 60) || clock > types.MicrosPerDay {
		return 0, datetimeOverflow("time field value out of range: %d:%02d:%02g", hour, minute, seconds)
	}
	return clock, nil
}
