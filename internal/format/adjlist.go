package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// NetworkX opens an adjacency list with the command, the time and the graph's name.
var networkXStamp = regexp.MustCompile(`^#.*\n# GMT .*\n#.*\n`)

func isAdjacencyList(s sample, named bool) bool {
	lines := s.contentLines(judgedRows)
	colons := len(lines) > 1 && all(lines, func(fields []string) bool { return strings.HasSuffix(fields[0], ":") })
	return (named || colons || networkXStamp.Match(s.head())) && !bytes.ContainsRune(s.head(), '{')
}

// readAdjacencyList reads lines of a node and its neighbours.
func readAdjacencyList(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	delimiter, _ := delimiterNamed(b.options.Delimiter) // checked with the other options
	split := splitter{dialect: detectDialect(in.sample().lines(), delimiter)}
	b.decide("delimiter", split.String())
	for in.scanContent("#%") {
		if err := split.next(in); err != nil {
			return err
		}
		fields := slices.DeleteFunc(split.fields, func(field []byte) bool { return len(field) == 0 })
		if len(fields) == 0 {
			continue
		}
		node := fields[0]
		if len(node) > 1 {
			node = bytes.TrimSuffix(node, []byte{':'})
		}
		if err := b.fanOut(node, fields[1:], in.line); err != nil {
			return err
		}
	}
	b.foldMirrors()
	return in.err
}

// fanOut adds a node and an edge to each of its neighbours.
func (b *builder) fanOut(node []byte, neighbours [][]byte, line int) error {
	source := b.node(node)
	for _, neighbour := range neighbours {
		if err := b.edge(source, b.node(neighbour), values{}, line); err != nil {
			return err
		}
	}
	return nil
}

// isLGL tells igraph's "# node" lines from comments by those nodes' turning up as neighbours.
func isLGL(s sample, named bool) bool {
	heads, neighbours := map[string]bool{}, []string{}
	in := sourceOf(first(s.lines(), 32<<10))
	for in.scanContent("") && !in.unended {
		switch fields := texts(appendWords(nil, in.text)); {
		case len(fields) == 2 && fields[0] == "#":
			heads[fields[1]] = true
		case len(heads) > 0 && (len(fields) == 1 || len(fields) == 2 && isNumber(fields[1])):
			neighbours = append(neighbours, fields[0])
		default:
			return false
		}
	}
	return len(heads) > 0 && named || len(heads) > 1 && slices.ContainsFunc(neighbours, func(label string) bool { return heads[label] })
}

// readLGL reads "# node", then a neighbour and perhaps a weight on each line.
func readLGL(b *builder, in *source) error {
	if err := b.refuseTimes(); err != nil {
		return err
	}
	var fields [][]byte
	var node uint32
	for in.scanContent("") {
		switch fields = appendWords(fields[:0], in.text); {
		case len(fields) == 2 && string(fields[0]) == "#":
			node = b.node(fields[1])
		case len(b.Labels) == 0 || len(fields) > 2 || string(fields[0]) == "#":
			return in.errorf(`%s is neither "# node" nor a neighbour after one, as LGL requires`, quote(in.text))
		default:
			if err := b.edge(node, b.node(fields[0]), values{weight: append(fields, nil)[1]}, in.line); err != nil {
				return err
			}
		}
	}
	return in.err
}
