package types

import (
	"math"
	"strconv"
	"strings"
	"time"

	"yisql/internal/base/pgerr"
)

// moment is what the text of a date, a time or a timestamp says.
type moment struct {
	infinity          int
	hasDate, hasClock bool
	date, clock       int64
	// zone is nil if the text names none. A fixed one is UTC and an offset in
	// microseconds.
	zone   *time.Location
	offset int64
}

// momentScanner reads ISO 8601 and PostgreSQL's other everyday forms. Fields may
// come in any order, and an ambiguous date is month, day, year.
type momentScanner struct {
	moment
	env            *Env
	typeName, text string
	at             int
	err            error

	// The parts of the date wait until all have been seen.
	numbers  [3]string
	count    int
	month    time.Month
	era      string
	meridiem string
}

func scanMoment(env *Env, typeName, text string) (moment, error) {
	s := momentScanner{env: env, typeName: typeName, text: text}
	for s.at < len(text) && s.err == nil {
		switch c := text[s.at]; {
		case isDigit(c):
			s.scanNumber()
		case isLetter(c):
			s.scanWord()
		case c == '+' || c == '-':
			s.scanOffset()
		default:
			s.require(isSpace(c) || strings.IndexByte(`,.()"`, c) >= 0)
			s.at++
		}
	}
	if s.count > 0 || s.month != 0 {
		s.resolveDate()
	}
	if s.meridiem != "" {
		s.require(s.hasClock)
		s.inRange(s.clock < 13*MicrosPerHour)
		s.clock %= 12 * MicrosPerHour
		if s.meridiem == "pm" {
			s.clock += 12 * MicrosPerHour
		}
	}
	s.require(s.infinity == 0 || !s.hasDate && !s.hasClock)
	return s.moment, s.err
}

func errDatetime(typeName, text string) error {
	return pgerr.New(pgerr.InvalidDatetimeFormat, "invalid input syntax for type %s: \"%s\"", typeName, text)
}

func (s *momentScanner) require(wellFormed bool) {
	if !wellFormed && s.err == nil {
		s.err = errDatetime(s.typeName, s.text)
	}
}

func (s *momentScanner) inRange(ok bool) {
	if !ok && s.err == nil {
		s.err = errOverflow("date/time field value out of range: \"%s\"", s.text)
	}
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

// peek returns the byte that lies ahead by the given distance, or 0.
func (s *momentScanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *momentScanner) accept(c byte) bool {
	if s.peek(0) != c {
		return false
	}
	s.at++
	return true
}

func (s *momentScanner) takeWhile(belongs func(byte) bool) string {
	start := s.at
	for belongs(s.peek(0)) {
		s.at++
	}
	return s.text[start:s.at]
}

func (s *momentScanner) number(digits string) int64 {
	s.require(digits != "")
	n, err := strconv.ParseInt(digits, 10, 32)
	s.inRange(err == nil)
	return n
}

// fraction reads a point and its digits, if they are there, as microseconds.
func (s *momentScanner) fraction() int64 {
	start := s.at
	if !s.accept('.') || s.takeWhile(isDigit) == "" {
		return 0
	}
	f, _ := strconv.ParseFloat(s.text[start:s.at], 64)
	return int64(math.RoundToEven(f * MicrosPerSecond))
}

func (s *momentScanner) scanNumber() {
	digits := s.takeWhile(isDigit)
	dateIsDone := s.hasDate || s.count == 3 || s.count == 2 && s.month != 0 || s.count == 1 && len(s.numbers[0]) >= 6
	switch next := s.peek(0); {
	case next == ':':
		s.scanClock(s.number(digits))
	case (dateIsDone || s.typeName == "time" && next != '-') && (len(digits) == 4 || len(digits) == 6):
		s.setClock(s.number(digits[:2]), s.number(digits[2:4]), s.number("0"+digits[4:]), s.fraction())
	default:
		s.addNumber(digits)
		if s.count == 1 && len(digits) < 8 {
			s.scanRestOfDate()
		}
	}
}

func (s *momentScanner) addNumber(digits string) {
	s.require(s.count < len(s.numbers))
	if s.err == nil {
		s.numbers[s.count] = digits
		s.count++
	}
}

// scanRestOfDate reads up to two more parts of a date that has separators.
func (s *momentScanner) scanRestOfDate() {
	separator := s.peek(0)
	if separator != '-' && separator != '/' && separator != '.' {
		return
	}
	for range 2 {
		if next := s.peek(1); !isDigit(next) && !isLetter(next) || !s.accept(separator) {
			return
		}
		if digits := s.takeWhile(isDigit); digits != "" {
			s.addNumber(digits)
		} else {
			s.setMonth(monthNames[strings.ToLower(s.takeWhile(isLetter))])
		}
	}
}

func (s *momentScanner) setMonth(month time.Month) {
	s.require(month != 0 && s.month == 0)
	s.month = month
}

func (s *momentScanner) scanClock(first int64) {
	s.at++
	second := s.number(s.takeWhile(isDigit))
	switch {
	case s.accept(':'):
		s.setClock(first, second, s.number(s.takeWhile(isDigit)), s.fraction())
	case s.peek(0) == '.':
		s.setClock(0, first, second, s.fraction())
	default:
		s.setClock(first, second, 0, 0)
	}
}

func (s *momentScanner) setClock(hour, minute, second, micros int64) {
	s.require(!s.hasClock)
	s.hasClock, s.clock = true, hour*MicrosPerHour+minute*MicrosPerMinute+second*MicrosPerSecond+micros
	s.inRange(hour <= 24 && minute < 60 && second <= 60 && s.clock <= MicrosPerDay)
}

func (s *momentScanner) setDate(date int64) {
	s.require(!s.hasDate)
	s.hasDate, s.date = true, date
}

func (s *momentScanner) setZone(zone *time.Location, secondsEast int64) {
	s.require(s.zone == nil)
	s.zone, s.offset = zone, secondsEast*MicrosPerSecond
}

func (s *momentScanner) scanOffset() {
	sign := int64(1)
	if s.text[s.at] == '-' {
		sign = -1
	}
	s.at = skipSpace(s.text, s.at+1)
	if word := s.takeWhile(isLetter); word != "" {
		s.require(sign < 0 && strings.EqualFold(word, "infinity"))
		s.infinity = -1
		return
	}
	digits := s.takeWhile(isDigit)
	hours, minutes, seconds := s.number(digits), int64(0), int64(0)
	if s.accept(':') {
		minutes = s.number(s.takeWhile(isDigit))
		if s.accept(':') {
			seconds = s.number(s.takeWhile(isDigit))
		}
	} else if len(digits) > 2 {
		hours, minutes = hours/100, hours%100
	}
	if s.err == nil && (hours > 15 || minutes > 59 || seconds > 59) {
		s.err = pgerr.New(pgerr.InvalidTimeZoneDisplacement, "time zone displacement out of range: \"%s\"", s.text)
	}
	s.setZone(time.UTC, sign*(hours*3600+minutes*60+seconds))
}

var (
	monthNames   = map[string]time.Month{"sept": time.September}
	ignoredWords = map[string]bool{"t": true, "at": true, "on": true, "tues": true, "weds": true, "thur": true, "thurs": true}
	relativeDays = map[string]int64{"yesterday": -1, "today": 0, "tomorrow": 1}
)

func init() {
	for month := time.January; month <= time.December; month++ {
		name := strings.ToLower(month.String())
		monthNames[name], monthNames[name[:3]] = month, month
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		name := strings.ToLower(day.String())
		ignoredWords[name], ignoredWords[name[:3]] = true, true
	}
}

func (s *momentScanner) scanWord() {
	start := s.at
	word := s.takeWhile(isLetter)
	if word == "T" {
		return
	}
	word = strings.ToLower(word)
	days, relative := relativeDays[word]
	switch {
	case ignoredWords[word]:
	case monthNames[word] != 0:
		s.setMonth(monthNames[word])
		s.scanRestOfDate()
	case word == "am" || word == "pm":
		s.meridiem = word
	case word == "ad" || word == "bc":
		s.era = word
	case word == "j":
		s.setDate(JulianEpoch + s.number(s.takeWhile(isDigit)))
	case word == "infinity":
		s.infinity = 1
	case word == "allballs":
		s.setClock(0, 0, 0, 0)
	case word == "epoch":
		s.setDate(UnixEpoch)
		s.setZone(time.UTC, 0)
	case word == "now" || relative:
		now := s.env.TransactionTime()
		wall := WallClock(now, s.env.Zone())
		date, clock := SplitTimestamp(wall)
		s.setDate(date + days)
		if !relative {
			s.setClock(0, 0, 0, clock)
			s.setZone(time.UTC, (wall-now)/MicrosPerSecond)
		}
	default:
		s.at = start
		s.scanZoneName()
	}
}

func (s *momentScanner) scanZoneName() {
	name := strings.ToLower(s.takeWhile(func(c byte) bool {
		return isLetter(c) || isDigit(c) || strings.IndexByte("+-/_:", c) >= 0
	}))
	if minutes, ok := zoneAbbreviations[name]; ok {
		s.setZone(time.UTC, int64(minutes)*60)
		return
	}
	zone, ok := findZone(name)
	if !ok && strings.Contains(name, "/") {
		s.err = errZone(name)
	}
	s.require(ok)
	s.setZone(zone, 0)
}

func (s *momentScanner) resolveDate() {
	var year string
	month, day := int64(s.month), int64(0)
	first, second, third := s.numbers[0], s.numbers[1], s.numbers[2]
	ordinal := s.count == 2 && s.month == 0 && len(first) > 2 && len(second) == 3
	switch named := s.month != 0; {
	case named && s.count == 2 && len(first) > 2:
		year, day = first, s.number(second)
	case named && s.count == 2:
		day, year = s.number(first), second
	case !named && s.count == 3 && len(first) > 2:
		year, month, day = first, s.number(second), s.number(third)
	case !named && s.count == 3:
		month, day, year = s.number(first), s.number(second), third
	case !named && s.count == 1 && len(first) >= 6:
		n := len(first)
		year, month, day = first[:n-4], s.number(first[n-4:n-2]), s.number(first[n-2:])
	case ordinal:
		year, month, day = first, 1, s.number(second)
	}
	y := int(s.number(year))
	switch {
	case s.era == "bc":
		s.inRange(y > 0)
		y = 1 - y
	case len(year) <= 2:
		y = 1970 + (y+30)%100
	default:
		s.inRange(y > 0)
	}
	s.inRange(month >= 1 && month <= 12 && day >= 1)
	s.inRange(day <= 28 || ordinal && day <= 366 || int(day) <= DaysIn(y, time.Month(month)))
	s.setDate(DateOf(y, time.Month(month), int(day)))
}
