package search

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"strings"
)

// memory is what one version hands to the next. Its encoding is, with numbers as uvarints:
//
//	format, epoch, drift, n
//	n labels: bytes shared with the last label, length of the rest, the rest
//	n fingerprints of two bytes
//	the number of orders; for each its length and its nodes, in as few bits as n needs
//	a CRC-32 of all that
type memory struct {
	history
	labels []string
	orders [][]int32
}

const memoryFormat = 1

// Memory is what the next version's search starts from. Its size is linear in
// the number of nodes, however many versions came before.
func (r *Result) Memory() []byte {
	m := memory{history: r.history, labels: r.g.Labels(), orders: r.keptOrders()}
	for i, order := range m.orders {
		m.orders[i] = r.numbering.outward(order)
	}
	if m.prints == nil {
		m.prints = r.g.Fingerprints()
	}
	return m.encode()
}

// keptOrders chooses what to remember: the top peaks, the chains of the small
// sizes, and for the rest a schedule of about a dozen times the graph's nodes.
// Each band's chain stands in for the sizes around it.
func (r *Result) keptOrders() (orders [][]int32) {
	const keptPeaks, roomForSmall = 16, 1 << 16
	for _, k := range r.top(r.Curve().Peaks(), keptPeaks) {
		orders = append(orders, r.table.members(k))
	}
	chains, orderOf := r.table.chains, map[*chain]int{}
	keep := func(k int) (added int) {
		if chains[k] == nil {
			return 0
		}
		i, seen := orderOf[chains[k]]
		if !seen {
			i, orders = len(orders), append(orders, nil)
			orderOf[chains[k]] = i
		}
		if added = max(0, k-len(orders[i])); added > 0 {
			orders[i] = r.table.members(k)
		}
		return added
	}
	small := 1
	for room := roomForSmall; room > 0 && small+1 < len(chains); room -= keep(small) {
		small++
	}
	for k := len(chains) - 1; k > small; k -= memoryStride(k, r.g.Nodes()) {
		keep(k)
	}
	return orders
}

// memoryStride is the distance between remembered sizes near k. For a given
// total length, a square root loses least on average.
func memoryStride(k, n int) int { return 1 + min(k/8, int(math.Sqrt(float64(k)*float64(n)))/16) }

func (m memory) encode() []byte {
	var data []byte
	for _, number := range []uint64{memoryFormat, m.epoch, m.drift, uint64(len(m.labels))} {
		data = binary.AppendUvarint(data, number)
	}
	last := ""
	for _, label := range m.labels {
		shared := 0
		for shared < min(len(last), len(label), math.MaxInt8) && last[shared] == label[shared] {
			shared++
		}
		data = binary.AppendUvarint(append(data, byte(shared)), uint64(len(label)-shared))
		data, last = append(data, label[shared:]...), label
	}
	for _, fingerprint := range m.prints {
		data = binary.LittleEndian.AppendUint16(data, fingerprint)
	}
	data = binary.AppendUvarint(data, uint64(len(m.orders)))
	width := bits.Len(uint(len(m.labels)))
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

// decodeMemory reports false for anything but a whole memory of this format.
// It allocates in proportion to the bytes it is given.
func decodeMemory(data []byte) (m memory, ok bool) {
	end := len(data) - crc32.Size
	if end <= 0 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return memory{}, false
	}
	r := reader{data: data[:end]}
	if r.number() != memoryFormat {
		return memory{}, false
	}
	m.epoch, m.drift = r.number(), r.number()
	n := r.count(32)
	m.labels, m.prints = r.labels(n), make([]uint16, n)
	for v, raw := 0, r.bytes(2*n); len(raw) > 0; v, raw = v+1, raw[2:] {
		m.prints[v] = binary.LittleEndian.Uint16(raw)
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

func (r *reader) labels(n int) []string {
	labels := make([]string, n)
	var text strings.Builder // one allocation serves many labels
	last := ""
	for v := range labels {
		shared, start := r.number(), text.Len()
		if shared > uint64(min(len(last), math.MaxInt8)) {
			r.fail()
			break
		}
		text.WriteString(last[:shared])
		text.Write(r.bytes(r.count(8)))
		last = text.String()[start:]
		labels[v] = last
	}
	return labels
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
