package builtin

import (
	"strings"
	"time"

	"yisql/internal/lang/types"
)

// The units of date_trunc, by their length.
var (
	microsPerUnit = map[string]int64{
		"microsecond": 1, "millisecond": 1000, "second": types.MicrosPerSecond,
		"minute": types.MicrosPerMinute, "hour": types.MicrosPerHour,
	}
	monthsPerUnit = map[string]int{"month": 1, "quarter": 3, "year": 12, "decade": 120, "century": 1200, "millennium": 12000}
)

func init() {
	for _, t := range clockTypes {
		t.rate(function(over(t.Type, "date_trunc(text, T) T"), with2(func(c *Call, unit string, ts int64) (int64, error) {
			return t.truncate(unit, ts, t.zone(c))
		})))
	}
	function("date_trunc(text, timestamptz, text) timestamptz", with3(func(c *Call, unit string, ts int64, name string) (int64, error) {
		zone, err := cached(c, name, types.ZoneNamed)
		if err != nil {
			return 0, err
		}
		return zonedClock.truncate(unit, ts, zone)
	})).stable()
	function("date_trunc(text, interval) interval", try2(truncateSpan))
}

func (t clockType) truncate(spelling string, ts int64, zone *time.Location) (int64, error) {
	if infiniteTimestamp(ts) {
		return ts, nil
	}
	date, clock := localParts(ts, zone)
	switch unit := types.TimeUnit(spelling); {
	case microsPerUnit[unit] != 0:
		return checkTimestamp(ts-clock%microsPerUnit[unit], true)
	case monthsPerUnit[unit] != 0:
		year, month, _ := types.Midnight(date).Date()
		months := year*12 + int(month) - 1
		if monthsPerUnit[unit] > monthsPerUnit["decade"] { // centuries begin with a year 1
			months -= 12
		}
		date = types.DateOf(year, month-time.Month(floorMod(months, monthsPerUnit[unit])), 1)
	case unit == "week":
		date -= floorMod(date-types.JulianEpoch, 7) // Julian day 0 was a Monday
	case unit != "day":
		return 0, badUnit(spelling, t.Type, strings.HasPrefix(unit, "timezone"))
	}
	return types.JoinTimestamp(date, 0, zone)
}

func truncateSpan(spelling string, s types.Span) (types.Span, error) {
	switch unit := types.TimeUnit(spelling); {
	case microsPerUnit[unit] != 0:
		s.Micros -= s.Micros % microsPerUnit[unit]
	case monthsPerUnit[unit] != 0:
		s = types.Span{Months: s.Months - s.Months%int32(monthsPerUnit[unit])}
	case unit == "day":
		s.Micros = 0
	default:
		return s, badUnit(spelling, types.Interval, unit == "week" || strings.HasPrefix(unit, "timezone"))
	}
	return s, nil
}
