package highs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tetratelabs/wazero/api"
)

const (
	pageBytes   = 1 << 16
	clockImport = "emscripten_get_now"
	// inputName is the only file that HiGHS can open. It lives in memory.
	inputName       = "model.lp"
	inputDescriptor = 3
	// illegalSeek is WASI's error number for a file that is a stream.
	illegalSeek = 70
)

var (
	errOutOfMemory = errors.New("out of memory")
	errOvertime    = errors.New("past the time limit")
)

// hostFunction finds its arguments on the stack and leaves its result at the bottom.
// To stop HiGHS it panics with an error, which wazero returns from the call.
type hostFunction func(in *instance, stack []uint64)

// hostFunctions are the imports with work to do. Any other (throw, abort, exit) is a failure.
var hostFunctions = map[string]hostFunction{
	clockImport: func(in *instance, stack []uint64) {
		stack[0] = api.EncodeF64(in.clock().Seconds() * 1000)
	},
	"emscripten_date_now": func(in *instance, stack []uint64) {
		stack[0] = api.EncodeF64(float64(in.born.Add(in.clock()).UnixMilli()))
	},
	"clock_time_get": func(in *instance, stack []uint64) {
		in.memory.WriteUint64Le(uint32(stack[2]), uint64(in.clock()))
		stack[0] = 0
	},
	"emscripten_resize_heap": (*instance).resizeHeap,
	"environ_sizes_get": func(in *instance, stack []uint64) {
		in.memory.WriteUint32Le(uint32(stack[0]), 0)
		in.memory.WriteUint32Le(uint32(stack[1]), 0)
		stack[0] = 0
	},
	"environ_get":     returns(0),
	"tzset_js":        func(*instance, []uint64) {},
	"syscall_openat":  returns(inputDescriptor),
	"syscall_fcntl64": returns(0),
	"syscall_ioctl":   returns(0),
	"fd_close":        returns(0),
	"fd_seek":         returns(illegalSeek),
	"fd_read": func(in *instance, stack []uint64) {
		in.transfer(stack, func(buffer []byte) int {
			n := copy(buffer, in.input)
			in.input = in.input[n:]
			return n
		})
	},
	"fd_write": func(in *instance, stack []uint64) {
		in.transfer(stack, func(discarded []byte) int { return len(discarded) })
	},
}

func returns(value uint64) hostFunction {
	return func(_ *instance, stack []uint64) { stack[0] = value }
}

type instanceKey struct{}

func (p *program) provideImports(ctx context.Context) error {
	imports := p.module.ImportedFunctions()
	moduleName, _, _ := imports[0].Import()
	host := p.runtime.NewHostModuleBuilder(moduleName)
	for _, definition := range imports {
		_, minified, _ := definition.Import()
		name := p.names.imports[minified]
		function, provided := hostFunctions[name]
		if !provided {
			function = func(*instance, []uint64) { panic(fmt.Errorf("HiGHS called %s", name)) }
		}
		call := func(ctx context.Context, stack []uint64) { function(ctx.Value(instanceKey{}).(*instance), stack) }
		host.NewFunctionBuilder().
			WithGoFunction(api.GoFunc(call), definition.ParamTypes(), definition.ResultTypes()).
			Export(minified)
	}
	_, err := host.Instantiate(ctx)
	return err
}

// clock is the instance's age. Checkpoints read it often, so this is where a solve is
// cancelled, and where Go's scheduler and collector can stop the thread.
func (in *instance) clock() time.Duration {
	if in.ctx.Err() != nil {
		panic(context.Cause(in.ctx))
	}
	return time.Since(in.born)
}

// resizeHeap grows the memory to the wanted size, or ends the solve at the cap.
func (in *instance) resizeHeap(stack []uint64) {
	wanted, size := int64(uint32(stack[0])), int64(in.memory.Size())
	if _, grown := in.memory.Grow(uint32((wanted - size + pageBytes - 1) / pageBytes)); !grown {
		panic(errOutOfMemory)
	}
	stack[0] = 1
}

// transfer serves WASI's fd_read or fd_write: descriptor, buffers, their number, where to put the total.
func (in *instance) transfer(stack []uint64, move func(buffer []byte) int) {
	total := 0
	for i := range uint32(stack[2]) {
		address, _ := in.memory.ReadUint32Le(uint32(stack[1]) + 8*i)
		length, _ := in.memory.ReadUint32Le(uint32(stack[1]) + 8*i + 4)
		buffer, _ := in.memory.Read(address, length)
		total += move(buffer)
	}
	in.memory.WriteUint32Le(uint32(stack[3]), uint32(total))
	stack[0] = 0
}
