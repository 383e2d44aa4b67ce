package importer

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// A leafDecoder converts the values of a leaf column whose logical type does
// not tell what they are.
type leafDecoder func(parquet.Value) cell

// findTimeSpans gives decoders to the leaves that the writer's metadata marks
// as durations or periods.
func (p *parquetReader) findTimeSpans(file *parquet.File) (err error) {
	var decoders map[string][]leafDecoder
	if schema, ok := file.Lookup(arrowSchemaKey); ok {
		decoders, err = arrowDecoders(schema)
	} else if frame, ok := file.Lookup("pandas"); ok {
		decoders, err = p.pandasDecoders(frame)
	}
	if err != nil {
		return err
	}
	for _, column := range p.root.children {
		marked, leaves := decoders[column.Name()], column.leafFields()
		for i, decoder := range marked {
			if decoder == nil {
				continue
			}
			if len(marked) != len(leaves) {
				return fmt.Errorf("column %q does not have the shape that the file's metadata gives it", column.Name())
			}
			// A tool that converts a column may keep the metadata that it read.
			if leaves[i].isCount() {
				leaves[i].decoder = decoder
			}
		}
	}
	return nil
}

func (f *parquetField) leafFields() []*parquetField {
	if f.Leaf() {
		return []*parquetField{f}
	}
	var leaves []*parquetField
	for _, child := range f.children {
		leaves = append(leaves, child.leafFields()...)
	}
	return leaves
}

func (f *parquetField) isCount() bool {
	switch f.logical.(type) {
	case nil, *format.IntType, *format.TimeType:
		return f.Type().Kind() == parquet.Int64
	}
	return false
}

// pandasDecoders is for fastparquet, which stores no Arrow schema, and writes a
// duration as a time of day that may be negative or past midnight.
func (p *parquetReader) pandasDecoders(encoded string) (map[string][]leafDecoder, error) {
	var frame struct {
		Columns []struct {
			Name      any
			NumpyType string `json:"numpy_type"`
		}
	}
	if err := json.Unmarshal([]byte(encoded), &frame); err != nil {
		return nil, parquetDamage(err)
	}
	types := map[string]string{}
	for _, column := range frame.Columns {
		types[fmt.Sprint(column.Name)] = column.NumpyType
	}
	decoders := map[string][]leafDecoder{}
	for _, column := range p.root.children {
		clock, isTime := column.logical.(*format.TimeType)
		if isTime && strings.HasPrefix(types[column.Name()], "timedelta64") {
			decoders[column.Name()] = []leafDecoder{durationDecoder(clock.Unit.Value.Duration())}
		}
	}
	return decoders, nil
}

// notATime is NumPy's missing value.
const notATime = math.MinInt64

func durationDecoder(unit time.Duration) leafDecoder {
	return func(v parquet.Value) cell {
		if v.Int64() == notATime {
			return cell{}
		}
		return cell{kind: intervalKind, text: clockText(v.Int64(), unit)}
	}
}

// clockText writes a duration as hours, minutes and seconds: -26:03:04.5.
func clockText(count int64, unit time.Duration) string {
	sign := ""
	if count < 0 {
		sign, count = "-", -count
	}
	perHour := int64(time.Hour / unit)
	rest := time.Time{}.Add(time.Duration(count%perHour) * unit)
	return fmt.Sprintf("%s%02d:%s", sign, count/perHour, rest.Format("04:05.999999999"))
}

// intervalCell decodes Parquet's own INTERVAL: months, days and milliseconds.
func intervalCell(v parquet.Value) cell {
	b, order := v.ByteArray(), binary.LittleEndian
	clock := clockText(int64(order.Uint32(b[8:])), time.Millisecond)
	return cell{kind: intervalKind, text: fmt.Sprintf("%d mons %d days %s", order.Uint32(b), order.Uint32(b[4:]), clock)}
}

// periodFrequency matches M, 15min, Q-MAR and the like. The multiple does not
// change how periods are numbered.
var periodFrequency = regexp.MustCompile(`^\d*([A-Za-z]+)(?:-([A-Z]{3}))?$`)

// oldFrequencies are the names that pandas used before 2.2.
var oldFrequencies = map[string]string{"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}

// periodSpellings write the nth period since 1970 as pandas prints it.
var periodSpellings = map[string]func(n int64) string{
	"Y": func(n int64) string { return fmt.Sprint(1970 + n) },
	"Q": func(n int64) string { return fmt.Sprintf("%dQ%d", 1970+n>>2, 1+n&3) },
	"M": func(n int64) string { return time.Unix(0, 0).UTC().AddDate(0, int(n), 0).Format("2006-01") },
	"D": dayText,
	"B": func(n int64) string { // weekdays; 1970 began on a Thursday
		weekday := ((n+3)%5 + 5) % 5
		return dayText((n+3-weekday)/5*7 + weekday - 3)
	},
	"h":   func(n int64) string { return time.Unix(n*3600, 0).UTC().Format("2006-01-02 15:04") },
	"min": func(n int64) string { return time.Unix(n*60, 0).UTC().Format("2006-01-02 15:04") },
	"s":   func(n int64) string { return time.Unix(n, 0).UTC().Format(time.DateTime) },
	"ms":  func(n int64) string { return time.UnixMilli(n).UTC().Format(time.DateTime + ".000") },
	"us":  func(n int64) string { return time.UnixMicro(n).UTC().Format(time.DateTime + ".000000") },
	"ns":  func(n int64) string { return time.Unix(0, n).UTC().Format(time.DateTime + ".000000000") },
}

var weekdays = []string{"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"}

func dayText(n int64) string {
	return time.Unix(0, 0).UTC().AddDate(0, 0, int(n)).Format(time.DateOnly)
}

func periodDecoder(frequency string) (leafDecoder, error) {
	spell := periodSpelling(frequency)
	if spell == nil {
		return nil, fmt.Errorf("periods of frequency %q are not supported; save the column with astype(str)", frequency)
	}
	return func(v parquet.Value) cell {
		if v.Int64() == notATime {
			return cell{}
		}
		return stringCell(spell(v.Int64()))
	}, nil
}

// periodSpelling returns nil for a frequency that is unknown.
func periodSpelling(frequency string) func(n int64) string {
	match := periodFrequency.FindStringSubmatch(frequency)
	if match == nil {
		return nil
	}
	unit, lastWeekday := cmp.Or(oldFrequencies[match[1]], match[1]), slices.Index(weekdays, match[2])
	if unit != "W" || lastWeekday < 0 {
		return periodSpellings[unit]
	}
	return func(n int64) string {
		last := 7*n + int64(lastWeekday) - 4
		return dayText(last-6) + "/" + dayText(last)
	}
}
