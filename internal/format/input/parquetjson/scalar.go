package parquetjson

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// Text gives an array of bytes as a string. Sixteen of them are taken for a UUID, and what is not UTF-8 is in hexadecimal.
func Text(value parquet.Value) string {
	switch stored := value.ByteArray(); {
	case value.Kind() == parquet.FixedLenByteArray && len(stored) == 16:
		return fmt.Sprintf("%x-%x-%x-%x-%x", stored[:4], stored[4:6], stored[6:8], stored[8:10], stored[10:])
	case !utf8.Valid(stored):
		return fmt.Sprintf("%x", stored)
	default:
		return string(stored)
	}
}

// appendScalar spells dates and times as in ISO 8601.
func appendScalar(text []byte, logical *format.LogicalType, value parquet.Value) []byte {
	const localTime, day = "2006-01-02T15:04:05.999999999", 24 * 60 * 60
	var meaning any
	if logical != nil {
		meaning = logical.Value
	}
	switch meaning := meaning.(type) {
	case *format.DateType:
		return appendString(text, time.Unix(int64(value.Int32())*day, 0).UTC().Format(time.DateOnly))
	case *format.TimeType:
		return appendString(text, timeOf(value, meaning.Unit).Format("15:04:05.999999999"))
	case *format.TimestampType:
		if meaning.IsAdjustedToUTC {
			return appendString(text, timeOf(value, meaning.Unit).Format(time.RFC3339Nano))
		}
		return appendString(text, timeOf(value, meaning.Unit).Format(localTime))
	case *format.DecimalType:
		const mostDigits = 100
		scale := int64(min(max(meaning.Scale, 0), mostDigits))
		divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(scale), nil)
		return append(text, new(big.Rat).SetFrac(integerOf(value), divisor).FloatString(int(scale))...)
	case *format.IntType:
		if !meaning.IsSigned && value.Kind() == parquet.Int32 {
			return strconv.AppendUint(text, uint64(value.Uint32()), 10)
		} else if !meaning.IsSigned {
			return strconv.AppendUint(text, value.Uint64(), 10)
		}
	}
	switch value.Kind() {
	case parquet.Int96: // Spark's timestamp: nanoseconds, and a Julian day
		const julianEpoch = 2440588
		stored := value.Bytes()
		days := int64(binary.LittleEndian.Uint32(stored[8:])) - julianEpoch
		return appendString(text, time.Unix(days*day, int64(binary.LittleEndian.Uint64(stored))).UTC().Format(time.RFC3339Nano))
	case parquet.Float:
		return appendFloat(text, float64(value.Float()), 32)
	case parquet.Double:
		return appendFloat(text, value.Double(), 64)
	case parquet.ByteArray, parquet.FixedLenByteArray:
		return appendString(text, Text(value))
	}
	return append(text, value.String()...)
}

// appendFloat gives null for NaN, by which pandas means a missing value.
func appendFloat(text []byte, number float64, bits int) []byte {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return append(text, "null"...)
	}
	if size := math.Abs(number); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(text, number, 'e', -1, bits)
	}
	return strconv.AppendFloat(text, number, 'f', -1, bits)
}

func timeOf(value parquet.Value, unit format.TimeUnit) time.Time {
	switch count := integerOf(value).Int64(); unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(count).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(count).UTC()
	default:
		return time.Unix(0, count).UTC()
	}
}

// integerOf also takes bytes, which are in two's complement with the highest first.
func integerOf(value parquet.Value) *big.Int {
	switch value.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(value.Int32()))
	case parquet.Int64:
		return big.NewInt(value.Int64())
	}
	stored := value.ByteArray()
	number := new(big.Int).SetBytes(stored)
	if len(stored) > 0 && stored[0] >= 0x80 {
		number.Sub(number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
	}
	return number
}
