package codec

import "bytes"

// Census is what a message holds, from which the cost of decoding it can be told beforehand.
type Census struct {
	// Values counts scalars, lists and maps. In JSON, commas and brackets inside strings count too.
	Values int64
	// Binary counts the bytes of MessagePack's bin values.
	Binary int64
}

// Count allocates nothing. Of a malformed message it counts what comes before the fault.
func Count(data []byte, depth int) Census {
	if EncodingOf(data) != MessagePack {
		return Census{Values: int64(1 + bytes.Count(data, []byte(",")) + bytes.Count(data, []byte("[")))}
	}
	w := walker{rest: data, limit: depth}
	_ = w.value(0) // decoding will say what is wrong
	w.census.Binary = min(w.census.Binary, int64(len(data)))
	return w.census
}
