package types

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
)

// spanUnit is a unit of time, as a count of one of the parts of an interval.
type spanUnit struct{ months, days, micros int64 }

var (
	unitYear   = spanUnit{months: 12}
	unitMonth  = spanUnit{months: 1}
	unitWeek   = spanUnit{days: 7}
	unitDay    = spanUnit{days: 1}
	unitHour   = spanUnit{micros: MicrosPerHour}
	unitMinute = spanUnit{micros: MicrosPerMinute}
	unitSecond = spanUnit{micros: MicrosPerSecond}

	spanUnits = map[string]spanUnit{
		"millennium": {months: 12000}, "century": {months: 1200}, "decade": {months: 120},
		"year": unitYear, "month": unitMonth, "week": unitWeek, "day": unitDay,
		"hour": unitHour, "minute": unitMinute, "second": unitSecond,
		"millisecond": {micros: 1000}, "microsecond": {micros: 1},
	}
	unitSpellings = map[string]string{}
)

func init() {
	for _, spellings := range []string{
		"millennium millenniums millennia mil mils", "century centuries cent c", "decade decades dec decs",
		"year years yr yrs y", "quarter qtr", "month months mon mons", "week weeks w", "day days d",
		"hour hours hr hrs h", "minute minutes min mins m", "second seconds sec secs s",
		"millisecond milliseconds msecond mseconds msec msecs ms", "microsecond microseconds usecond useconds usec usecs us",
	} {
		words := strings.Fields(spellings)
		for _, word := range words {
			unitSpellings[word] = words[0]
		}
	}
}

// TimeUnit returns the full singular name of a unit of time, however it is
// spelled, and any other word in lower case.
func TimeUnit(word string) string {
	word = strings.ToLower(word)
	if name, ok := unitSpellings[word]; ok {
		return name
	}
	return word
}

// ParseInterval reads an interval in PostgreSQL's, SQL's or ISO 8601's form. It
// takes the modifier because that gives a bare number its unit, as in
// INTERVAL '1' DAY.
func ParseInterval(text string, mod int32) (Value, error) {
	var b spanBuilder
	if iso, ok := strings.CutPrefix(text, "P"); ok {
		b.readISO(iso)
	} else if mod < 0 {
		b.readWords(strings.ToLower(text), allFields)
	} else {
		b.readWords(strings.ToLower(text), mod>>16)
	}
	switch {
	case b.malformed || len(b.seen) == 0:
		return Null, errDatetime("interval", text)
	case b.overflow || b.days != int64(int32(b.days)):
		return Null, pgerr.New(pgerr.IntervalFieldOverflow, "interval field value out of range: \"%s\"", text)
	case b.months != int64(int32(b.months)):
		return Null, errOverflow("interval out of range")
	}
	return Interval.Fit(Span{b.micros, int32(b.days), int32(b.months)}.Value(), mod, true)
}

// spanBuilder adds up quantities, of which each unit may give one.
type spanBuilder struct {
	months, days, micros int64
	seen                 []spanUnit
	malformed, overflow  bool
}

func (b *spanBuilder) accumulate(total *int64, count, size int64) {
	product := count * size
	sum := *total + product
	b.overflow = b.overflow || size != 0 && product/size != count || (sum > *total) != (product > 0)
	*total = sum
}

// add takes in a decimal number of units. Its fraction spills into the smaller
// parts, though that of a year stops at months.
func (b *spanBuilder) add(number string, unit spanUnit) {
	if unit == (spanUnit{}) || slices.Contains(b.seen, unit) || !strings.ContainsAny(number, "0123456789") {
		b.malformed = true
		return
	}
	b.seen = append(b.seen, unit)
	digits, decimals, _ := strings.Cut(number, ".")
	whole, err := strconv.ParseInt(digits, 10, 64)
	b.overflow = b.overflow || err != nil && len(digits) > 1 || unit.micros == 0 && whole != int64(int32(whole))
	fraction, _ := strconv.ParseFloat("0."+decimals, 64)
	if number[0] == '-' {
		fraction = -fraction
	}
	b.accumulate(&b.months, whole, unit.months)
	b.accumulate(&b.days, whole, unit.days)
	b.accumulate(&b.micros, whole, unit.micros)
	if unit.months > 1 {
		b.months += int64(math.RoundToEven(fraction * float64(unit.months)))
		return
	}
	days, rest := math.Modf(fraction * float64(unit.months*DaysPerMonth+unit.days))
	b.days += int64(days)
	b.accumulate(&b.micros, int64(math.RoundToEven(rest*MicrosPerDay+fraction*float64(unit.micros))), 1)
}

// spanField matches a clock, a year and month, a number with or without its
// unit, or the word "ago".
var spanField = regexp.MustCompile(
	`^[\s,@]*(?:([+-]?)\s*(?:(\d+):(\d+)(?::(\d+))?(\.\d*)?|(\d+)-(\d+)|(\d+\.?\d*|\.\d+)\s*([a-z]*))|ago\b)[\s,]*`)

func (b *spanBuilder) readWords(text string, fields int32) {
	ago := false
	// A bare number counts days before hours, and otherwise the least field.
	bare := ""
	for text != "" && !b.malformed {
		m := spanField.FindStringSubmatch(text)
		if m == nil {
			b.malformed = true
			return
		}
		text = text[len(m[0]):]
		sign, number, unit := m[1], m[8], m[9]
		if unit == "ago" {
			ago, unit = true, ""
		}
		if bare != "" {
			b.malformed = m[2] == "" && TimeUnit(unit) != "hour" && (unit != "" || fields != fieldDay|fieldHour)
			b.add(bare, unitDay)
			bare = ""
		}
		switch {
		case m[2] != "" && m[4] == "" && (m[5] != "" || fields == fieldMinute|fieldSecond):
			b.addClock(sign, "0", m[2], m[3], m[5])
		case m[2] != "":
			b.addClock(sign, m[2], m[3], "0"+m[4], m[5])
		case m[6] != "":
			b.malformed = b.malformed || strings.HasPrefix(text, "-") && isDigit(m[0][len(m[0])-1]) // a date
			b.add(sign+m[6], unitYear)
			b.add(sign+b.atMost(m[7], 11), unitMonth)
		case number == "":
			ago = true
		case unit == "":
			bare = sign + number
		default:
			b.add(sign+number, spanUnits[TimeUnit(unit)])
		}
	}
	if bare != "" {
		b.add(bare, intervalRanges[fields].least)
	}
	if ago {
		b.overflow = b.overflow || b.micros == math.MinInt64
		b.months, b.days, b.micros = -b.months, -b.days, -b.micros
	}
}

func (b *spanBuilder) addClock(sign, hours, minutes, seconds, fraction string) {
	b.add(sign+hours, unitHour)
	b.add(sign+b.atMost(minutes, 59), unitMinute)
	b.add(sign+b.atMost(seconds, 60)+fraction, unitSecond)
}

func (b *spanBuilder) atMost(digits string, limit int) string {
	n, _ := strconv.Atoi(digits)
	b.overflow = b.overflow || n > limit
	return digits
}

const isoNumber = `(-?\d*\.?\d*)`

// The two forms of ISO 8601, whose groups are in the order of isoUnits.
var (
	isoUnits = []spanUnit{unitYear, unitMonth, unitWeek, unitDay, unitHour, unitMinute, unitSecond}
	isoForms = []*regexp.Regexp{
		regexp.MustCompile(strings.ReplaceAll(`^(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?$`, "#", isoNumber)),
		regexp.MustCompile(`^(\d{4})-?(\d\d)-?()(\d\d)(?:T(\d\d):?(\d\d):?(\d\d\.?\d*))?$`),
	}
)

func (b *spanBuilder) readISO(text string) {
	for _, form := range isoForms {
		for i, number := range form.FindStringSubmatch(text) {
			if i > 0 && number != "" {
				b.add(number, isoUnits[i-1])
			}
		}
	}
}
