package wire

import (
	"encoding/json"
	"errors"

	"github.com/vmihailenco/msgpack/v5"
)

var errEdgeShape = errors.New("an edge must be [source, target], then optionally a weight and a time")

// MarshalJSON writes the edge as an array.
func (e Edge) MarshalJSON() ([]byte, error) {
	source, _ := json.Marshal(e.Source)
	target, _ := json.Marshal(e.Target)
	weight, err := json.Marshal(e.Weight)
	if err != nil {
		return nil, err
	}
	at, _ := instant(e.Time).MarshalJSON()
	return json.Marshal([]json.RawMessage{source, target, weight, at}[:e.fieldCount()])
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
	return err
}

func (e Edge) fieldCount() int {
	switch {
	case !e.Time.IsZero():
		return 4
	case e.Weight != nil:
		return 3
	}
	return 2
}

// UnmarshalJSON reads an array of two to four values.
func (e *Edge) UnmarshalJSON(data []byte) error {
	fields := make([]json.RawMessage, 0, 4)
	if json.Unmarshal(data, &fields) != nil {
		return errEdgeShape
	}
	return e.read(len(fields), func(i int) (scalar, error) { return jsonScalar(fields[i]) })
}

// DecodeMsgpack reads an array of two to four values.
func (e *Edge) DecodeMsgpack(d *msgpack.Decoder) error {
	count, err := d.DecodeArrayLen()
	if err != nil {
		return errEdgeShape
	}
	return e.read(count, func(int) (scalar, error) { return msgpackScalar(d) })
}

func (e *Edge) read(count int, field func(i int) (scalar, error)) (err error) {
	if count < 2 || count > 4 {
		return errEdgeShape
	}
	var fields [4]scalar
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
	e.Time, err = fields[3].instant()
	return err
}
