package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

// updateFields is an Update as it is written.
type updateFields struct {
	ID          Label     `json:"id,omitempty" msgpack:"id,omitempty"`
	Replace     bool      `json:"replace,omitempty" msgpack:"replace,omitempty"`
	Delete      bool      `json:"delete,omitempty" msgpack:"delete,omitempty"`
	Remove      edgeList  `json:"remove,omitzero" msgpack:"remove,omitempty"`
	RemoveNodes labelList `json:"remove_nodes,omitzero" msgpack:"remove_nodes,omitempty"`
	AddNodes    labelList `json:"add_nodes,omitzero" msgpack:"add_nodes,omitempty"`
	Set         edgeList  `json:"set,omitzero" msgpack:"set,omitempty"`
	Add         edgeList  `json:"add,omitzero" msgpack:"add,omitempty"`
	Time        instant   `json:"time,omitzero" msgpack:"time,omitempty"`
	Options     *Options  `json:"options,omitempty" msgpack:"options,omitempty"`
	Window      *Duration `json:"window,omitempty" msgpack:"window,omitempty"`
	Clock       instant   `json:"clock,omitzero" msgpack:"clock,omitempty"`
	Cursor      *Cursor   `json:"cursor,omitempty" msgpack:"cursor,omitempty"`
	// Table is last, so that an encoder's buffer need not grow again after it.
	Table *Table `json:"table,omitempty" msgpack:"table,omitempty"`
}

func (u Update) fields() updateFields {
	return updateFields{
		Label(u.ID), u.Replace, u.Delete, edgeList{name: "remove", items: u.Remove},
		labelList{name: "remove_nodes", items: relabel[Label](u.RemoveNodes)}, labelList{name: "add_nodes", items: relabel[Label](u.AddNodes)},
		edgeList{name: "set", items: u.Set}, edgeList{name: "add", items: u.Add}, instant(u.Time), u.Options, u.Window,
		instant(u.Clock), u.Cursor, u.Table,
	}
}

func (f *updateFields) update() Update {
	return Update{
		string(f.ID), f.Replace, f.Delete, f.Remove.items, relabel[string](f.RemoveNodes.items), relabel[string](f.AddNodes.items),
		f.Set.items, f.Add.items, f.Table, time.Time(f.Time), f.Options, f.Window, time.Time(f.Clock), f.Cursor,
	}
}

func relabel[To, From ~string](labels []From) []To {
	var converted []To
	for _, label := range labels {
		converted = append(converted, To(label))
	}
	return converted
}

// MarshalJSON writes the update as an object without its zero fields.
func (u Update) MarshalJSON() ([]byte, error) { return json.Marshal(u.fields()) }

// EncodeMsgpack writes the update as a map without its zero fields.
func (u Update) EncodeMsgpack(e *msgpack.Encoder) error { return e.Encode(u.fields()) }

// UnmarshalJSON refuses unknown fields, since a misspelt one would lose data in silence.
func (u *Update) UnmarshalJSON(data []byte) error {
	fields := Update{}.fields()
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&fields)
	*u = fields.update()
	return err
}

// DecodeMsgpack refuses unknown fields, as UnmarshalJSON does.
func (u *Update) DecodeMsgpack(d *msgpack.Decoder) error {
	fields := Update{}.fields()
	d.DisallowUnknownFields(true)
	err := d.Decode(&fields)
	*u = fields.update()
	return err
}

// packedTable is a Table in MessagePack, where numbers are packed little-endian.
type packedTable struct {
	Labels  []string `msgpack:"labels"`
	Ends    []byte   `msgpack:"ends"`
	Weights []byte   `msgpack:"weights,omitempty"`
	Times   []byte   `msgpack:"times,omitempty"`
}

// EncodeMsgpack writes the table with its numbers packed.
func (t *Table) EncodeMsgpack(e *msgpack.Encoder) error {
	return e.Encode(packedTable{t.Labels, pack(t.Ends), pack(t.Weights), pack(t.Times)})
}

// DecodeMsgpack reads a table with its numbers packed.
func (t *Table) DecodeMsgpack(d *msgpack.Decoder) error {
	var packed packedTable
	if err := d.Decode(&packed); err != nil {
		return err
	}
	t.Labels = packed.Labels
	return errors.Join(unpack(packed.Ends, &t.Ends), unpack(packed.Weights, &t.Weights), unpack(packed.Times, &t.Times))
}

type packable interface{ uint32 | float64 | int64 }

func pack[T packable](values []T) []byte {
	packed, _ := binary.Append(nil, binary.LittleEndian, values) // fails only on other types
	return packed
}

func unpack[T packable](packed []byte, values *[]T) error {
	size := binary.Size(T(0))
	if len(packed)%size != 0 {
		return errors.New("a packed column of the table ends inside a number")
	}
	if len(packed) == 0 {
		return nil
	}
	*values = make([]T, len(packed)/size)
	_, err := binary.Decode(packed, binary.LittleEndian, *values)
	return err
}
