package builtin

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// timePattern is a field of a template of to_char, to_date or to_timestamp.
// It is a number, one of a list of words, or text that can only be written.
type timePattern struct {
	// slot is what the field tells when it is read, if it tells anything.
	slot   timeSlot
	digits int
	number func(timeParts) int64
	// words are chosen by the number, and padded to the longest if padded is set.
	words  []string
	padded bool
	text   func(timeParts) string
	// calendar marks a field that an interval lacks.
	calendar bool
}

var timePatterns = map[string]timePattern{}

// timeKeywords are the keys of timePatterns, longest first.
var timeKeywords []string

func init() {
	declareNumberPatterns()
	declareWordPatterns()
	timeKeywords = slices.SortedFunc(maps.Keys(timePatterns), func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, t := range []*types.Type{types.Timestamp, types.TimestampTZ, types.Interval} {
		function(over(t, "to_char(T, text) text"), with2(func(c *Call, v types.Value, template string) (types.Value, error) {
			if template == "" || infiniteTime(t, v) {
				return types.Null, nil
			}
			items, err := cached(c, template, compileTimeTemplate)
			if err != nil {
				return types.Null, err
			}
			return formatTime(items, partsOf(c, t, v))
		})).stable()
	}
}

func declareNumberPatterns() {
	number := func(keywords string, slot timeSlot, digits int, of func(timeParts) int64) {
		for keyword := range strings.FieldsSeq(keywords) {
			timePatterns[keyword] = timePattern{slot: slot, digits: digits, number: of}
			timePatterns[strings.ToLower(keyword)] = timePatterns[keyword]
		}
	}
	number("HH24", slotHour, 2, timeParts.hour)
	number("HH12 HH", slotHour12, 2, func(p timeParts) int64 { return cmp.Or(p.hour()%12, 12) })
	number("MI", slotMinute, 2, timeParts.minute)
	number("SS", slotSecond, 2, func(p timeParts) int64 { return p.micros() / types.MicrosPerSecond })
	number("SSSS SSSSS", slotDaySecond, 0, func(p timeParts) int64 { return p.clock / types.MicrosPerSecond })
	unit := int64(types.MicrosPerSecond)
	for i, keywords := range []string{"FF1", "FF2", "FF3 MS", "FF4", "FF5", "FF6 US"} {
		unit /= 10
		size := unit
		number(keywords, slotFraction, i+1, func(p timeParts) int64 { return p.clock % types.MicrosPerSecond / size })
	}
	for i, modulus := range []int64{10, 100, 1000, 1 << 62} {
		lastDigits := func(p timeParts, year int64) int64 {
			if p.of != types.Interval {
				year = max(year, -year)
			}
			return year % modulus
		}
		number("YYYY"[:i+1], slotYear, i+1, func(p timeParts) int64 { return lastDigits(p, p.year) })
		number("IYYY"[:i+1], slotISOYear, i+1, func(p timeParts) int64 { return lastDigits(p, p.isoYear()) })
	}
	number("CC", slotRefused, 2, func(p timeParts) int64 { return p.era(100) })
	number("Q", slotIgnored, 1, func(p timeParts) int64 { return (p.month + 2) / 3 })
	number("MM", slotMonth, 2, func(p timeParts) int64 { return p.month })
	number("DD", slotDay, 2, func(p timeParts) int64 { return p.day })
	number("W", slotRefused, 1, func(p timeParts) int64 { return (p.day-1)/7 + 1 })
	number("DDD", slotYearDay, 3, timeParts.yearDay)
	number("IDDD", slotRefused, 3, func(p timeParts) int64 { return (p.isoWeek()-1)*7 + p.isoDay() })
	number("D", slotIgnored, 1, func(p timeParts) int64 { return p.weekday() + 1 })
	number("ID", slotISODay, 1, timeParts.isoDay)
	number("WW", slotRefused, 2, func(p timeParts) int64 { return (p.yearDay()-1)/7 + 1 })
	number("IW", slotISOWeek, 2, timeParts.isoWeek)
	number("J", slotJulian, 0, timeParts.julian)
	number("TZM", slotZoneMinute, 2, func(p timeParts) int64 { return max(p.offset, -p.offset) / 60 % 60 })
	for keyword := range strings.FieldsSeq("I IY IYY IYYY DDD IDDD D ID WW IW J TZM") {
		pattern := timePatterns[keyword]
		pattern.calendar = true
		timePatterns[keyword], timePatterns[strings.ToLower(keyword)] = pattern, pattern
	}
}

func declareWordPatterns() {
	// A keyword's case is that of its words.
	words := func(keyword string, pattern timePattern) {
		timePatterns[keyword] = pattern
		for _, recase := range []func(string) string{strings.ToUpper, strings.ToLower} {
			recased := pattern
			recased.words = slices.Clone(pattern.words)
			for i, word := range recased.words {
				recased.words[i] = recase(word)
			}
			timePatterns[recase(keyword)] = recased
		}
	}
	var months, shortMonths, days, shortDays []string
	for month := time.January; month <= time.December; month++ {
		months, shortMonths = append(months, month.String()), append(shortMonths, month.String()[:3])
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		days, shortDays = append(days, day.String()), append(shortDays, day.String()[:3])
	}
	for keyword, names := range map[string][]string{
		"Month": months, "Mon": shortMonths, "RM": strings.Fields("I II III IV V VI VII VIII IX X XI XII"),
	} {
		words(keyword, timePattern{slot: slotMonth, words: names, padded: true, calendar: true, number: func(p timeParts) int64 { return p.month - 1 }})
	}
	for keyword, names := range map[string][]string{"Day": days, "Dy": shortDays} {
		words(keyword, timePattern{slot: slotIgnored, words: names, padded: true, calendar: true, number: timeParts.weekday})
	}
	for _, pair := range [][]string{{"AM", "PM"}, {"A.M.", "P.M."}} {
		for _, keyword := range pair {
			words(keyword, timePattern{slot: slotMeridiem, words: pair, number: func(p timeParts) int64 { return max(p.hour()%24, 0) / 12 }})
		}
	}
	for _, pair := range [][]string{{"AD", "BC"}, {"A.D.", "B.C."}} {
		for _, keyword := range pair {
			words(keyword, timePattern{slot: slotEra, words: pair, calendar: true, number: func(p timeParts) int64 { return -(p.year >> 63) }})
		}
	}
	offset := func(p timeParts) string { return string(types.AppendOffset(nil, int(p.offset/60*60))) }
	words("OF", timePattern{slot: slotRefused, calendar: true, text: offset})
	words("TZH", timePattern{slot: slotZoneHour, digits: 2, calendar: true, text: func(p timeParts) string { return offset(p)[:3] }})
	words("Y,YYY", timePattern{slot: slotRefused, text: func(p timeParts) string {
		return fmt.Sprintf("%d,%03d", max(p.year, -p.year)/1000, max(p.year, -p.year)%1000)
	}})
	timePatterns["TZ"] = timePattern{slot: slotRefused, calendar: true, text: func(p timeParts) string { return p.zoneName }}
	timePatterns["tz"] = timePattern{slot: slotRefused, calendar: true, text: func(p timeParts) string { return strings.ToLower(p.zoneName) }}
}

// templateItem is a field with its modifiers, or else one byte of literal text.
type templateItem struct {
	*timePattern
	keyword string
	literal byte
	compact bool   // FM
	ordinal string // TH or th
}

// maxTimeTemplate bounds the memory of a compiled template.
const maxTimeTemplate = 1 << 16

func compileTimeTemplate(template string) ([]templateItem, error) {
	if len(template) > maxTimeTemplate {
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "a template cannot be longer than %d bytes", maxTimeTemplate)
	}
	var items []templateItem
	for quoted := false; template != ""; {
		if !quoted {
			if item, rest, ok := cutTimeField(template); ok {
				items, template = append(items, item), rest
				continue
			} else if rest != template { // a prefix with no field means nothing
				template = rest
				continue
			}
		}
		switch {
		case template[0] == '"':
			quoted = !quoted
		case template[0] == '\\' && len(template) > 1 && (quoted || template[1] == '"'):
			template = template[1:]
			fallthrough
		default:
			items = append(items, templateItem{literal: template[0]})
		}
		template = template[1:]
	}
	return items, nil
}

func cutTimeField(template string) (item templateItem, rest string, ok bool) {
	for _, prefix := range []string{"FX", "fx", "FM", "fm", "TM", "tm"} {
		template, ok = strings.CutPrefix(template, prefix)
		if ok && !strings.EqualFold(prefix, "FX") {
			item.compact = true
		}
	}
	for _, keyword := range timeKeywords {
		rest, ok = strings.CutPrefix(template, keyword)
		if !ok {
			continue
		}
		item.timePattern, item.keyword = new(timePatterns[keyword]), keyword
		if strings.HasPrefix(rest, "TH") || strings.HasPrefix(rest, "th") {
			item.ordinal, rest = rest[:2], rest[2:]
		}
		return item, rest, true
	}
	return item, template, false
}

func formatTime(items []templateItem, p timeParts) (types.Value, error) {
	var out []byte
	for _, item := range items {
		switch {
		case item.keyword == "":
			out = append(out, item.literal)
		case item.calendar && p.of == types.Interval:
			return types.Null, pgerr.New(pgerr.InvalidDatetimeFormat, "invalid format specification for an interval value").
				WithHint("Intervals are not tied to specific calendar dates.")
		case item.text != nil:
			out = append(out, item.text(p)...)
		case item.words != nil:
			out = fmt.Appendf(out, "%-*s", item.wordWidth(), item.words[item.number(p)])
		default:
			out = item.appendNumber(out, item.number(p))
		}
	}
	return types.BytesValue(out), nil
}

func (item templateItem) wordWidth() (width int) {
	if item.padded && !item.compact {
		for _, word := range item.words {
			width = max(width, len(word))
		}
	}
	return width
}

func (item templateItem) appendNumber(out []byte, n int64) []byte {
	digits := max(item.digits, 1)
	if item.compact && item.slot != slotFraction || n < 0 && item.slot == slotDay {
		digits = 1
	}
	out = fmt.Appendf(out, "%.*d", digits, n)
	suffix := "th"
	n = max(n, -n)
	if n%10 <= 3 && n/10%10 != 1 {
		suffix = [...]string{"th", "st", "nd", "rd"}[n%10]
	}
	switch item.ordinal {
	case "th":
		return append(out, suffix...)
	case "TH":
		return append(out, strings.ToUpper(suffix)...)
	}
	return out
}
