package format

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/lingergraph/linger/internal/format/fault"
)

func TestEncodings(t *testing.T) {
	const text, want = "source,target\nZoë,José\n", "José~Zoë"
	in := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	russian := in(charmap.Windows1251, "a,b\nИван,Ольга\n")
	wide := in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text)
	check(t, []example{
		{name: "mark", text: "\ufeff" + text, want: want},
		{name: "UTF-16LE", text: wide, want: want},
		{name: "UTF-16BE", text: in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text), want: want},
		{name: "UTF-16 without a mark", text: wide[2:], want: want},
		{name: "UTF-16 cut", text: wide[:len(wide)-3], fails: "line 2…cut short"},
		{name: "Windows-1252", text: in(charmap.Windows1252, text), want: want, says: "--encoding"},
		{name: "Windows-1252 far down", text: strings.Repeat("a,b\n", 300_000) + "b,Zo\xeb\n", says: "Windows-1252"},
		{name: "Cyrillic", text: russian, fails: "line 2…--encoding"},
		{name: "Cyrillic by flag", text: russian, options: Options{Encoding: "cp1251"}, want: "a~b | Иван~Ольга"},
		{name: "Japanese by flag", text: in(japanese.ShiftJIS, "表,能\n"), options: Options{Encoding: "shift_jis"}, want: "能~表"},
		{name: "stray byte", text: text + "Zo\xeb,bo\n", fails: "line 3…0xEB"},
		{name: "declared", want: want,
			text: in(charmap.ISO8859_2, `<?xml version="1.0" encoding="ISO-8859-2"?><gexf><graph><edges><edge source="Zoë" target="José"/></edges></graph></gexf>`)},
		{name: "zero bytes", text: "a b\nb c\n\x00\x00\x00\x00", fails: "line 3…zero bytes"},
		{name: "unknown name", text: text, options: Options{Encoding: "klingon"}, fails: "--encoding"},
	})
}

func TestContainers(t *testing.T) {
	const text = "ann bo\nbo cy\ncy ann\n"
	packed := gzipped(lines(5000, func(i int) string { return strings.Repeat("a", 1+i%97) + " b" }))
	flipped := []byte(gzipped(`{"links": [["a", "b"]]}`))
	flipped[len(flipped)-6] ^= 1
	encoder, _ := zstd.NewWriter(nil)
	defer encoder.Close()
	check(t, []example{
		{name: "gzip under another name", file: "x.csv", text: gzipped(text), want: trio},
		{name: "gzip in parts", text: gzipped(text[:7]) + gzipped(text[7:]), want: trio},
		{name: "name inside gzip", file: "x.SIF.gz", text: gzipped("a likes b\n"), want: "a~b"},
		{name: "zstd", text: string(encoder.EncodeAll([]byte(text), nil)), want: trio},
		{name: "zip from a Mac", text: zipped("d/", "", "d/x.txt", text, "__MACOSX/d/._x.txt", "?", "d/README", "?"), want: trio},
		{name: "zip with a description", text: zipped("x.txt", "About this", "x.csv", text), want: trio},
		{name: "zip of two", text: zipped("a.csv", text, "b.csv", text), fails: `"a.csv", "b.csv"…unpack`},
		{name: "KONECT's archive", text: gzipped(tarred("x/README.x", "?", "x/out.x", "% sym\n1 2\n", "x/meta.x", "?")), want: "1~2"},
		{name: "tar of two", text: gzipped(tarred("a", text, "b", text)), fails: `"a" and "b"`},
		{name: "gzip cut", text: packed[:len(packed)/2], fails: "line …gzip…cut short after"},
		{name: "gzip without its end", text: packed[:len(packed)-4], fails: "gzip…cut short"},
		{name: "gzip checksum", text: string(flipped), fails: "checksum"},
		{name: "zip cut", text: zipped("a", text)[:60], fails: "zip…cut short"},
		{name: "nested", text: gzipped(gzipped(gzipped(gzipped(text)))), fails: "nested"},
		{name: "7z", text: "7z\xbc\xaf", fails: "unpack it"},
		{name: "xls", text: "\xd0\xcf\x11\xe0", fails: "Excel"},
	})
}

// endless repeats one byte.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(e)}, len(p))), nil
}

func TestEndlessLineIsBounded(t *testing.T) {
	_, err := Read(t.Context(), io.MultiReader(strings.NewReader("a b\nb "), endless('c')), "-", Options{})
	if err == nil || !strings.Contains(err.Error(), "line 2: the line is longer") {
		t.Fatal(err)
	}
}

func TestReadReturnsWhenCancelledOnASilentPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer w.Close()
	go func() {
		_, _ = w.Write([]byte("a b\n"))
		cancel()
	}()
	if _, err := Read(ctx, r, "-", Options{}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func isOptionError(err error) bool {
	_, is := errors.AsType[*fault.OptionError](err)
	return is
}

func TestWrongOptionsAreToldFromWrongFiles(t *testing.T) {
	for _, o := range []Options{{Format: "png"}, {Delimiter: "many"}, {Header: "maybe"}, {Decimal: "x"}, {Encoding: "x"}, columns("source")} {
		if _, err := Read(t.Context(), strings.NewReader("a b\n"), "-", o); !isOptionError(err) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	if _, err := Read(t.Context(), strings.NewReader("a b\nc\n"), "-", Options{}); err == nil || isOptionError(err) {
		t.Errorf("a short row: %v", err)
	}
}
