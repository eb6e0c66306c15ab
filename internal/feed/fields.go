package feed

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/format/jsongraph"
)

// fields are an event's, in either encoding. Only the values that are used are decoded.
type fields []field

// field has a value as it was written.
type field struct {
	name, raw []byte
	packed    bool
}

// usualFields is room for most events.
const usualFields = 8

// UnmarshalJSON splits an object, whose bytes it keeps.
func (event *fields) UnmarshalJSON(data []byte) error {
	*event = make(fields, 0, usualFields)
	for name, raw := range jsongraph.Entries(bytes.Clone(data)) {
		*event = append(*event, field{name: name, raw: raw})
	}
	return nil
}

// DecodeMsgpack splits a map. A key that is a number is named by its digits.
func (event *fields) DecodeMsgpack(d *msgpack.Decoder) error {
	count, err := d.DecodeMapLen()
	if err != nil {
		return err
	}
	*event = make(fields, count)
	for i := range *event {
		name, err := unpackText(d)
		if err != nil {
			return errors.New("a key of the MessagePack map is neither a string nor a number")
		}
		raw, err := d.DecodeRaw()
		if err != nil {
			return err
		}
		(*event)[i] = field{name: []byte(name), raw: raw, packed: true}
	}
	return nil
}

func decodeFields(data []byte) (fields, error) {
	event, err := codec.DecodeWithin[fields](data, eventDepth)
	if err != nil {
		return nil, err
	}
	return *event, nil
}

func (event fields) names() (names []string) {
	for _, f := range event {
		names = append(names, string(f.name))
	}
	return names
}

var errNoField = errors.New("there is no such field")

// find takes a name with dots, if no field has just that name, as a path into nested objects.
func (event fields) find(name string) (field, error) {
	isNamed := func(f field) bool { return string(f.name) == name }
	if i := slices.IndexFunc(event, isNamed); i >= 0 {
		if slices.ContainsFunc(event[i+1:], isNamed) {
			return field{}, errors.New("it is given twice")
		}
		return event[i], nil
	}
	first, rest, isPath := strings.Cut(name, ".")
	if !isPath {
		return field{}, errNoField
	}
	outer, err := event.find(first)
	if err != nil {
		return field{}, err
	}
	inner, err := decodeFields(outer.raw)
	if err != nil {
		return field{}, errNoField
	}
	return inner.find(rest)
}

// elements are those of a value that is an array.
func (f field) elements() (elements []field, isArray bool) {
	if f.packed {
		var raws []msgpack.RawMessage
		isArray = (msgpcode.IsFixedArray(f.raw[0]) || f.raw[0] == msgpcode.Array16 || f.raw[0] == msgpcode.Array32) && msgpack.Unmarshal(f.raw, &raws) == nil
		for _, raw := range raws {
			elements = append(elements, field{raw: raw, packed: true})
		}
		return elements, isArray
	}
	if f.raw[0] != '[' {
		return nil, false
	}
	for _, raw := range jsongraph.Entries(f.raw) {
		elements = append(elements, field{raw: raw})
	}
	return elements, true
}

var errNotScalar = errors.New("it is neither a string, a number nor a time; name a field inside an object as in user.id")

// text is a field's value as a file would have it, without the space around it. Null is empty.
func (f field) text() (text string, err error) {
	switch {
	case len(f.raw) == 0:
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
