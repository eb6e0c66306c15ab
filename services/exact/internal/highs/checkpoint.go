package highs

import (
	"encoding/binary"
	"slices"
)

// The parts of the WebAssembly binary format that addCheckpoints needs.
const (
	preambleBytes = 8
	importSection = 2
	globalSection = 6
	codeSection   = 10

	typeI32, mutable, noResult = 0x7f, 0x01, 0x40

	opIf, opEnd, opCall, opDrop = 0x04, 0x0b, 0x10, 0x1a
	opGlobalGet, opGlobalSet    = 0x23, 0x24
	opConst, opIsZero, opAdd    = 0x41, 0x45, 0x6a
	opAnd                       = 0x71
)

// addCheckpoints makes the module read the host's clock at every 1,024th function call.
//
// Go cannot preempt compiled WebAssembly. While HiGHS goes without calling the
// host, for seconds in presolve and cut separation, it cannot be cancelled, and
// a garbage collection that waits for it holds up every other goroutine.
// wazero's own remedy, a check in every loop, slows solves severalfold.
//
// The module is the one that the checksum pins, so it is read without checks.
func addCheckpoints(wasm []byte, clockName string) []byte {
	var clock, counter uint64
	out := slices.Clone(wasm[:preambleBytes])
	for module := (reader{wasm[preambleBytes:]}); len(module.rest) > 0; {
		id := module.take(1)[0]
		content := module.sized()
		section := reader{content}
		switch id {
		case importSection: // all functions
			for index := range section.number() {
				if _, name := section.sized(), section.sized(); string(name) == clockName {
					clock = index
				}
				section.take(1)
				section.number()
			}
		case globalSection:
			counter = section.number()
			content = slices.Concat(number(counter+1), section.rest, []byte{typeI32, mutable, opConst, 0, opEnd})
		case codeSection:
			content = prefixBodies(section, checkpoint(counter, clock))
		}
		out = appendSized(append(out, id), content)
	}
	return out
}

// checkpoint is the code for: counter++; if counter&1023 == 0 { clock() }.
func checkpoint(counter, clock uint64) []byte {
	get := append([]byte{opGlobalGet}, number(counter)...)
	return slices.Concat(
		get, []byte{opConst, 1, opAdd, opGlobalSet}, number(counter),
		get, []byte{opConst}, number(1023), []byte{opAnd, opIsZero},
		[]byte{opIf, noResult, opCall}, number(clock), []byte{opDrop, opEnd},
	)
}

// prefixBodies puts code at the start of every function, after its locals.
func prefixBodies(section reader, code []byte) []byte {
	functions := section.number()
	out := number(functions)
	for range functions {
		whole := section.sized()
		body := reader{whole}
		for range body.number() {
			body.number()
			body.take(1)
		}
		out = appendSized(out, slices.Concat(whole[:len(whole)-len(body.rest)], code, body.rest))
	}
	return out
}

// number encodes in LEB128, which Go calls a varint.
func number(value uint64) []byte { return binary.AppendUvarint(nil, value) }

func appendSized(out, content []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(content))), content...)
}

type reader struct{ rest []byte }

func (r *reader) take(n int) (taken []byte) {
	taken, r.rest = r.rest[:n], r.rest[n:]
	return taken
}

func (r *reader) number() uint64 {
	value, length := binary.Uvarint(r.rest)
	r.take(length)
	return value
}

func (r *reader) sized() []byte { return r.take(int(r.number())) }
