package wire

import (
	"encoding/json"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// item is a pointer to what an update has lists of.
type item[T Edge | Label] interface {
	*T
	json.Unmarshaler
	msgpack.CustomDecoder
}

// list decodes one item at a time, so that an error names its item and a long
// list of rubbish is refused before room is made for it.
type list[T Edge | Label, P item[T]] struct {
	name  string
	items []T
	given bool
}

type (
	edgeList  = list[Edge, *Edge]
	labelList = list[Label, *Label]
)

func (l list[T, P]) IsZero() bool { return len(l.items) == 0 }

func (l list[T, P]) MarshalJSON() ([]byte, error) { return json.Marshal(l.items) }

func (l list[T, P]) EncodeMsgpack(e *msgpack.Encoder) error { return e.Encode(l.items) }

func (l *list[T, P]) UnmarshalJSON(data []byte) error {
	var items []json.RawMessage
	if json.Unmarshal(data, &items) != nil {
		return fmt.Errorf("%s must be a list", l.name)
	}
	return l.read(len(items), func(i int, item P) error { return item.UnmarshalJSON(items[i]) })
}

func (l *list[T, P]) DecodeMsgpack(d *msgpack.Decoder) error {
	count, err := d.DecodeArrayLen()
	if err != nil {
		return fmt.Errorf("%s must be a list", l.name)
	}
	return l.read(count, func(_ int, item P) error { return item.DecodeMsgpack(d) })
}

func (l *list[T, P]) read(count int, decode func(i int, item P) error) error {
	if l.given {
		return fmt.Errorf("%s is given twice", l.name)
	}
	if l.given = true; count > 0 {
		l.items = make([]T, 0, min(count, 1024))
	}
	for i := range count {
		var blank T
		l.items = append(l.items, blank)
		if err := decode(i, &l.items[i]); err != nil {
			return fmt.Errorf("%s[%d]: %w", l.name, i, err)
		}
	}
	return nil
}
