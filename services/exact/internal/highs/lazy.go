package highs

import "sync"

// Lazy is a solver whose archive is not even read until it is wanted. It is safe for concurrent use.
type Lazy struct {
	archivePath string

	once   sync.Once
	solver *Solver
	err    error
}

// NewLazy takes the same path as [Open].
func NewLazy(archivePath string) *Lazy { return &Lazy{archivePath: archivePath} }

// Open returns the same solver, or error, every time.
func (l *Lazy) Open() (*Solver, error) {
	l.once.Do(func() { l.solver, l.err = Open(l.archivePath) })
	return l.solver, l.err
}

// Close closes the solver if it was opened, and else keeps it from opening.
func (l *Lazy) Close() {
	l.once.Do(func() { l.err = ErrClosed })
	if l.solver != nil {
		l.solver.Close()
	}
}
