package codec

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/vmihailenco/msgpack/v5"
)

// CheckRepeats refuses a message that gives a field twice, at any depth, since
// decoding lets the second replace the first. The message must be one that decodes.
func CheckRepeats(data []byte) error {
	if EncodingOf(data) == MessagePack {
		w := walker{rest: data, limit: len(data), uniqueKeys: true}
		return w.value(0)
	}
	var open []fieldSet // one for each object that has not closed
	var text []byte     // the latest string
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			start := i
			for i++; data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			text = data[start : i+1]
		case '{':
			open = append(open, fieldSet{})
		case '}':
			open = open[:len(open)-1]
		case ':':
			var name string
			_ = json.Unmarshal(text, &name) // valid, as the whole is
			if err := open[len(open)-1].add(name); err != nil {
				return err
			}
		}
	}
	return nil
}

// fieldSet ignores case, as the decoder of JSON does.
type fieldSet map[string]bool

func (s fieldSet) add(name string) error {
	folded := strings.ToLower(strings.ToUpper(name))
	if s[folded] {
		return fmt.Errorf("the field %.80q is given twice", name)
	}
	s[folded] = true
	return nil
}

// entries walks a map's keys and values.
func (w *walker) entries(count uint64, depth int) error {
	if !w.uniqueKeys {
		return w.values(2*count, depth)
	}
	seen := fieldSet{}
	for range count {
		key := w.rest
		if err := w.values(2, depth); err != nil {
			return err
		}
		var name string
		if msgpack.Unmarshal(key, &name) != nil {
			continue // not a field's name
		}
		if err := seen.add(name); err != nil {
			return err
		}
	}
	return nil
}
