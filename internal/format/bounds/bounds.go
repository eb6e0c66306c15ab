// Package bounds holds the limits that keep a small or hostile file from taking all memory or time.
package bounds

// The limits. docs/formats.md lists them for users.
const (
	InMemory = 1 << 30   // bytes of a file that is held whole, or that a workbook unpacks to
	DOT      = 32 << 20  // bytes of DOT, whose syntax tree is held whole
	Window   = 128 << 20 // bytes that a decompressor may keep to refer back to
	Page     = 256 << 20 // bytes that one page of a Parquet file unpacks to
	Line     = 64 << 20  // bytes in a line, a quoted field or a token
	Label    = 64 << 10  // bytes in a label
	Sample   = 1 << 20   // bytes of a file's start that detection may look at
	Opening  = 1024      // bytes that hold the marks of any container or encoding
	Depth    = 100       // levels of nested lists, elements or subgraphs
	Layers   = 3         // containers inside containers
	Records  = 1 << 29   // edge records
	Unlisted = 1 << 20   // nodes or edges that a file implies without listing
)

// Unpacked is the most that so many bytes of a container may turn into.
func Unpacked(packed int64) int64 {
	const (
		most  = 8 << 30
		free  = 256 << 20
		ratio = 200 // bytes out for each byte in, beyond those that are free
	)
	return min(most, free+ratio*packed)
}
