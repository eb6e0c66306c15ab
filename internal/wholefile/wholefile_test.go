package wholefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir, broken := t.TempDir(), errors.New("broken")
	path := filepath.Join(dir, "out.txt")
	write := func(size int, outcome error) error {
		return Write(path, func(w io.Writer) error {
			_, err := w.Write(make([]byte, size))
			return errors.Join(err, outcome)
		})
	}
	if err := write(3, nil); err != nil {
		t.Fatal(err)
	}
	if err := write(1<<20, broken); !errors.Is(err, broken) {
		t.Errorf("error %v", err)
	}
	kept, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); len(files) != 1 || len(kept) != 3 {
		t.Errorf("%d files, and %d bytes in the old one", len(files), len(kept))
	}
}
