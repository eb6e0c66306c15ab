package search

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
)

// memory is what one version hands to the next. Its encoding is, with numbers as uvarints:
//
//	format, epoch, drift, n
//	the number of orders; for each its length and its nodes, in as few bits as n needs
//	a CRC-32 of all that
type memory struct {
	history
	nodes  int
	orders [][]int32
}

// memoryFormat is the only one read. Another gives a cold start, which costs only time.
const memoryFormat = 2

// Memory is what the next version's search starts from. Its size is linear in
// the number of nodes, however many versions came before.
func (r *Result) Memory() []byte {
	m := memory{history: r.history, nodes: r.g.Nodes(), orders: r.keptOrders()}
	for _, order := range m.orders {
		r.numbering.outward(order)
	}
	return m.encode()
}

// keptOrders chooses what to remember: the top peaks, the chains of the small
// sizes, and of the rest one at every [memoryStride], which stands in for the sizes around it.
func (r *Result) keptOrders() (orders [][]int32) {
	for _, k := range r.top(r.Curve().Peaks(), keptPeaks) {
		orders = append(orders, r.table.members(k))
	}
	chains, lengths := r.table.chains, map[*chain]int{}
	var kept []*chain
	keep := func(k int) (added int) {
		c := chains[k]
		if c == nil || k <= lengths[c] {
			return 0
		}
		if lengths[c] == 0 {
			kept = append(kept, c)
		}
		added, lengths[c] = k-lengths[c], k
		return added
	}
	small := 1
	for room := keptSmallNodes; room > 0 && small+1 < len(chains); room -= keep(small) {
		small++
	}
	for k := len(chains) - 1; k > small; k -= memoryStride(k, r.g.Nodes()) {
		keep(k)
	}
	for _, c := range kept {
		orders = append(orders, c.appendMembers(nil, lengths[c]))
	}
	return orders
}

func (m memory) encode() []byte {
	var data []byte
	for _, number := range []uint64{memoryFormat, m.epoch, m.drift, uint64(m.nodes)} {
		data = binary.AppendUvarint(data, number)
	}
	data = binary.AppendUvarint(data, uint64(len(m.orders)))
	width := bits.Len(uint(m.nodes))
	for _, order := range m.orders {
		data = binary.AppendUvarint(data, uint64(len(order)))
		pending, count := uint64(0), 0
		for _, v := range order {
			for pending, count = pending|uint64(v)<<count, count+width; count >= 8; count -= 8 {
				data, pending = append(data, byte(pending)), pending>>8
			}
		}
		if count > 0 {
			data = append(data, byte(pending))
		}
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

// decodeMemory reports false for anything but a whole memory of a graph of n nodes.
// It allocates in proportion to the bytes it is given.
func decodeMemory(data []byte, n int) (m memory, ok bool) {
	end := len(data) - crc32.Size
	if end <= 0 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return memory{}, false
	}
	r := reader{data: data[:end]}
	if r.number() != memoryFormat {
		return memory{}, false
	}
	m.epoch, m.drift, m.nodes = r.number(), r.number(), n
	if r.number() != uint64(n) {
		return memory{}, false
	}
	m.orders = make([][]int32, r.count(8))
	for i := range m.orders {
		m.orders[i] = r.order(max(1, bits.Len(uint(n))))
	}
	return m, !r.failed && len(r.data) == 0
}

// reader reads only zeros once it has failed.
type reader struct {
	data   []byte
	failed bool
}

func (r *reader) fail() { r.data, r.failed = nil, true }

func (r *reader) number() uint64 {
	number, length := binary.Uvarint(r.data)
	if length <= 0 {
		r.fail()
		return 0
	}
	r.data = r.data[length:]
	return number
}

// count reads how many items follow, each of at least this many bits.
func (r *reader) count(width int) int {
	count := r.number()
	if count > 8*uint64(len(r.data))/uint64(width) {
		r.fail()
		return 0
	}
	return int(count)
}

func (r *reader) bytes(count int) []byte {
	if count > len(r.data) {
		r.fail()
		return nil
	}
	taken := r.data[:count]
	r.data = r.data[count:]
	return taken
}

func (r *reader) order(width int) []int32 {
	order := make([]int32, r.count(width))
	raw := r.bytes((len(order)*width + 7) / 8)
	pending, count := uint64(0), 0
	for i := range order {
		for ; count < width; count += 8 {
			pending, raw = pending|uint64(raw[0])<<count, raw[1:]
		}
		order[i] = int32(pending & (1<<width - 1))
		pending, count = pending>>width, count-width
	}
	return order
}
