// Package xmlgraph reads GraphML, GEXF and XGMML.
package xmlgraph

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/textio"
)

// xmlWalker goes through a document element by element. It knows only the
// named entities of XML and HTML, and never reads a DTD or any other file.
type xmlWalker struct {
	decoder *xml.Decoder
	limit   textio.TokenLimit
	depth   int
}

func newXMLWalker(r io.Reader) *xmlWalker {
	w := &xmlWalker{limit: textio.TokenLimit{R: r}}
	w.decoder = xml.NewDecoder(&w.limit)
	w.decoder.Entity = xml.HTMLEntity
	w.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return w
}

// Check reports the first fault in an XML document.
func Check(r io.Reader) error { return newXMLWalker(r).children(nil) }

// HasRoot makes the test for a document whose top element has this name.
func HasRoot(name string) func(textio.Sample, bool) bool {
	return func(s textio.Sample, named bool) bool {
		if !bytes.HasPrefix(bytes.TrimSpace(s.Head()), []byte{'<'}) {
			return false
		}
		for w := newXMLWalker(bytes.NewReader(s.Text)); ; {
			token, err := w.decoder.RawToken()
			if err != nil {
				return named || bytes.Contains(s.Head(), []byte("<"+name+" ")) // so that the reader reports the fault
			}
			if root, found := token.(xml.StartElement); found {
				return root.Name.Local == name
			}
		}
	}
}

// element is a start tag.
type element struct {
	xml.StartElement
	line int
}

func (e element) is(name string) bool { return e.Name.Local == name }

func (e element) attr(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *xmlWalker) line() int {
	line, _ := w.decoder.InputPos()
	return line
}

// document calls root with the one top element, which must have this name.
func (w *xmlWalker) document(name string, root func(element) error) error {
	roots := 0
	err := w.walk(nil, func(e element) error {
		if roots++; !e.is(name) {
			return fault.At(e.line, "the document is <%s>, not <%s>", e.Name.Local, name).Try(fault.Unset(fault.Format, "to detect the format"))
		} else if roots > 1 {
			return fault.At(e.line, "%w", fault.ErrSecondGraph)
		}
		return root(e)
	})
	if err == nil && roots == 0 {
		return fault.At(w.line(), "the file has no <%s> element", name)
	}
	return err
}

// soleGraph calls member for the elements in the root's one graph, and for those beside it.
func (w *xmlWalker) soleGraph(root string, member func(element) error) error {
	graphs := 0
	return w.document(root, func(element) error {
		return w.children(func(e element) error {
			if !e.is("graph") {
				return member(e)
			}
			if graphs++; graphs > 1 {
				return fault.At(e.line, "%w", fault.ErrSecondGraph)
			}
			return w.children(member)
		})
	})
}

// children calls each for the elements in the current one, and passes over what each leaves unread.
func (w *xmlWalker) children(each func(element) error) error { return w.walk(nil, each) }

// content reads the current element's own text, and calls each, if any, for its children.
func (w *xmlWalker) content(each func(element) error) ([]byte, error) {
	var text []byte
	err := w.walk(&text, each)
	return bytes.TrimSpace(text), err
}

func (w *xmlWalker) walk(text *[]byte, each func(element) error) error {
	for level := w.depth; w.depth >= level; {
		w.limit.Taken = 0
		line := w.line()
		token, err := w.decoder.Token()
		if errors.Is(err, io.EOF) && level == 0 {
			return nil
		}
		if err != nil {
			return w.explain(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if w.depth++; w.depth > bounds.Depth {
				return fault.TooDeep(line)
			}
			if w.depth == level+1 && each != nil {
				err = each(element{token, line})
			}
		case xml.EndElement:
			w.depth--
		case xml.CharData:
			if w.depth == level && text != nil {
				if *text = append(*text, token...); len(*text) > bounds.Line {
					err = fault.At(line, "%w", fault.ErrLongValue)
				}
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *xmlWalker) explain(err error) error {
	line, column := w.decoder.InputPos()
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !isSyntax:
		return fault.At(line, "%w", err)
	case strings.Contains(syntax.Msg, "unexpected EOF"):
		return fault.At(line, "the XML ends at column %d before its elements close: the file is cut short; get it again", column)
	case strings.Contains(syntax.Msg, "entity"):
		return fault.At(line, "column %d: %s; write & as &amp;, and spell out entities from a DTD, which are never expanded", column, syntax.Msg)
	}
	return fault.At(line, "column %d: the XML is damaged: %s", column, syntax.Msg)
}
