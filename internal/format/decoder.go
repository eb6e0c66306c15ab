package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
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
)

// decoder turns any text into valid UTF-8 whose lines end in a line feed. It
// never waits for more input than one character needs.
type decoder struct {
	r    io.Reader
	b    *builder
	name string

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

func encodingNamed(name string) encoding.Encoding {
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

func newDecoder(r *bufio.Reader, b *builder) (*decoder, error) {
	d := &decoder{r: r, b: b, name: "UTF-8", line: 1, buffer: make([]byte, 64<<10)}
	for _, bom := range byteOrderMarks {
		if startsWith(r, bom.mark) {
			for startsWith(r, bom.mark) {
				_, _ = r.Discard(len(bom.mark)) // just seen in the buffer
			}
			return d.use(bom.encoding, bom.name+" with a byte-order mark"), nil
		}
	}
	if name := b.options.Encoding; name != "" {
		return d.use(encodingNamed(name), name+", from --encoding"), nil
	}
	head, _ := r.Peek(min(r.Buffered(), openingBytes))
	if name := unmarkedUTF16(head); name != "" {
		return d.use(encodingNamed(name), name), nil
	}
	if match := declaredEncoding.FindSubmatch(head); match != nil {
		name := string(match[1])
		declared := encodingNamed(name)
		if declared == nil {
			return nil, atLine(1, "the declared encoding %s is unknown; name the right one with --encoding", quote(name))
		}
		// Editors change the bytes and leave the declaration, and this one was legible as ASCII.
		if !strings.HasPrefix(strings.ToLower(name), "utf") {
			return d.use(declared, name+", as declared"), nil
		}
	}
	return d, nil
}

func (d *decoder) use(e encoding.Encoding, name string) *decoder {
	d.name, d.charset = name, strictUTF8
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

func (d *decoder) Read(p []byte) (int, error) {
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

// failure is the error, other than the end of input, that a reader has met.
func (d *decoder) failure() error {
	if !d.reported || errors.Is(d.err, io.EOF) {
		return nil
	}
	return d.err
}

func (d *decoder) fill() {
	kept := copy(d.buffer, d.partial)
	n, err := d.r.Read(d.buffer[kept:])
	chunk := d.buffer[:kept+n]
	whole := len(chunk)
	if err == nil && d.charset != western {
		whole = wholeCharacters(chunk)
	}
	d.partial = append(d.partial[:0], chunk[whole:]...)
	text, problem := d.toUTF8(d.toLineFeeds(chunk[:whole]))
	if zero := bytes.IndexByte(text, 0); zero >= 0 {
		text, problem = text[:zero], errors.New("the file has zero bytes, so it is damaged or not text; if it is UTF-16, pass --encoding utf-16le")
	}
	d.ready = text
	d.line += bytes.Count(text, []byte{'\n'})
	switch {
	case problem != nil:
		d.err = atLine(d.line, "%w", problem)
	case errors.Is(err, io.EOF):
		d.err = io.EOF
	case err != nil:
		d.err = atLine(d.line, "%w", err)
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

func (d *decoder) toLineFeeds(chunk []byte) []byte {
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
func (d *decoder) toUTF8(chunk []byte) ([]byte, error) {
	if d.charset == converted {
		if bad := bytes.IndexRune(chunk, utf8.RuneError); bad >= 0 {
			return chunk[:bad], fmt.Errorf("the text is cut short or is not %s; name its encoding with --encoding", d.name)
		}
		return chunk, nil
	}
	if d.charset == western {
		return d.fromWestern(chunk)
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
	if d.charset == strictUTF8 {
		return chunk[:valid], fmt.Errorf("byte 0x%02X is not UTF-8, unlike the text before it; repair the file, or name its encoding with --encoding", chunk[valid])
	}
	d.charset, d.name = western, "Windows-1252, since the file is not UTF-8"
	text, err := d.fromWestern(chunk)
	if err == nil {
		d.b.warn("the file is not UTF-8 and was read as Windows-1252; if labels look wrong, name its encoding with --encoding")
	}
	return text, err
}

// fromWestern decodes Windows-1252. Western words have few accented letters in
// a row, so a long run of them is another script in another code page.
func (d *decoder) fromWestern(chunk []byte) ([]byte, error) {
	const longestRun = 3
	out := make([]byte, 0, len(chunk)+len(chunk)/8)
	for i, c := range chunk {
		if _, size := utf8.DecodeRune(chunk[i:]); size > 1 && (c <= 0xc5 || c == 0xe2) {
			return out, errors.New("the text here is UTF-8, but some before it is not; repair the file, or name its encoding with --encoding")
		}
		r := charmap.Windows1252.DecodeByte(c)
		if c < utf8.RuneSelf {
			d.run = 0
		} else if c != d.previous {
			d.run++
		}
		if d.previous = c; d.run > longestRun || r == utf8.RuneError || 0x80 <= r && r < 0xa0 {
			return out, errors.New("the file is neither UTF-8 nor Windows-1252; if it is text, name its encoding, as in --encoding windows-1251")
		}
		out = utf8.AppendRune(out, r)
	}
	return out, nil
}
