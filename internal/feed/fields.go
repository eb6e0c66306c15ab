package feed

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/lingergraph/linger/internal/codec"
)

// fields are an event's, in either encoding. Only those that are used are decoded.
type fields map[string]field

// field is a value as it was written. The zero field is null.
type field struct {
	raw    []byte
	packed bool
}

// UnmarshalJSON keeps the value's text.
func (f *field) UnmarshalJSON(data []byte) error {
	f.raw = bytes.Clone(data)
	return nil
}

// DecodeMsgpack keeps the value's bytes.
func (f *field) DecodeMsgpack(d *msgpack.Decoder) (err error) {
	f.raw, err = d.DecodeRaw()
	f.packed = true
	return err
}

func decodeFields(data []byte) (fields, error) {
	event, err := codec.DecodeWithin[fields](data, eventDepth)
	if err != nil {
		return nil, err
	}
	return *event, nil
}

// find takes a name with dots, if no field has just that name, as a path into nested objects.
func (event fields) find(name string) (value field, found bool) {
	if value, found = event[name]; found {
		return value, true
	}
	outer, rest, isPath := strings.Cut(name, ".")
	if !isPath {
		return field{}, false
	}
	inner, err := decodeFields(event[outer].raw)
	if err != nil {
		return field{}, false
	}
	return inner.find(rest)
}

var errNotScalar = errors.New("it is neither a string, a number nor a time; name a field inside an object as in user.id")

// text is a value as a file would have it, without the space around it. Null is empty.
func (f field) text() (text string, err error) {
	switch {
	case len(f.raw) == 0:
		return "", nil
	case f.packed:
		text, err = unpackText(msgpack.NewDecoder(bytes.NewReader(f.raw)))
	default:
		text, err = jsonText(f.raw)
	}
	if err == nil && !utf8.ValidString(text) {
		return "", errors.New("it is not UTF-8")
	}
	return strings.TrimSpace(text), err
}

func jsonText(raw []byte) (text string, err error) {
	switch raw[0] {
	case 'n':
		return "", nil
	case '{', '[', 't', 'f':
		return "", errNotScalar
	case '"':
		if bytes.IndexByte(raw, '\\') < 0 {
			return string(raw[1 : len(raw)-1]), nil
		}
		err = json.Unmarshal(raw, &text)
		return text, err
	}
	return string(raw), nil
}

func unpackText(d *msgpack.Decoder) (string, error) {
	code, err := d.PeekCode()
	switch {
	case err != nil, code == msgpcode.Nil:
		return "", err
	case msgpcode.IsString(code), msgpcode.IsBin(code):
		return d.DecodeString()
	case code == msgpcode.Uint64:
		value, err := d.DecodeUint64()
		return strconv.FormatUint(value, 10), err
	case msgpcode.IsFixedNum(code), code >= msgpcode.Uint8 && code <= msgpcode.Int64:
		value, err := d.DecodeInt64()
		return strconv.FormatInt(value, 10), err
	case code == msgpcode.Float:
		value, err := d.DecodeFloat32()
		return strconv.FormatFloat(float64(value), 'f', -1, 32), err
	case code == msgpcode.Double:
		value, err := d.DecodeFloat64()
		return strconv.FormatFloat(value, 'f', -1, 64), err
	case msgpcode.IsExt(code):
		value, err := d.DecodeTime()
		return value.UTC().Format(time.RFC3339Nano), err
	}
	return "", errNotScalar
}
