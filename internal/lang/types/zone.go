package types

import (
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // a container may have no zone files

	"yisql/internal/base/pgerr"
)

// maxZoneOffset bounds, in seconds, the offset of a zone that a user describes.
const maxZoneOffset = 168 * 3600

// LoadZone reads a value of the TimeZone setting: a name from the IANA database
// in any case, hours east of Greenwich, INTERVAL '…', or a POSIX rule such as
// EST5EDT or +02:00, whose offsets count westward. It also returns the
// spelling that SHOW reports.
func LoadZone(name string) (*time.Location, string, error) {
	zone, ok := numberedZone(name)
	if !ok {
		zone, ok = findZone(name)
	}
	if !ok {
		return nil, "", errParameter("invalid value for parameter \"TimeZone\": \"%s\"", name)
	}
	return zone, zone.String(), nil
}

// ZoneNamed reads the operand of AT TIME ZONE, which may also be an
// abbreviation such as PST.
func ZoneNamed(name string) (*time.Location, error) {
	if offset, ok := zoneAbbreviations[strings.ToLower(name)]; ok {
		return time.FixedZone(strings.ToUpper(name), offset*60), nil
	}
	if zone, ok := findZone(name); ok {
		return zone, nil
	}
	return nil, errZone(name)
}

func errZone(name string) *pgerr.Error {
	return errParameter("time zone \"%s\" not recognized", name)
}

// zoneAbbreviations gives minutes east of Greenwich, as PostgreSQL's default set does.
var zoneAbbreviations = map[string]int{
	"z": 0, "zulu": 0, "ut": 0, "utc": 0, "uct": 0, "gmt": 0, "wet": 0, "bst": 60, "wat": 60,
	"cet": 60, "cest": 120, "met": 60, "mest": 120, "mez": 60, "mesz": 120, "eet": 120, "eest": 180,
	"ist": 120, "idt": 180, "sast": 120, "eat": 180, "msk": 180, "msd": 240, "pkt": 300, "npt": 345, "ict": 420,
	"hkt": 480, "sgt": 480, "myt": 480, "pht": 480, "awst": 480, "jst": 540, "kst": 540,
	"acst": 570, "acdt": 630, "aest": 600, "aedt": 660, "nzst": 720, "nzdt": 780,
	"brt": -180, "brst": -120, "nst": -210, "ndt": -150, "ast": -240, "adt": -180, "est": -300, "edt": -240,
	"cst": -360, "cdt": -300, "mst": -420, "mdt": -360, "pst": -480, "pdt": -420,
	"akst": -540, "akdt": -480, "hst": -600,
}

func numberedZone(name string) (*time.Location, bool) {
	var seconds float64
	if quoted, ok := strings.CutPrefix(strings.ToLower(name), "interval"); ok {
		v, err := Interval.ParseText(nil, strings.Trim(quoted, "' "))
		if err != nil || v.Span().Months != 0 || v.Span().Days != 0 {
			return nil, false
		}
		seconds = float64(v.Span().Micros / MicrosPerSecond)
	} else if hours, err := strconv.ParseFloat(name, 64); err == nil {
		seconds = hours * 3600
	} else {
		return nil, false
	}
	if !(math.Abs(seconds) < maxZoneOffset) {
		return nil, false
	}
	east := string(AppendOffset(nil, int(seconds)))
	west := map[byte]string{'+': "-", '-': "+"}[east[0]] + east[1:]
	return ruledZone("<" + east + ">" + west)
}

// AppendOffset writes seconds east of Greenwich, with no more fields than needed.
func AppendOffset(dst []byte, offset int) []byte {
	sign := byte('+')
	if offset < 0 {
		sign, offset = '-', -offset
	}
	dst = appendPadded(append(dst, sign), offset/3600, 2)
	if offset%3600 != 0 {
		dst = appendPadded(append(dst, ':'), offset/60%60, 2)
	}
	if offset%60 != 0 {
		dst = appendPadded(append(dst, ':'), offset%60, 2)
	}
	return dst
}

func appendPadded(dst []byte, n, width int) []byte {
	for limit := 10; width > 1; width, limit = width-1, limit*10 {
		if n < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// loadedZones holds zones of the database only, which bounds its size.
var loadedZones sync.Map

func findZone(name string) (*time.Location, bool) {
	lower := strings.ToLower(name)
	if cached, ok := loadedZones.Load(lower); ok {
		zone, _ := cached.(*time.Location)
		return zone, true
	}
	// To Go, "Local" is the zone of the machine.
	if zoneNamePattern.MatchString(lower) && lower != "local" {
		if zone, err := time.LoadLocation(spellZone(lower)); err == nil {
			loadedZones.Store(lower, zone)
			return zone, true
		}
	}
	return ruledZone(strings.ToUpper(name))
}

var (
	zoneNamePattern = regexp.MustCompile(`^[a-z][a-z0-9_+-]{1,30}(/[a-z0-9_+-]{1,30}){0,2}$`)
	zoneWordPattern = regexp.MustCompile(`[a-z]+`)

	// irregularZoneWords are the words of the database that are not simply capitalised.
	irregularZoneWords = strings.Fields(`au es of ACT BajaNorte BajaSur CDT CET CHAT CST ComodRivadavia DeNoronha
		DumontDUrville EDT EET EST EasterIsland GB GMT HST IN LHI MDT MET MST McMurdo NSW NZ PDT PRC PST ROC ROK SU UCT US UTC WET`)
)

// spellZone restores the case of a zone's name, as Go can look up no other.
func spellZone(lower string) string {
	return zoneWordPattern.ReplaceAllStringFunc(lower, func(word string) string {
		for _, irregular := range irregularZoneWords {
			if strings.EqualFold(word, irregular) {
				return irregular
			}
		}
		return strings.ToUpper(word[:1]) + word[1:]
	})
}

const (
	posixName   = `(<[^<>\s]{0,32}>|[A-Z]{0,32})`
	posixOffset = `([+-]?\d{1,3}(?::[0-5]?\d){0,2})`
	posixChange = `,(?:J?\d{1,3}|M\d{1,2}\.[1-5]\.[0-6])(?:/[+-]?\d{1,3}(?::[0-5]?\d){0,2})?`
)

var posixPattern = regexp.MustCompile(
	`^` + posixName + posixOffset + `(?:(<[^<>\s]{1,32}>|[A-Z]{1,32})` + posixOffset + `?((?:` + posixChange + `){2})?)?$`)

// ruledZone reads a POSIX rule.
func ruledZone(rule string) (*time.Location, bool) {
	parts := posixPattern.FindStringSubmatch(rule)
	if parts == nil {
		return nil, false
	}
	standard, summer := strings.Trim(parts[1], "<>"), strings.Trim(parts[3], "<>")
	west := 0
	for i, field := range strings.Split(strings.TrimLeft(parts[2], "+-"), ":") {
		n, _ := strconv.Atoi(field)
		west += n * [...]int{3600, 60, 1}[i]
	}
	if west >= maxZoneOffset {
		return nil, false
	}
	if parts[2][0] == '-' {
		west = -west
	}
	// Go reads such rules only as the last line of a zone file (RFC 8536), so
	// this is the smallest file of version 2: no transitions, and one type.
	var file []byte
	for range 2 {
		file = append(file, "TZif2"...)
		file = append(file, make([]byte, 15+4*4)...)
		file = binary.BigEndian.AppendUint32(file, 1)
		file = binary.BigEndian.AppendUint32(file, uint32(len(standard)+1))
		file = append(appendInt(file, int64(-west), 4), 0, 0)
		file = append(append(file, standard...), 0)
	}
	if summer != "" {
		file = fmt.Appendf(file, "\n<%s>%s<%s>%s%s\n", standard, parts[2], summer, parts[4], parts[5])
	}
	zone, err := time.LoadLocationFromTZData(rule, file)
	return zone, err == nil
}
