package follow

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// storedVersion is the first byte of a decision or a checkpoint. Fields may be added without raising it.
// It must rise if a commit changes what it makes of a decision, which would replay to other ids.
const storedVersion = 1

var (
	errDamaged = errors.New("the stored groups are damaged")
	errNewer   = errors.New("the stored groups are damaged or from a newer release")
)

// seal writes the version, a record as MessagePack, and a checksum.
func seal[T decisionRecord | checkpoint](record *T) []byte {
	body, err := codec.Encode(record)
	if err != nil {
		panic(fmt.Sprintf("follow: a record of plain values did not encode: %v", err))
	}
	data := append(append(make([]byte, 0, 1+len(body)+crc32.Size), storedVersion), body...)
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

func unseal[T decisionRecord | checkpoint](data []byte) (*T, error) {
	end := len(data) - crc32.Size
	switch {
	case end < 1 || binary.LittleEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]):
		return nil, errDamaged
	case data[0] != storedVersion:
		return nil, errNewer
	}
	record, err := codec.Decode[T](data[1:end])
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return record, nil
}

// packNodes appends rising nodes that lie above floor, as varints of the gaps, and then a zero.
func packNodes(data []byte, nodes []int32, floor int32) []byte {
	for _, v := range nodes {
		data, floor = binary.AppendUvarint(data, uint64(v-floor)), v
	}
	return append(data, 0)
}

// unpackNodes appends to nodes what packNodes wrote, and returns the data after it. Nodes must be below count.
func unpackNodes(nodes []int32, data []byte, floor int32, count int) ([]int32, []byte, error) {
	for {
		gap, width := binary.Uvarint(data)
		if width <= 0 || gap >= uint64(count-int(floor)) {
			return nil, nil, errDamaged
		}
		data = data[width:]
		if gap == 0 {
			return nodes, data, nil
		}
		floor += int32(gap)
		nodes = append(nodes, floor)
	}
}

// storedOptions fixes the names under which [Options] are stored.
type storedOptions struct {
	Objective  string  `msgpack:"objective,omitempty"`
	Resolution float64 `msgpack:"resolution,omitempty"`
	Seed       uint64  `msgpack:"seed,omitempty"`
	Effort     float64 `msgpack:"effort,omitempty"`
	MinK       int     `msgpack:"min_k,omitempty"`
	MaxK       int     `msgpack:"max_k,omitempty"`
	Containing string  `msgpack:"containing,omitempty"`
	Off        bool    `msgpack:"off,omitempty"`
	Fixed      bool    `msgpack:"fixed,omitempty"`
}

func storeOptions(o Options) *storedOptions {
	d := o.Divide
	return &storedOptions{d.Objective, d.Resolution, d.Seed, d.Effort, o.MinK, o.MaxK, o.Containing, o.Off, o.Fixed}
}

func (s *storedOptions) restore() Options {
	params := divide.Params{Objective: s.Objective, Resolution: s.Resolution, Seed: s.Seed, Effort: s.Effort}
	return Options{Divide: params, MinK: s.MinK, MaxK: s.MaxK, Containing: s.Containing, Off: s.Off, Fixed: s.Fixed}
}

// storedCriterion does the same for a [divide.Criterion].
type storedCriterion struct {
	Objective  string  `msgpack:"objective"`
	Resolution float64 `msgpack:"resolution"`
	Roots      uint8   `msgpack:"roots,omitempty"`
}

func storeCriterion(c divide.Criterion) *storedCriterion {
	return &storedCriterion{c.Objective, c.Resolution, uint8(c.Roots)}
}

// valid allows the criterion of a tracker that has never divided its graph.
func (s *storedCriterion) valid() bool {
	return s != nil && (*s == storedCriterion{} || s.Resolution > 0 && !math.IsInf(s.Resolution, 0))
}

func (s *storedCriterion) restore() divide.Criterion {
	return divide.Criterion{Objective: s.Objective, Resolution: s.Resolution, Roots: int(s.Roots)}
}
