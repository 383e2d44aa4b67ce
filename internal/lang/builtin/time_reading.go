package builtin

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// timeSlot is a fact that to_date and to_timestamp can learn from a field.
type timeSlot uint8

const (
	slotIgnored timeSlot = iota
	slotRefused
	slotEra
	slotYear
	slotMonth
	slotDay
	slotYearDay
	slotISOYear
	slotISOWeek
	slotISODay
	slotJulian
	slotMeridiem
	slotHour
	slotHour12
	slotMinute
	slotSecond
	slotDaySecond
	slotFraction
	slotZoneHour
	slotZoneMinute
	slotCount
)

// timeReading is the state of matching a text against a template.
type timeReading struct {
	text, rest string
	values     [slotCount]int
	known      [slotCount]bool
	westward   bool
}

func init() {
	function("to_date(text, text) date", with2(func(c *Call, text, template string) (int64, error) {
		_, date, _, err := readTime(c, text, template)
		return date, err
	})).stable()
	function("to_timestamp(text, text) timestamptz", with2(func(c *Call, text, template string) (int64, error) {
		r, date, clock, err := readTime(c, text, template)
		if err != nil {
			return 0, err
		}
		return types.JoinTimestamp(date, clock, r.zone(c))
	})).stable()
}

func readTime(c *Call, text, template string) (r *timeReading, date, clock int64, err error) {
	items, err := cached(c, template, compileTimeTemplate)
	if err != nil {
		return nil, 0, 0, err
	}
	r = &timeReading{text: text, rest: text}
	for i, item := range items {
		if r.rest == "" {
			break
		}
		// Between two numbers with nothing to part them, only width can tell.
		crowded := i+1 < len(items) && items[i+1].keyword != "" && items[i+1].words == nil && !item.compact && item.ordinal == ""
		if err := r.read(item, crowded); err != nil {
			return nil, 0, 0, err
		}
	}
	if date, err = r.date(); err == nil {
		clock, err = r.clock()
	}
	return r, date, clock, err
}

func badDatetime(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidDatetimeFormat, format, args...)
}

func isAlphanumeric(c byte) bool { return c-'0' < 10 || c|0x20-'a' < 26 || c >= 0x80 }

func (r *timeReading) read(item templateItem, crowded bool) error {
	if item.keyword == "" {
		// A separator matches any one separator, or none.
		if isAlphanumeric(item.literal) || !isAlphanumeric(r.rest[0]) {
			r.rest = r.rest[1:]
		}
		return nil
	}
	if item.slot == slotRefused {
		return pgerr.New(pgerr.FeatureNotSupported, "formatting field \"%s\" is only supported in to_char", item.keyword)
	}
	r.rest = strings.TrimLeft(r.rest, " ")
	var n int
	var ok bool
	if item.words != nil {
		n, ok = r.readWord(item)
	} else {
		n, ok = r.readNumber(item, crowded)
	}
	switch {
	case !ok:
		return badDatetime("invalid value \"%s\" for \"%s\"", r.rest, item.keyword)
	case item.slot != slotIgnored && r.known[item.slot] && r.values[item.slot] != n:
		return badDatetime("conflicting values for \"%s\" field in formatting string", item.keyword)
	}
	r.values[item.slot], r.known[item.slot] = n, true
	r.rest = strings.TrimLeft(r.rest[min(len(item.ordinal), len(r.rest)):], " ")
	return nil
}

func (r *timeReading) readWord(item templateItem) (n int, ok bool) {
	longest := 0
	for i, word := range item.words {
		if len(word) > longest && len(word) <= len(r.rest) && strings.EqualFold(r.rest[:len(word)], word) {
			n, longest = i, len(word)
		}
	}
	r.rest = r.rest[longest:]
	if item.slot == slotMonth {
		n++
	}
	return n, longest > 0
}

func (r *timeReading) readNumber(item templateItem, crowded bool) (int, bool) {
	if item.slot == slotZoneHour {
		// A separator of the template may have taken the sign.
		r.rest = strings.TrimLeft(r.rest, "+-")
		r.westward = strings.HasSuffix(r.text[:len(r.text)-len(r.rest)], "-")
	}
	digits := len(r.rest) - len(strings.TrimLeft(r.rest, "0123456789"))
	if crowded && item.digits > 0 {
		digits = min(digits, item.digits)
	}
	parsed, err := strconv.ParseInt(r.rest[:digits], 10, 32)
	if err != nil {
		return 0, false
	}
	n := int(parsed)
	r.rest = r.rest[digits:]
	switch {
	case item.slot == slotFraction:
		n = int(math.Round(float64(n) * math.Pow10(6-digits)))
	case (item.slot == slotYear || item.slot == slotISOYear) && item.digits < 4 && digits < 4:
		n = nearestYear(n)
	}
	return n, true
}

// nearestYear completes a year of under four digits to one near 2020.
func nearestYear(n int) int {
	switch {
	case n >= 70 && n < 100:
		return 1900 + n
	case n < 520:
		return 2000 + n
	}
	return 1000 + n
}

func (r *timeReading) overflow() error {
	return datetimeOverflow("date/time field value out of range: \"%s\"", r.text)
}

func (r *timeReading) date() (date int64, err error) {
	v := &r.values
	year, month, day := v[slotYear], time.Month(cmp.Or(v[slotMonth], 1)), cmp.Or(v[slotDay], 1)
	if v[slotEra] == 1 {
		year = 1 - year
	}
	switch iso := r.known[slotISOYear] || r.known[slotISOWeek]; {
	case iso && (r.known[slotYear] || r.known[slotMonth] || r.known[slotDay]):
		return 0, badDatetime("invalid combination of date conventions")
	case iso:
		fourth := types.DateOf(v[slotISOYear], time.January, 4) // always in week 1
		date = fourth - floorMod(fourth-types.JulianEpoch, 7) + int64(max(v[slotISOWeek]-1, 0)*7+max(v[slotISODay]-1, 0))
	case r.known[slotJulian]:
		date = types.JulianEpoch + int64(v[slotJulian])
	case r.known[slotYearDay] && !r.known[slotMonth]:
		date = types.DateOf(year, time.January, v[slotYearDay])
		if types.Midnight(date).Year() != year {
			return 0, r.overflow()
		}
	case month > time.December || day > types.DaysIn(year, month):
		return 0, r.overflow()
	default:
		date = types.DateOf(year, month, day)
	}
	if !types.ValidDate(date) {
		return 0, datetimeOverflow("date out of range: \"%s\"", r.text)
	}
	return date, nil
}

func (r *timeReading) clock() (int64, error) {
	v := &r.values
	hour := cmp.Or(v[slotHour12], v[slotHour])
	if r.known[slotHour12] || r.known[slotMeridiem] {
		if hour < 1 || hour > 12 {
			return 0, badDatetime("hour \"%d\" is invalid for the 12-hour clock", hour).
				WithHint("Use the 24-hour clock, or give an hour between 1 and 12.")
		}
		hour = hour%12 + 12*v[slotMeridiem]
	}
	seconds := cmp.Or(v[slotDaySecond], hour*3600+v[slotMinute]*60+v[slotSecond])
	if seconds >= 86400 || v[slotMinute] > 59 || v[slotSecond] > 59 || v[slotZoneHour] > 15 || v[slotZoneMinute] > 59 {
		return 0, r.overflow()
	}
	return int64(seconds)*types.MicrosPerSecond + int64(v[slotFraction]), nil
}

func (r *timeReading) zone(c *Call) *time.Location {
	if !r.known[slotZoneHour] {
		return c.Env.Zone()
	}
	offset := r.values[slotZoneHour]*3600 + r.values[slotZoneMinute]*60
	if r.westward {
		offset = -offset
	}
	return time.FixedZone("", offset)
}
