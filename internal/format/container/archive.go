package container

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// This file finds the network in a zip or tar archive.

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
	if edges, nodes, found := netzschleuder(names); found {
		if c.Nodes, err = readMember(members[nodes], int64(len(data))); err != nil {
			return nil, err
		}
		chosen = edges
	}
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

// netzschleuder knows that catalogue's three tables: of the edges, the nodes and the graph's properties.
func netzschleuder(names []string) (edges, nodes int, found bool) {
	find := func(base string) int {
		return slices.IndexFunc(names, func(name string) bool { return path.Base(name) == base })
	}
	edges, nodes = find("edges.csv"), find("nodes.csv")
	return edges, nodes, len(names) == 3 && min(edges, nodes, find("gprops.csv")) >= 0
}

func readMember(member *zip.File, packed int64) ([]byte, error) {
	r, err := member.Open()
	if err != nil {
		return nil, damaged("zip", 0, err)
	}
	defer r.Close()
	data, err := textio.ReadAtMost(r, min(bounds.InMemory, bounds.Unpacked(packed)), "the table of nodes")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", fault.Quote(member.Name), err)
	}
	return data, nil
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
