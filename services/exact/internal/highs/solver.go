// Package highs solves mixed-integer programs with HiGHS, which it runs as
// WebAssembly under wazero: no cgo, and nothing to install beside the binary.
package highs

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/lingergraph/linger/services/exact/internal/highs/archive"
)

//go:embed bundle
var bundle embed.FS

// Errors that callers can match.
var (
	ErrUnavailable = errors.New("this binary was built without HiGHS")
	ErrClosed      = errors.New("the HiGHS solver is closed")
)

// closeGrace is how long Close waits, so that a cache file being written is not left half done.
const closeGrace = 500 * time.Millisecond

// Solver compiles HiGHS once, when first needed. It is safe for concurrent
// use: each solve runs on the caller's goroutine, in an instance of its own.
type Solver struct {
	archive archive.Archive
	life    context.Context
	end     context.CancelCauseFunc

	mu       sync.Mutex // orders enter and Close
	users    sync.WaitGroup
	released chan struct{}

	compileOnce sync.Once
	compiled    chan struct{}
	program     *program
	compileErr  error
}

// Open verifies the archive at a path, or the embedded one for "". It compiles nothing.
func Open(archivePath string) (*Solver, error) {
	a, err := load(archivePath)
	if err != nil {
		return nil, err
	}
	s := &Solver{archive: a, compiled: make(chan struct{}), released: make(chan struct{})}
	s.life, s.end = context.WithCancelCause(context.Background())
	return s, nil
}

func load(path string) (a archive.Archive, err error) {
	if path != "" {
		a, err = archive.Load(path)
	} else if packed, absent := bundle.ReadFile("bundle/" + archive.FileName); absent == nil {
		a, err = archive.Verify(packed)
	} else {
		return a, ErrUnavailable
	}
	if err != nil {
		return a, fmt.Errorf("HiGHS archive: %w", err)
	}
	return a, nil
}

// Ready starts the compilation if need be, and waits for it: some seconds the
// first time on a machine, and a fraction of one from the user's cache folder
// afterwards. A cancelled wait leaves the compilation running for the next caller.
func (s *Solver) Ready(ctx context.Context) error {
	if !s.enter() {
		return ErrClosed
	}
	defer s.users.Done()
	s.compileOnce.Do(func() {
		s.users.Go(func() {
			defer close(s.compiled)
			s.program, s.compileErr = compile(s.life, s.archive)
		})
	})
	select {
	case <-s.compiled:
	case <-s.life.Done():
	case <-ctx.Done():
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case s.life.Err() != nil:
		return ErrClosed
	}
	return s.compileErr
}

// Close ends the compilation and every solve with [ErrClosed], and frees the compiled code.
func (s *Solver) Close() {
	s.mu.Lock()
	if s.life.Err() == nil {
		s.end(ErrClosed)
		go func() {
			defer close(s.released)
			if s.users.Wait(); s.program != nil {
				s.program.close()
			}
		}()
	}
	s.mu.Unlock()
	select {
	case <-s.released:
	case <-time.After(closeGrace):
	}
}

// enter counts a user of the compiled code, unless the solver is closed.
func (s *Solver) enter() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.life.Err() != nil {
		return false
	}
	s.users.Add(1)
	return true
}
