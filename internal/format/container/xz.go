package container

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz"

	"github.com/lingergraph/linger/internal/format/bounds"
)

func openXZ(r *bufio.Reader) (io.Reader, error) {
	unpacker, err := xz.NewReader(&xzGuard{r: r})
	if err != nil {
		return nil, damaged("xz", 0, err)
	}
	return unpacker, nil
}

// xzGuard refuses two things that the library lets pass: a file that is cut between blocks, and a block
// that asks for a vast dictionary. It knows a block's header by its LZMA2 filter and its checksum.
type xzGuard struct {
	r       *bufio.Reader
	last    [2]byte // read, apart from padding; they end a whole stream as YZ
	checked int     // bytes ahead at which no such header starts
}

// longestBlockHeader is by the format's specification.
const longestBlockHeader = 1024

func (g *xzGuard) Read(p []byte) (int, error) {
	if g.checked == 0 {
		ahead, err := g.r.Peek(g.r.Size())
		if g.checked = len(ahead); err == nil {
			g.checked -= longestBlockHeader
		}
		for i := range g.checked {
			if asksTooMuch(ahead[i:]) {
				return 0, explained{fmt.Errorf("the xz file needs a dictionary above the limit of %d MiB; unpack it first", bounds.Window>>20)}
			}
		}
	}
	n, err := g.r.Read(p[:min(len(p), max(1, g.checked))])
	g.checked -= n
	if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 1 {
		g.last = [2]byte(data[len(data)-2:])
	} else if len(data) == 1 {
		g.last = [2]byte{g.last[1], data[0]}
	}
	if errors.Is(err, io.EOF) && string(g.last[:]) != "YZ" {
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}

// asksTooMuch says whether data starts with a block's header that does.
func asksTooMuch(data []byte) bool {
	const reservedFlags, lzma2 = 0x3f, 0x21
	size := 4 * int(data[0])
	if size == 0 || len(data) < size+4 || data[1]&reservedFlags != 0 {
		return false
	}
	rest := data[2:size]
	for range bits.OnesCount8(data[1]) { // the sizes, packed and unpacked
		_, n := binary.Uvarint(rest)
		rest = rest[max(0, n):]
	}
	filter, n := binary.Uvarint(rest)
	if rest = rest[max(0, n):]; filter != lzma2 || len(rest) < 2 {
		return false
	}
	_, n = binary.Uvarint(rest) // the size of its properties
	if rest = rest[max(0, n):]; len(rest) == 0 || crc32.ChecksumIEEE(data[:size]) != binary.LittleEndian.Uint32(data[size:]) {
		return false
	}
	code := min(int64(rest[0]), 40)
	return (2|code&1)<<(code/2+11) > bounds.Window
}
