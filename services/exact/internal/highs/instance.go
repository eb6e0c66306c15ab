package highs

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

// instance is one copy of HiGHS with its own memory, for one solve. It frees
// nothing until it is closed. After the first error every call does nothing.
type instance struct {
	ctx      context.Context
	exports  map[string]string
	module   api.Module
	memory   api.Memory
	reserved reserved
	born     time.Time
	input    []byte // what is left to read of inputName
	highs    uint64 // the C API's handle
	err      error
}

func (p *program) instantiate(ctx context.Context, maxMemory int64) (*instance, error) {
	memory, err := reserve(int(min(max(maxMemory, MinMemory), math.MaxInt32)))
	if err != nil {
		return nil, fmt.Errorf("reserve memory for HiGHS: %w", err)
	}
	in := &instance{exports: p.names.exports, reserved: memory, born: time.Now()}
	in.ctx = context.WithValue(experimental.WithMemoryAllocator(ctx, memory), instanceKey{}, in)
	if in.module, err = p.runtime.InstantiateModule(in.ctx, p.module, wazero.NewModuleConfig().WithName("")); err != nil {
		memory.release()
		return nil, fmt.Errorf("start HiGHS: %w", err)
	}
	in.memory = in.module.Memory()
	in.call(constructor)
	in.highs = in.call("Highs_create")
	return in, nil
}

func (in *instance) close() {
	_ = in.module.Close(in.ctx)
	in.reserved.release()
}

func (in *instance) call(name string, arguments ...uint64) uint64 {
	if in.err != nil {
		return 0
	}
	results, err := in.module.ExportedFunction(in.exports[name]).Call(in.ctx, arguments...)
	if err != nil {
		in.err = fmt.Errorf("%s: %w", name, err)
	}
	if len(results) == 0 {
		return 0
	}
	return results[0]
}

// must calls a function of the C API that takes the handle and returns a status.
func (in *instance) must(name string, arguments ...uint64) {
	const statusError = -1
	if api.DecodeI32(in.call(name, append([]uint64{in.highs}, arguments...)...)) == statusError {
		in.err = fmt.Errorf("%s reported an error", name)
	}
}

// allocate returns the address of new memory and a view of it, valid until the next call.
func (in *instance) allocate(size int) (address uint64, view []byte) {
	if size > len(in.reserved) && in.err == nil {
		in.err = errOutOfMemory
	}
	if address = uint64(uint32(in.call("malloc", uint64(size)+1))); in.err == nil {
		view, _ = in.memory.Read(uint32(address), uint32(size))
	}
	return address, view
}

// put copies numbers into the instance and returns their address.
func put[T byte | int32 | float64](in *instance, values []T) uint64 {
	address, view := in.allocate(binary.Size(values))
	if in.err == nil {
		_, in.err = binary.Encode(view, binary.LittleEndian, values)
	}
	return address
}

// get lets a call fill an array of count numbers, and returns them.
func get[T int32 | float64](in *instance, count int, fill func(address uint64)) []T {
	values := make([]T, count)
	address, _ := in.allocate(binary.Size(values))
	if fill(address); in.err == nil {
		view, _ := in.memory.Read(uint32(address), uint32(binary.Size(values)))
		_, in.err = binary.Decode(view, binary.LittleEndian, values)
	}
	return values
}

func (in *instance) text(s string) uint64 { return put(in, append([]byte(s), 0)) }

func (in *instance) setOption(name, value string) {
	if in.err != nil {
		return
	}
	if in.must("Highs_setStringOptionValue", in.text(name), in.text(value)); in.err != nil {
		in.err = fmt.Errorf("option %s = %s: %w", name, value, in.err)
	}
}

func info[T int32 | float64](in *instance, getter, name string) T {
	return get[T](in, 1, func(address uint64) { in.must(getter, in.text(name), address) })[0]
}
