package columnar

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lingergraph/linger/internal/format/items"
)

// column says how to write one column's values as text.
type column struct {
	name    string
	isList  bool
	logical format.LogicalTypeValue
}

func columnOf(leaf parquet.LeafColumn) column {
	c := column{name: strings.Join(leaf.Path, "."), isList: leaf.MaxRepetitionLevel > 0}
	for _, wrapping := range []string{".list.element", ".list.item", ".array"} {
		c.name = strings.TrimSuffix(c.name, wrapping)
	}
	if logical := leaf.Node.Type().LogicalType(); logical != nil {
		c.logical = logical.Value
	}
	return c
}

// cell writes a list as JSON does.
func (c column) cell(values []parquet.Value) string {
	if !c.isList {
		return c.text(values[0])
	}
	var quoted []string
	for _, value := range values {
		if !value.IsNull() {
			quoted = append(quoted, `"`+strings.ReplaceAll(c.text(value), `"`, `""`)+`"`)
		}
	}
	return "[" + strings.Join(quoted, ",") + "]"
}

func (c column) text(value parquet.Value) string {
	if value.IsNull() {
		return ""
	}
	switch logical := c.logical.(type) {
	case *format.TimestampType:
		perSecond := int64(time.Second / logical.Unit.Value.Duration())
		return time.Unix(value.Int64()/perSecond, value.Int64()%perSecond*int64(logical.Unit.Value.Duration())).UTC().Format(time.RFC3339Nano)
	case *format.DateType:
		return time.Unix(0, 0).UTC().AddDate(0, 0, int(value.Int32())).Format(time.DateOnly)
	case *format.DecimalType:
		return decimal(value, logical.Scale)
	case *format.IntType:
		if !logical.IsSigned && value.Kind() == parquet.Int32 {
			return strconv.FormatUint(uint64(value.Uint32()), 10)
		} else if !logical.IsSigned {
			return strconv.FormatUint(value.Uint64(), 10)
		}
	}
	return plainText(value)
}

func plainText(value parquet.Value) string {
	switch value.Kind() {
	case parquet.Int96: // Spark's timestamps: the nanoseconds of a day, and its Julian number
		const julian1970 = 2440588
		parts := value.Int96()
		return time.Unix(0, int64(parts[1])<<32|int64(parts[0])).UTC().AddDate(0, 0, int(parts[2])-julian1970).Format(time.RFC3339Nano)
	case parquet.Float:
		return number(float64(value.Float()), 32)
	case parquet.Double:
		return number(value.Double(), 64)
	case parquet.ByteArray, parquet.FixedLenByteArray:
		if data := value.ByteArray(); !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
			return hex.EncodeToString(data)
		}
	}
	return value.String()
}

// number writes whole numbers in full, since pandas turns a column of ids with a gap into floats.
func number(value float64, size int) string {
	const largestID = 1 << 63
	if value == math.Trunc(value) && math.Abs(value) <= largestID {
		return strconv.FormatFloat(value, 'f', -1, size)
	}
	return strconv.FormatFloat(value, 'g', -1, size)
}

func decimal(value parquet.Value, scale int32) string {
	const mostDigits = 76
	unscaled := new(big.Int)
	switch value.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(value.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(value.Int64())
	default: // big-endian two's complement
		data := items.First(value.ByteArray(), mostDigits)
		if unscaled.SetBytes(data); len(data) > 0 && data[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
	}
	scale = max(0, min(scale, mostDigits))
	return new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(int(scale))
}
