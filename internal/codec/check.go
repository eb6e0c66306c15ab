package codec

import (
	"errors"
	"fmt"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

var errTruncated = errors.New("the MessagePack is cut short, or declares more than it holds")

func tooDeep(depth int) error { return fmt.Errorf("nesting is deeper than the limit of %d", depth) }

// checkMessagePack walks data without allocating. The decoder trusts declared
// lengths, so five bytes could otherwise make it allocate gigabytes.
func checkMessagePack(data []byte, depth int) error {
	w := walker{rest: data, limit: depth}
	if err := w.value(0); err != nil {
		return err
	}
	if len(w.rest) > 0 {
		return fmt.Errorf("%d bytes follow the end of the MessagePack", len(w.rest))
	}
	return nil
}

type walker struct {
	rest       []byte
	limit      int
	uniqueKeys bool
	census     Census
}

func (w *walker) value(depth int) error {
	if len(w.rest) == 0 {
		return errTruncated
	}
	code := w.rest[0]
	w.rest = w.rest[1:]
	w.census.Values++
	switch {
	case msgpcode.IsFixedNum(code), code == msgpcode.Nil, code == msgpcode.False, code == msgpcode.True:
		return nil
	case msgpcode.IsFixedString(code):
		return w.skip(uint64(code & msgpcode.FixedStrMask))
	case msgpcode.IsFixedArray(code):
		return w.values(uint64(code&msgpcode.FixedArrayMask), depth)
	case msgpcode.IsFixedMap(code):
		return w.entries(uint64(code&msgpcode.FixedMapMask), depth)
	case code >= msgpcode.Uint8 && code <= msgpcode.Int64:
		return w.skip(1 << ((code - msgpcode.Uint8) % 4))
	case code == msgpcode.Float, code == msgpcode.Double:
		return w.skip(4 << (code - msgpcode.Float))
	case msgpcode.IsFixedExt(code):
		return w.skip(1 + 1<<(code-msgpcode.FixExt1))
	case code >= msgpcode.Str8 && code <= msgpcode.Str32:
		return w.skip(w.length(1 << (code - msgpcode.Str8)))
	case msgpcode.IsBin(code):
		length := w.length(1 << (code - msgpcode.Bin8))
		w.census.Binary += int64(length)
		return w.skip(length)
	case msgpcode.IsExt(code):
		return w.skip(1 + w.length(1<<(code-msgpcode.Ext8)))
	case code == msgpcode.Array16, code == msgpcode.Array32:
		return w.values(w.length(2<<(code-msgpcode.Array16)), depth)
	case code == msgpcode.Map16, code == msgpcode.Map32:
		return w.entries(w.length(2<<(code-msgpcode.Map16)), depth)
	}
	return fmt.Errorf("byte 0x%02x is not MessagePack", code)
}

// length reads a big-endian length. One that is cut short is longer than any message.
func (w *walker) length(size int) uint64 {
	if len(w.rest) < size {
		return 1 << 32
	}
	var length uint64
	for _, b := range w.rest[:size] {
		length = length<<8 | uint64(b)
	}
	w.rest = w.rest[size:]
	return length
}

func (w *walker) skip(length uint64) error {
	if length > uint64(len(w.rest)) {
		return errTruncated
	}
	w.rest = w.rest[length:]
	return nil
}

func (w *walker) values(count uint64, depth int) error {
	if depth >= w.limit {
		return tooDeep(w.limit)
	}
	for range count {
		if err := w.value(depth + 1); err != nil {
			return err
		}
	}
	return nil
}

func checkJSONDepth(data []byte, limit int) error {
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				i++
			}
		case c == '[' || c == '{':
			if depth++; depth > limit {
				return tooDeep(limit)
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return nil
}
