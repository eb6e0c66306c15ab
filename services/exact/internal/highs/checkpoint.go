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
	opAnd, opLoop               = 0x71, 0x03
)

// addCheckpoints makes the module read the host's clock at every 256th entry
// into a function or a loop. The passes of an innermost loop stay free of checks.
//
// Go cannot preempt compiled WebAssembly. While HiGHS goes without calling the
// host, for seconds in presolve and cut separation, it cannot be cancelled, and
// a garbage collection that waits for it holds up every other goroutine.
// wazero's own remedy, a check in every pass, slows solves severalfold.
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
			content = insertInBodies(section, checkpoint(counter, clock))
		}
		out = appendSized(append(out, id), content)
	}
	return out
}

// checkpoint is the code for: counter++; if counter&255 == 0 { clock() }.
func checkpoint(counter, clock uint64) []byte {
	get := append([]byte{opGlobalGet}, number(counter)...)
	return slices.Concat(
		get, []byte{opConst, 1, opAdd, opGlobalSet}, number(counter),
		get, []byte{opConst}, number(255), []byte{opAnd, opIsZero},
		[]byte{opIf, noResult, opCall}, number(clock), []byte{opDrop, opEnd},
	)
}

// insertInBodies puts code at the start of every function and before every loop.
func insertInBodies(section reader, code []byte) []byte {
	functions := section.number()
	out := number(functions)
	for range functions {
		whole := section.sized()
		body := reader{whole}
		for range body.number() {
			body.number()
			body.take(1)
		}
		edited := slices.Concat(whole[:len(whole)-len(body.rest)], code)
		for len(body.rest) > 0 {
			next := body.instruction()
			if next[0] == opLoop {
				edited = append(edited, code...)
			}
			edited = append(edited, next...)
		}
		out = appendSized(out, edited)
	}
	return out
}

// instruction takes an opcode with its immediates. It knows those that HiGHS uses.
func (r *reader) instruction() []byte {
	start, numbers := r.rest, 0
	switch op := r.take(1)[0]; {
	case op == 0x0e: // br_table
		numbers = int(r.number()) + 1
	case op == 0x11, op >= 0x28 && op <= 0x3e: // call_indirect, loads and stores
		numbers = 2
	case op >= 0x02 && op <= 0x04, op == 0x0c, op == 0x0d, op == opCall, // blocks and branches
		op >= 0x20 && op <= 0x26, op >= 0x3f && op <= 0x42: // variables, memory size, integers
		numbers = 1
	case op == 0x43: // f32.const
		r.take(4)
	case op == 0x44: // f64.const
		r.take(8)
	case op == 0xfc: // saturating conversions, then memory.copy and memory.fill
		numbers = map[uint64]int{10: 2, 11: 1}[r.number()]
	}
	for range numbers {
		r.take(1 + slices.IndexFunc(r.rest, func(b byte) bool { return b < 0x80 }))
	}
	return start[:len(start)-len(r.rest)]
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
