// Package container takes the compression and the archives off a file.
package container

import (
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
	"github.com/lingergraph/linger/internal/format/textio"
)

// Step is one thing that was done to reach the content.
type Step struct{ What, Choice string }

// Content is the input once every container is off.
type Content struct {
	*bufio.Reader
	Name     string // in lower case, without the containers' extensions
	Packed   bool
	Workbook []byte // set instead of the reader for a spreadsheet
	Parquet  []byte // or for a Parquet file
	Nodes    []byte // the table of nodes that Netzschleuder packs beside the edges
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
	{"7z\xbc\xaf", "this is a 7z archive; unpack it first"},
	{"Rar!\x1a", "this is a RAR archive; unpack it first"},
	{"\xd0\xcf\x11\xe0", "this is an old or password-protected Excel workbook; save it as plain xlsx or as CSV"},
	{"ARROW1", "this is an Arrow or Feather file; save the edges as Parquet or CSV"},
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
		if kind == "Parquet" {
			if c.Parquet, err = textio.ReadAtMost(c.Reader, bounds.InMemory, "a Parquet file"); err == nil {
				return c, nil
			}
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
	case textio.StartsWith(r, "\xfd7zXZ\x00"):
		return "xz", nil
	case textio.StartsWith(r, "PAR1\x15"):
		return "Parquet", nil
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
	if extension := path.Ext(c.Name); slices.Contains([]string{".gz", ".gzip", ".bz2", ".zst", ".xz"}, extension) {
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
		r, err := zstd.NewReader(c.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(bounds.Window))
		if err != nil {
			return nil, damaged(kind, 0, err)
		}
		c.closers = append(c.closers, r.Close)
		return r, nil
	case "xz":
		return openXZ(c.Reader)
	case "bzip2":
		return bzip2.NewReader(c.Reader), nil
	case "tar":
		return c.openTar()
	}
	return c.openZip()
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
