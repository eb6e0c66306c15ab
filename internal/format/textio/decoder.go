package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
)

// Decoder turns any text into valid UTF-8 whose lines end in a line feed. It
// never waits for more input than one character needs.
type Decoder struct {
	r    io.Reader
	warn func(string, ...fault.Remedy)
	Name string
	// Lenient marks the bytes that are not text and goes on, for a reader that skips bad rows.
	Lenient bool

	charset  charset
	buffer   []byte
	partial  []byte // the start of a character that the last read cut
	ready    []byte
	afterCR  bool
	previous byte
	run      int // of bytes beyond ASCII
	line     int
	err      error
	reported bool
}

var (
	repair       = fault.Edit("repair the file")
	nameEncoding = fault.Pick(fault.Encoding, "name its encoding")
)

type charset int

const (
	undecided  charset = iota // only ASCII so far
	strictUTF8                // marked as UTF-8, or seen to be
	converted                 // turned into UTF-8 by a library decoder
	western                   // guessed to be Windows-1252
)

var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xef\xbb\xbf", "UTF-8", unicode.UTF8},
	{"\xff\xfe\x00\x00", "UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']`)

// EncodingNamed gives nil for an unknown name.
func EncodingNamed(name string) encoding.Encoding {
	name = strings.ToLower(name)
	aliases := strings.NewReplacer("utf-8-sig", "utf-8", "latin-", "latin", "macroman", "macintosh", "mac-roman", "macintosh", "cp932", "shift_jis", "cp936", "gbk")
	for _, spelling := range []string{aliases.Replace(name), strings.Replace(name, "utf", "utf-", 1)} {
		if found, err := htmlindex.Get(spelling); err == nil {
			return found
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found
		}
	}
	return nil
}

// NewDecoder goes by a byte-order mark, then by the given name of an encoding, then by the text.
func NewDecoder(r *bufio.Reader, given string, warn func(string, ...fault.Remedy)) (*Decoder, error) {
	d := &Decoder{r: r, warn: warn, Name: "UTF-8", line: 1, buffer: make([]byte, 64<<10)}
	for _, bom := range byteOrderMarks {
		if StartsWith(r, bom.mark) {
			for StartsWith(r, bom.mark) {
				_, _ = r.Discard(len(bom.mark)) // just seen in the buffer
			}
			return d.use(bom.encoding, bom.name+" with a byte-order mark"), nil
		}
	}
	if given != "" {
		return d.use(EncodingNamed(given), given+", as given"), nil
	}
	head, _ := r.Peek(min(r.Buffered(), bounds.Opening))
	if name := unmarkedUTF16(head); name != "" {
		return d.use(EncodingNamed(name), name), nil
	}
	if match := declaredEncoding.FindSubmatch(head); match != nil {
		name := string(match[1])
		declared := EncodingNamed(name)
		if declared == nil {
			return nil, fault.At(1, "the declared encoding %s is unknown", fault.Quote(name)).Try(fault.Pick(fault.Encoding, "name the right one"))
		}
		// Editors change the bytes and leave the declaration, and this one was legible as ASCII.
		if !strings.HasPrefix(strings.ToLower(name), "utf") {
			return d.use(declared, name+", as declared"), nil
		}
	}
	return d, nil
}

func (d *Decoder) use(e encoding.Encoding, name string) *Decoder {
	d.Name, d.charset = name, strictUTF8
	if e != unicode.UTF8 {
		d.r, d.charset = e.NewDecoder().Reader(d.r), converted
	}
	return d
}

// unmarkedUTF16 knows UTF-16 by the zero half of each delimiter and digit.
func unmarkedUTF16(head []byte) string {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch enough := max(2, len(head)/16); {
	case zeros[1] >= enough && zeros[1] > 8*zeros[0]:
		return "UTF-16LE"
	case zeros[0] >= enough && zeros[0] > 8*zeros[1]:
		return "UTF-16BE"
	}
	return ""
}

func (d *Decoder) Read(p []byte) (int, error) {
	for len(d.ready) == 0 {
		if d.err != nil {
			d.reported = true
			return 0, d.err
		}
		d.fill()
	}
	n := copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// Failure is the error, other than the end of input, that a reader has met.
func (d *Decoder) Failure() error {
	if !d.reported || errors.Is(d.err, io.EOF) {
		return nil
	}
	return d.err
}

func (d *Decoder) fill() {
	kept := copy(d.buffer, d.partial)
	n, err := d.r.Read(d.buffer[kept:])
	chunk := d.buffer[:kept+n]
	whole := len(chunk)
	if err == nil && d.charset != western {
		whole = wholeCharacters(chunk)
	}
	d.partial = append(d.partial[:0], chunk[whole:]...)
	text, problem := d.toUTF8(d.toLineFeeds(chunk[:whole]))
	if d.Lenient {
		text = bytes.ReplaceAll(text, []byte{0}, garbled)
	}
	if zero := bytes.IndexByte(text, 0); zero >= 0 {
		text, problem = text[:zero], fault.New("the file has zero bytes, so it is damaged or not text").Try(fault.Set(fault.Encoding, "utf-16le", "if it is UTF-16"))
	}
	d.ready = text
	d.line += bytes.Count(text, []byte{'\n'})
	switch {
	case problem != nil:
		d.err = fault.At(d.line, "%w", problem)
	case errors.Is(err, io.EOF):
		d.err = io.EOF
	case err != nil:
		d.err = fault.At(d.line, "%w", err)
	}
}

// wholeCharacters is the length of chunk without a last, unfinished character.
func wholeCharacters(chunk []byte) int {
	for i := len(chunk) - 1; i >= max(0, len(chunk)-utf8.UTFMax); i-- {
		if utf8.RuneStart(chunk[i]) {
			if !utf8.FullRune(chunk[i:]) {
				return i
			}
			break
		}
	}
	return len(chunk)
}

func (d *Decoder) toLineFeeds(chunk []byte) []byte {
	if !d.afterCR && bytes.IndexByte(chunk, '\r') < 0 {
		return chunk
	}
	out := chunk[:0]
	for _, c := range chunk {
		switch {
		case c == '\r':
			out = append(out, '\n')
		case c != '\n' || !d.afterCR:
			out = append(out, c)
		}
		d.afterCR = c == '\r'
	}
	return out
}

// toUTF8 converts chunk, or as much of it as comes before a problem.
func (d *Decoder) toUTF8(chunk []byte) ([]byte, error) {
	if d.charset == converted {
		if bad := bytes.IndexRune(chunk, utf8.RuneError); bad >= 0 {
			return chunk[:bad], fault.New("the text is cut short or is not %s", d.Name).Try(nameEncoding)
		}
		return chunk, nil
	}
	if d.charset == western {
		return d.fromWestern(chunk)
	}
	if isASCII(chunk) {
		return chunk, nil
	}
	valid := len(chunk)
	if !utf8.Valid(chunk) {
		valid = bytes.IndexRune(chunk, utf8.RuneError)
	}
	if d.charset == undecided && utf8.RuneCount(chunk[:valid]) < valid {
		d.charset = strictUTF8
	}
	if valid == len(chunk) {
		return chunk, nil
	}
	if d.Lenient && (d.charset == strictUTF8 || d.line+bytes.Count(chunk[:valid], []byte{'\n'}) > 1 && !d.couldBeWestern(chunk)) {
		return bytes.ToValidUTF8(chunk, garbled), nil
	}
	if d.charset == strictUTF8 {
		return chunk[:valid], fault.New("byte 0x%02X is not UTF-8, unlike the text before it", chunk[valid]).Try(repair, nameEncoding)
	}
	d.charset, d.Name = western, "Windows-1252, since the file is not UTF-8"
	text, err := d.fromWestern(chunk)
	if err == nil {
		d.warn("the file is not UTF-8 and was read as Windows-1252", fault.Pick(fault.Encoding, "if labels look wrong, name its encoding"))
	}
	return text, err
}

func isASCII(text []byte) bool {
	var seen uint64
	for ; len(text) >= 8; text = text[8:] {
		seen |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		seen |= uint64(c)
	}
	return seen&0x8080808080808080 == 0
}

// couldBeWestern tries a chunk on a copy of the decoder.
func (d *Decoder) couldBeWestern(chunk []byte) bool {
	trial := *d
	_, err := trial.fromWestern(chunk)
	return err == nil
}

// garbled stands for bytes that are not text. Unicode keeps U+FFFF free for such uses.
var garbled = []byte("\uffff")

// IsGarbled says whether a lenient decoder has marked a part of the text.
func IsGarbled(text []byte) bool { return bytes.Contains(text, garbled) }

// fromWestern decodes Windows-1252. Western words have few accented letters in
// a row, so a long run of them is another script in another code page.
func (d *Decoder) fromWestern(chunk []byte) ([]byte, error) {
	const longestRun = 3
	out := make([]byte, 0, len(chunk)+len(chunk)/8)
	for i, c := range chunk {
		if _, size := utf8.DecodeRune(chunk[i:]); size > 1 && (c <= 0xc5 || c == 0xe2) {
			return out, fault.New("the text here is UTF-8, but some before it is not").Try(repair, nameEncoding)
		}
		r := charmap.Windows1252.DecodeByte(c)
		if c < utf8.RuneSelf {
			d.run = 0
		} else if c != d.previous {
			d.run++
		}
		if d.previous = c; d.run > longestRun || r == utf8.RuneError || 0x80 <= r && r < 0xa0 {
			return out, fault.New("the file is neither UTF-8 nor Windows-1252").Try(fault.Pick(fault.Encoding, "if it is text, name its encoding, such as windows-1251,"))
		}
		out = utf8.AppendRune(out, r)
	}
	return out, nil
}
