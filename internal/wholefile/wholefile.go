// Package wholefile writes a file whole or not at all.
package wholefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write has fill write a new file, which takes path's place only if all goes
// well. A device or a pipe, which cannot be replaced, is written to directly.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		if cause, is := errors.AsType[*fs.PathError](err); is {
			err = cause.Err // its path is the temporary one
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func write(path string, fill func(io.Writer) error) error {
	mode := fs.FileMode(0o666)
	if existing, err := os.Stat(path); err == nil {
		if !existing.Mode().IsRegular() {
			return writeTo(path, os.O_WRONLY, 0, fill)
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
		mode = existing.Mode().Perm()
	}
	draft := filepath.Join(filepath.Dir(path), ".linger-"+rand.Text()[:12])
	defer os.Remove(draft)
	if err := writeTo(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, fill); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func writeTo(path string, flags int, mode fs.FileMode, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, flags, mode)
	if err != nil {
		return err
	}
	defer file.Close()
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if flags&os.O_CREATE != 0 {
		if err := file.Sync(); err != nil {
			return err
		}
	}
	return file.Close()
}
