package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lingergraph/linger/services/exact/internal/highs/archive"
)

func TestARightArchiveNeedsNoNpm(t *testing.T) {
	t.Setenv("PATH", "")
	a, err := ensure(t.Context(), filepath.Join("..", "bundle"))
	if err != nil {
		t.Fatalf("%v: run `make highs`", err)
	}
	if text, err := a.Licence(); err != nil || !strings.Contains(string(text), "HiGHS") {
		t.Errorf("licence %q, %v", text, err)
	}
}

func TestADamagedArchiveWithoutNpmNamesNpm(t *testing.T) {
	t.Setenv("PATH", "")
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, archive.FileName), []byte("cut short"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := ensure(t.Context(), folder); err == nil || !strings.Contains(err.Error(), "npm is not on the PATH") {
		t.Errorf("error %v", err)
	}
}
