package pipeline

import (
	"encoding/binary"
	"errors"

	"github.com/lingergraph/linger/internal/community"
)

// NodeList travels as varint gaps, which take about a byte each if it rises.
type NodeList []int32

// MarshalBinary implements [encoding.BinaryMarshaler].
func (l NodeList) MarshalBinary() ([]byte, error) {
	out := make([]byte, 0, len(l))
	previous := int32(0)
	for _, v := range l {
		out, previous = binary.AppendVarint(out, int64(v-previous)), v
	}
	return out, nil
}

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (l *NodeList) UnmarshalBinary(data []byte) error {
	*l = make(NodeList, 0, len(data))
	previous := int32(0)
	return eachVarint(data, func(gap int64) {
		previous += int32(gap)
		*l = append(*l, previous)
	})
}

// PackedCurve is a curve that travels as varint differences between neighbouring sizes.
type PackedCurve community.Curve

// Has reports whether size k has a set.
func (c PackedCurve) Has(k int) bool { return community.Curve(c).Has(k) }

// MarshalBinary implements [encoding.BinaryMarshaler].
func (c PackedCurve) MarshalBinary() ([]byte, error) {
	out := make([]byte, 0, 3*len(c))
	var previous community.Score
	for _, score := range c {
		out = binary.AppendVarint(out, score.Internal-previous.Internal)
		out = binary.AppendVarint(out, score.Cut-previous.Cut)
		previous = score
	}
	return out, nil
}

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (c *PackedCurve) UnmarshalBinary(data []byte) error {
	*c = make(PackedCurve, 0, len(data)/2)
	var score community.Score
	isCut := false
	return eachVarint(data, func(difference int64) {
		if isCut {
			score.Cut += difference
			*c = append(*c, score)
		} else {
			score.Internal += difference
		}
		isCut = !isCut
	})
}

func eachVarint(data []byte, each func(int64)) error {
	for len(data) > 0 {
		value, size := binary.Varint(data)
		if size <= 0 {
			return errors.New("a packed list is damaged")
		}
		each(value)
		data = data[size:]
	}
	return nil
}
