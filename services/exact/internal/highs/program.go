package highs

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/experimental"

	"github.com/lingergraph/linger/services/exact/internal/highs/archive"
)

// program is HiGHS compiled for this machine.
type program struct {
	cache   wazero.CompilationCache // nil without a cache folder
	runtime wazero.Runtime
	module  wazero.CompiledModule
	names   names
}

// names undoes the minification of the module's imports and exports.
type names struct {
	imports map[string]string // by minified name
	exports map[string]string // by real name
}

// constructor stands among the exports for the function that must be called first.
const constructor = "constructor"

// readNames can trust the script's layout, since the checksum pins it.
func readNames(script []byte) names {
	n := names{imports: map[string]string{}, exports: map[string]string{}}
	imports := regexp.MustCompile(`wasmImports=\{[^}]*\}`).Find(script)
	for _, match := range regexp.MustCompile(`(\w+):_+(\w+)`).FindAllSubmatch(imports, -1) {
		n.imports[string(match[1])] = string(match[2])
	}
	for _, match := range regexp.MustCompile(`Module\["_(\w+)"\]=wasmExports\["([^"]+)"\]`).FindAllSubmatch(script, -1) {
		n.exports[string(match[1])] = string(match[2])
	}
	n.exports[constructor] = string(regexp.MustCompile(`function initRuntime\(\)[^}]*?wasmExports\["([^"]+)"\]`).FindSubmatch(script)[1])
	return n
}

// compile uses the user's cache folder if it can, and does without if it cannot.
func compile(ctx context.Context, a archive.Archive) (*program, error) {
	wasm, err := a.Wasm()
	if err != nil {
		return nil, err
	}
	script, err := a.Script()
	if err != nil {
		return nil, err
	}
	names := readNames(script)
	for minified, name := range names.imports {
		if name == clockImport {
			wasm = addCheckpoints(wasm, minified)
		}
	}
	// wazero heeds cancellation only when it has several workers.
	ctx = experimental.WithCompilationWorkers(ctx, min(max(runtime.GOMAXPROCS(0), 2), 8))

	if folder, cache := openCache(); cache != nil {
		p := &program{cache: cache, names: names}
		if err := p.build(ctx, wasm); err == nil {
			return p, nil
		} else if ctx.Err() != nil {
			return nil, err
		}
		_ = os.RemoveAll(folder) // a damaged entry would otherwise slow every run
	}
	p := &program{names: names}
	if err := p.build(ctx, wasm); err != nil {
		return nil, fmt.Errorf("compile HiGHS: %w", err)
	}
	return p, nil
}

func openCache() (folder string, cache wazero.CompilationCache) {
	root, err := os.UserCacheDir()
	if err != nil {
		return "", nil
	}
	folder = filepath.Join(root, "linger", "highs")
	if cache, err = wazero.NewCompilationCacheWithDir(folder); err != nil {
		return "", nil
	}
	return folder, cache
}

func (p *program) build(ctx context.Context, wasm []byte) (err error) {
	config := wazero.NewRuntimeConfig()
	if p.cache != nil {
		config = config.WithCompilationCache(p.cache)
	}
	p.runtime = wazero.NewRuntimeWithConfig(ctx, config)
	if p.module, err = p.runtime.CompileModule(ctx, wasm); err == nil {
		err = p.provideImports(ctx)
	}
	if err != nil {
		p.close()
	}
	return err
}

func (p *program) close() {
	ctx := context.Background()
	_ = p.runtime.Close(ctx) // it holds memory only
	if p.cache != nil {
		_ = p.cache.Close(ctx)
	}
}
