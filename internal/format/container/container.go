// Package container takes the compression and the archives off a file.
package container

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// Step is one thing that was done to reach the content.
type Step struct{ What, Choice string }

// Content is the input once every container is off.
type Content struct {
	*bufio.Reader
	Name     string // in lower case, without the containers' extensions
	Packed   bool
	Workbook []byte // set instead of the reader for a spreadsheet
	Steps    []Step

	isNetworkName func(string) bool
	closers       []func()
}

// Close releases the decompressors.
func (c *Content) Close() {
	for _, release := range c.closers {
		release()
	}
}

// unreadable lists the marks of binary files that people may try, with the way out.
var unreadable = []struct{ magic, advice string }{
	{"\xfd7zXZ", "this is an xz file; unpack it first, as in: xz -dc FILE | linger analyze -"},
	{"7z\xbc\xaf", "this is a 7z archive; unpack it first"},
	{"Rar!\x1a", "this is a RAR archive; unpack it first"},
	{"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel workbook; save it as plain xlsx or as CSV"},
	{"PAR1\x15", "this is a Parquet file; save the edges as CSV"},
	{"\x93NUMPY", "this is a NumPy array; save it with numpy.savetxt"},
	{"MATLAB 5.0", "this is a MATLAB file; save the matrix as CSV or Matrix Market"},
	{"%PDF-", "this is a PDF document, not a network"},
}

// Unpack removes containers, known by their first bytes and not by name.
// A live input is not waited for. Of an archive's files, isNetworkName knows those named as networks are.
func Unpack(ctx context.Context, r io.Reader, name string, live bool, isNetworkName func(string) bool) (*Content, error) {
	c := &Content{Name: strings.ToLower(filepath.Base(name)), isNetworkName: isNetworkName}
	file := &cancellable{ctx: ctx, r: r}
	r = file
	for layer := 0; ; layer++ {
		c.Reader = bufio.NewReaderSize(r, 64<<10)
		if !live {
			_, _ = c.Peek(bounds.Opening) // a failure comes again with the next read
		}
		kind, err := containerOf(c.Reader)
		if err == nil && kind == "" {
			return c, nil
		}
		if err == nil && layer == bounds.Layers {
			err = fmt.Errorf("archives are nested more than %d deep; unpack the file first", bounds.Layers)
		}
		if err == nil {
			r, err = c.open(kind)
		}
		if err != nil {
			c.Close()
			return nil, err
		}
		if c.Workbook != nil {
			return c, nil
		}
		c.Steps = append(c.Steps, Step{"compression", kind})
		c.Packed = true
		r = &cancellable{ctx: ctx, r: &unpacked{r: r, kind: kind, file: file}}
	}
}

func containerOf(r *bufio.Reader) (string, error) {
	if _, err := r.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	for _, kind := range unreadable {
		if textio.StartsWith(r, kind.magic) {
			return "", errors.New(kind.advice)
		}
	}
	head, _ := r.Peek(r.Buffered())
	switch {
	case textio.StartsWith(r, "\x1f\x8b"):
		return "gzip", nil
	case textio.StartsWith(r, "PK\x03\x04"), textio.StartsWith(r, "PK\x05\x06"):
		return "zip", nil
	case textio.StartsWith(r, "\x28\xb5\x2f\xfd"):
		return "zstd", nil
	case len(head) >= 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		return "bzip2", nil
	case len(head) >= 512 && string(head[257:262]) == "ustar" && bytes.IndexByte(head[:257], 0) >= 0:
		return "tar", nil
	}
	return "", nil
}

func (c *Content) open(kind string) (io.Reader, error) {
	if extension := path.Ext(c.Name); slices.Contains([]string{".gz", ".gzip", ".bz2", ".zst"}, extension) {
		c.Name = strings.TrimSuffix(c.Name, extension)
	}
	switch kind {
	case "gzip":
		r, err := gzip.NewReader(c.Reader)
		if err != nil {
			return nil, damaged(kind, 0, err)
		}
		if path.Ext(c.Name) == "" && r.Name != "" {
			c.Name = strings.ToLower(path.Base(r.Name))
		}
		return r, nil
	case "zstd":
		r, err := zstd.NewReader(c.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
		if err != nil {
			return nil, damaged(kind, 0, err)
		}
		c.closers = append(c.closers, r.Close)
		return r, nil
	case "bzip2":
		return bzip2.NewReader(c.Reader), nil
	case "tar":
		return c.openTar()
	}
	return c.openZip()
}

func (c *Content) openZip() (io.Reader, error) {
	data, err := textio.ReadAtMost(c.Reader, bounds.InMemory, "a zip file")
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("zip", int64(len(data)), err)
	}
	var members []*zip.File
	var names []string
	for _, member := range archive.File {
		switch {
		case member.Name == "xl/workbook.xml":
			c.Workbook = data
			return nil, nil
		case member.Name == "content.xml" || member.Name == "xl/workbook.bin":
			return nil, errors.New("this spreadsheet is not in xlsx format; save it as xlsx or CSV")
		case !member.FileInfo().IsDir() && !isClutter(member.Name):
			members, names = append(members, member), append(names, member.Name)
		}
	}
	chosen := c.networkAmong(names)
	if chosen < 0 {
		return nil, fmt.Errorf("the zip holds %s (%s), not one network; unpack it and name the file to read",
			words.Count(len(names), "file"), fault.QuoteAll(names))
	}
	if members[chosen].Flags&1 != 0 {
		return nil, errors.New("the zip is protected by a password; unpack it first")
	}
	r, err := members[chosen].Open()
	if err != nil {
		return nil, damaged("zip", 0, err)
	}
	c.enter(names[chosen])
	return r, nil
}

// networkAmong picks the only file, or the only network beside its description.
func (c *Content) networkAmong(names []string) int {
	if len(names) == 1 {
		return 0
	}
	chosen := -1
	for i, name := range names {
		if extension := strings.ToLower(path.Ext(name)); extension == ".txt" {
			continue
		}
		if chosen >= 0 || !c.isNetworkName(strings.ToLower(path.Base(name))) {
			return -1
		}
		chosen = i
	}
	if chosen >= 0 && mayBeOfNodes(names[chosen], names) {
		return -1
	}
	return chosen
}

// mayBeOfNodes doubts a table beside a text of another name, which could as well be the edges.
func mayBeOfNodes(name string, names []string) bool {
	extension := path.Ext(name)
	return slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(extension)) &&
		!strings.Contains(strings.ToLower(path.Base(name)), "edge") && !slices.Contains(names, strings.TrimSuffix(name, extension)+".txt")
}

// isClutter knows the files that systems and publishers put beside the data.
func isClutter(name string) bool {
	base := strings.ToLower(path.Base(name))
	return strings.HasPrefix(name, "__MACOSX/") || base == "thumbs.db" ||
		items.HasAnyPrefix(base, ".", "readme", "license", "licence", "meta.", "ent.")
}

func (c *Content) enter(member string) {
	c.Name = strings.ToLower(path.Base(member))
	c.Steps = append(c.Steps, Step{"archive member", fault.Quote(member)})
}

func (c *Content) openTar() (io.Reader, error) {
	member := &tarMember{archive: tar.NewReader(c.Reader), rest: c.Reader}
	var err error
	if member.name, err = member.next(); err != nil {
		return nil, damaged("tar", 0, err)
	}
	c.enter(member.name)
	return member, nil
}

// tarMember reads an archive's one data file, and fails at its end if another follows.
type tarMember struct {
	archive *tar.Reader
	rest    io.Reader
	name    string
}

func (m *tarMember) next() (string, error) {
	for {
		header, err := m.archive.Next()
		if err != nil {
			return "", err
		}
		if header.Typeflag == tar.TypeReg && !isClutter(header.Name) {
			return header.Name, nil
		}
	}
}

func (m *tarMember) Read(p []byte) (int, error) {
	n, err := m.archive.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	other, err := m.next()
	if err == nil {
		return n, explained{fmt.Errorf("the archive holds both %s and %s; unpack it and name the file to read", fault.Quote(m.name), fault.Quote(other))}
	}
	if _, failure := io.Copy(io.Discard, m.rest); failure != nil {
		return n, failure
	}
	return n, err
}

// explained is an error that outer layers pass on as it is.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func damaged(kind string, offset int64, cause error) error {
	if errors.As(cause, new(explained)) {
		return cause
	}
	return explained{fmt.Errorf("the %s data is damaged or cut short after %d bytes (%w); get the file again", kind, offset, cause)}
}

// unpacked bounds a container's output and explains its failures.
type unpacked struct {
	r    io.Reader
	kind string
	file *cancellable
	size int64
	err  error
}

// Read fills p, so that the next layer can be told from its first block.
func (u *unpacked) Read(p []byte) (int, error) {
	filled := 0
	for filled < len(p) && u.err == nil {
		n, err := u.r.Read(p[filled:])
		filled += n
		u.size += int64(n)
		switch {
		case u.size > bounds.Unpacked(u.file.size):
			u.err = explained{fmt.Errorf("the file unpacks to more than the limit of %d MiB for its size; unpack it first", bounds.Unpacked(u.file.size)>>20)}
		case errors.Is(err, io.EOF):
			u.err = io.EOF
		case err != nil:
			u.err = damaged(u.kind, u.size, err)
		}
	}
	if filled > 0 {
		return filled, nil
	}
	return 0, u.err
}

// cancellable ends with its context. It repeats its first error, which a peek
// would otherwise swallow, and so reads a terminal no further than Ctrl-D.
type cancellable struct {
	ctx  context.Context
	size int64
	r    io.Reader
	err  error
}

func (c *cancellable) Read(p []byte) (int, error) {
	if c.err = cmp.Or(c.err, c.ctx.Err()); c.err != nil {
		return 0, c.err
	}
	n, err := c.r.Read(p)
	c.size, c.err = c.size+int64(n), err
	return n, err
}

// WithContext makes a reader that fails once ctx has ended.
func WithContext(ctx context.Context, r io.Reader) io.Reader { return &cancellable{ctx: ctx, r: r} }
