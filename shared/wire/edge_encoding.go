package wire

import (
	"encoding/json"
	"errors"

	"github.com/vmihailenco/msgpack/v5"
)

var errEdgeShape = errors.New("an edge must be [source, target], then optionally a weight, a time and an end")

// MarshalJSON writes the edge as an array.
func (e Edge) MarshalJSON() ([]byte, error) {
	source, _ := json.Marshal(e.Source)
	target, _ := json.Marshal(e.Target)
	weight, err := json.Marshal(e.Weight)
	if err != nil {
		return nil, err
	}
	at, _ := instant(e.Time).MarshalJSON()
	until, _ := instant(e.Until).MarshalJSON()
	return json.Marshal([]json.RawMessage{source, target, weight, at, until}[:e.fieldCount()])
}

// EncodeMsgpack writes the edge as an array.
func (e Edge) EncodeMsgpack(enc *msgpack.Encoder) error {
	count := e.fieldCount()
	err := errors.Join(enc.EncodeArrayLen(count), enc.EncodeString(e.Source), enc.EncodeString(e.Target))
	if err == nil && count > 2 {
		err = enc.Encode(e.Weight)
	}
	if err == nil && count > 3 {
		err = instant(e.Time).EncodeMsgpack(enc)
	}
	if err == nil && count > 4 {
		err = instant(e.Until).EncodeMsgpack(enc)
	}
	return err
}

func (e Edge) fieldCount() int {
	switch {
	case !e.Until.IsZero():
		return 5
	case !e.Time.IsZero():
		return 4
	case e.Weight != nil:
		return 3
	}
	return 2
}

// UnmarshalJSON reads an array of two to five values.
func (e *Edge) UnmarshalJSON(data []byte) error {
	fields := make([]json.RawMessage, 0, 4)
	if json.Unmarshal(data, &fields) != nil {
		return errEdgeShape
	}
	return e.read(len(fields), func(i int) (scalar, error) { return jsonScalar(fields[i]) })
}

// DecodeMsgpack reads an array of two to five values.
func (e *Edge) DecodeMsgpack(d *msgpack.Decoder) error {
	count, err := d.DecodeArrayLen()
	if err != nil {
		return errEdgeShape
	}
	return e.read(count, func(int) (scalar, error) { return msgpackScalar(d) })
}

func (e *Edge) read(count int, field func(i int) (scalar, error)) (err error) {
	if count < 2 || count > 5 {
		return errEdgeShape
	}
	var fields [5]scalar
	for i := range count {
		if fields[i], err = field(i); err != nil {
			return err
		}
	}
	if e.Source, err = fields[0].label(); err != nil {
		return err
	}
	if e.Target, err = fields[1].label(); err != nil {
		return err
	}
	if e.Weight, err = fields[2].weight(); err != nil {
		return err
	}
	if e.Time, err = fields[3].instant(); err != nil {
		return err
	}
	e.Until, err = fields[4].instant()
	return err
}
