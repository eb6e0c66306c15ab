package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// A scalar is one value from either encoding, so that the rules for labels,
// weights and times are written once.
type scalar struct {
	kind scalarKind
	text string
}

type scalarKind int

const (
	null scalarKind = iota
	text
	integer
	fraction
	timestamp
)

var errNotScalar = errors.New("expected a string or a number")

func jsonScalar(data []byte) (scalar, error) {
	switch first := data[0]; {
	case first == 'n':
		return scalar{}, nil
	case first == '"' && bytes.IndexByte(data, '\\') < 0:
		return scalar{text, string(data[1 : len(data)-1])}, nil
	case first == '"':
		value := scalar{kind: text}
		err := json.Unmarshal(data, &value.text)
		return value, err
	case first != '-' && (first < '0' || first > '9'):
		return scalar{}, errNotScalar
	case bytes.ContainsAny(data, ".eE"):
		return scalar{fraction, string(data)}, nil
	}
	return scalar{integer, string(data)}, nil
}

func msgpackScalar(d *msgpack.Decoder) (scalar, error) {
	code, err := d.PeekCode()
	switch {
	case err != nil:
		return scalar{}, err
	case code == msgpcode.Nil:
		return scalar{}, d.DecodeNil()
	case msgpcode.IsString(code):
		value, err := d.DecodeString()
		return scalar{text, value}, err
	case code == msgpcode.Uint64:
		value, err := d.DecodeUint64()
		return scalar{integer, strconv.FormatUint(value, 10)}, err
	case msgpcode.IsFixedNum(code) || code >= msgpcode.Uint8 && code <= msgpcode.Int64:
		value, err := d.DecodeInt64()
		return scalar{integer, strconv.FormatInt(value, 10)}, err
	case code == msgpcode.Float:
		value, err := d.DecodeFloat32()
		return scalar{fraction, strconv.FormatFloat(float64(value), 'g', -1, 32)}, err
	case code == msgpcode.Double:
		value, err := d.DecodeFloat64()
		return scalar{fraction, strconv.FormatFloat(value, 'g', -1, 64)}, err
	case msgpcode.IsExt(code):
		value, err := d.DecodeTime()
		return scalar{timestamp, value.UTC().Format(time.RFC3339Nano)}, err
	}
	return scalar{}, errNotScalar
}

func (s scalar) label() (string, error) {
	if s.kind != text && s.kind != integer {
		return "", errors.New("a label must be a string or an integer")
	}
	return s.text, nil
}

func (s scalar) weight() (*float64, error) {
	if s.kind == null {
		return nil, nil
	}
	weight, err := strconv.ParseFloat(s.text, 64)
	if err != nil || s.kind == text {
		return nil, fmt.Errorf("weight %.40q is not a number", s.text)
	}
	return &weight, nil
}

// zonelessLayouts are read as UTC.
var zonelessLayouts = []string{"2006-01-02T15:04:05", time.DateOnly}

func (s scalar) instant() (time.Time, error) {
	switch s.kind {
	case null:
		return time.Time{}, nil
	case integer, fraction:
		if seconds, err := strconv.ParseFloat(s.text, 64); err == nil && math.Abs(seconds) < 1e16 {
			whole, part := math.Modf(seconds)
			return time.Unix(int64(whole), int64(math.Round(part*1e6))*1e3).UTC(), nil
		}
	default:
		written := strings.Replace(s.text, " ", "T", 1)
		if t, err := time.Parse(time.RFC3339, written); err == nil {
			return t.UTC(), nil
		}
		for _, layout := range zonelessLayouts {
			if t, err := time.Parse(layout, written); err == nil {
				return t, nil
			}
		}
	}
	return time.Time{}, fmt.Errorf("time %.40q is neither RFC 3339 nor Unix seconds", s.text)
}

// Label names a node. On the wire it is a string or an integer.
type Label string

// UnmarshalJSON reads a string or an integer.
func (l *Label) UnmarshalJSON(data []byte) error { return l.from(jsonScalar(data)) }

// DecodeMsgpack reads a string or an integer.
func (l *Label) DecodeMsgpack(d *msgpack.Decoder) error { return l.from(msgpackScalar(d)) }

func (l *Label) from(value scalar, err error) error {
	if err != nil || value.kind == null {
		return err
	}
	label, err := value.label()
	*l = Label(label)
	return err
}

// instant is a time that is written as RFC 3339 and read leniently.
type instant time.Time

func (t instant) IsZero() bool { return time.Time(t).IsZero() }

func (t instant) String() string { return time.Time(t).UTC().Format(time.RFC3339Nano) }

func (t instant) MarshalJSON() ([]byte, error) { return json.Marshal(t.String()) }

func (t instant) EncodeMsgpack(e *msgpack.Encoder) error { return e.EncodeString(t.String()) }

func (t *instant) UnmarshalJSON(data []byte) error { return t.from(jsonScalar(data)) }

func (t *instant) DecodeMsgpack(d *msgpack.Decoder) error { return t.from(msgpackScalar(d)) }

func (t *instant) from(value scalar, err error) error {
	if err != nil {
		return err
	}
	read, err := value.instant()
	*t = instant(read)
	return err
}
