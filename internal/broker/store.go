package broker

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gofrs/flock"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/wholefile"
)

// openStore claims a folder for this process, or makes a temporary one for "".
func openStore(dir string) (path string, release func(), err error) {
	if dir == "" {
		dir, err = os.MkdirTemp("", "linger-")
		return dir, func() { _ = os.RemoveAll(dir) }, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", nil, fmt.Errorf("making the store: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "linger.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return "", nil, fmt.Errorf("locking the store: %w", err)
	} else if !locked {
		return "", nil, fmt.Errorf("the store %s is in use by another linger serve: stop that one, or choose another --store", dir)
	}
	release = func() { _ = lock.Close() }
	_ = os.Remove(ballastPath(dir)) // a kill leaves it behind, and the start may need its room
	if err := checkFormat(dir); err != nil {
		release()
		return "", nil, err
	}
	return dir, release, nil
}

// checkFormat runs before NATS opens the store, so that a newer one is left untouched.
func checkFormat(dir string) error {
	path := filepath.Join(dir, "linger.format")
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(text) == 0 {
		return os.WriteFile(path, fmt.Appendln(nil, bus.Format), 0o600)
	} else if err != nil {
		return err
	}
	format, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil {
		return fmt.Errorf("%s holds no format version", path)
	}
	if format < bus.Format {
		// From here on the store holds what an older release would misread.
		return wholefile.Write(path, func(w io.Writer) error {
			_, err := fmt.Fprintln(w, bus.Format)
			return err
		})
	}
	return bus.CheckFormat("the store "+dir, format)
}
