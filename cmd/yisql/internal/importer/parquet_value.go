package importer

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"yisql/internal/base/simd"
)

// scalar converts a value of a leaf column.
func (f *parquetField) scalar(v parquet.Value) (cell, error) {
	if v.IsNull() {
		return cell{}, nil
	}
	if f.decoder != nil {
		return f.decoder(v), nil
	}
	switch t := f.logical.(type) {
	case nil:
		return physicalCell(v), nil
	case *format.IntType:
		if t.IsSigned {
			return physicalCell(v), nil
		} else if v.Kind() == parquet.Int32 {
			return integerCell(strconv.FormatUint(uint64(v.Uint32()), 10)), nil
		}
		return integerCell(strconv.FormatUint(v.Uint64(), 10)), nil
	case *format.StringType, *format.EnumType:
		if !utf8.Valid(v.ByteArray()) {
			return cell{}, errors.New("the string is not valid UTF-8")
		}
		return stringCell(string(v.ByteArray())), nil
	case *format.JsonType:
		return cell{kind: jsonKind, text: string(v.ByteArray())}, nil
	case *format.UUIDType:
		id, err := uuid.FromBytes(v.ByteArray())
		return cell{kind: uuidKind, text: id.String()}, err
	case *format.Float16Type:
		var value [1]float32
		simd.HalfToFloat(value[:], v.ByteArray())
		return floatCell(float64(value[0]), 32), nil
	case *format.DecimalType:
		return decimalCell(v, t.Scale), nil
	case *format.DateType:
		return cell{kind: dateKind, text: dayText(int64(v.Int32()))}, nil
	case *format.TimeType:
		return cell{kind: textKind, text: sinceEpoch(v.Int64(), t.Unit).Format("15:04:05.999999999")}, nil
	case *format.TimestampType:
		return timestampCell(sinceEpoch(v.Int64(), t.Unit), t.IsAdjustedToUTC), nil
	}
	return cell{}, fmt.Errorf("the Parquet type %v is not supported", f.logical)
}

func physicalCell(v parquet.Value) cell {
	switch v.Kind() {
	case parquet.Boolean:
		return cell{kind: booleanKind, text: strconv.FormatBool(v.Boolean())}
	case parquet.Int32, parquet.Int64:
		return integerCell(strconv.FormatInt(signedValue(v), 10))
	case parquet.Float:
		return floatCell(float64(v.Float()), 32)
	case parquet.Double:
		return floatCell(v.Double(), 64)
	case parquet.Int96: // Spark's timestamp: nanoseconds, then the Julian day
		const julianEpoch = 2440588
		parts := v.Int96()
		return timestampCell(time.Unix(0, int64(parts[1])<<32|int64(parts[0])).UTC().AddDate(0, 0, int(parts[2])-julianEpoch), false)
	}
	return cell{kind: bytesKind, text: `\x` + hex.EncodeToString(v.ByteArray())}
}

// signedValue extends the sign of an int32, which Int64 does not.
func signedValue(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func integerCell(digits string) cell {
	return cell{kind: integerSize(digits), text: digits, number: digits}
}

func floatCell(value float64, bits int) cell {
	text := strconv.FormatFloat(value, 'g', -1, bits)
	if math.IsInf(value, 0) {
		text = map[string]string{"+Inf": "Infinity", "-Inf": "-Infinity"}[text]
	}
	return cell{kind: floatKind, text: text, number: text}
}

func decimalCell(v parquet.Value, scale int32) cell {
	unscaled := big.NewInt(signedValue(v))
	if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
		bytes := v.ByteArray() // two's complement, big-endian
		unscaled.SetBytes(bytes)
		if len(bytes) > 0 && bytes[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
		}
	}
	text := apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(unscaled), -scale).Text('f')
	return cell{kind: decimalKind, text: text, number: text}
}

func sinceEpoch(count int64, unit format.TimeUnit) time.Time {
	tick := int64(unit.Value.Duration())
	perSecond := int64(time.Second) / tick
	return time.Unix(count/perSecond, count%perSecond*tick).UTC()
}

func timestampCell(t time.Time, zoned bool) cell {
	if zoned {
		return cell{kind: zonedTimestampKind, text: t.Format(time.RFC3339Nano)}
	}
	return cell{kind: timestampKind, text: t.Format("2006-01-02T15:04:05.999999999")}
}
