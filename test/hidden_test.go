package test

import (
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Go passes over a test file with an unmet build constraint in silence. This
// turns each into a skip, which `make test` lists and CI refuses.
func TestNoTestFileIsLeftOutOfThisBuild(t *testing.T) {
	// A pattern would not match a folder whose files are all left out, so the folders are named.
	args := append([]string{"list", "-e", "-f", `{{range .IgnoredGoFiles}}{{$.ImportPath}}/{{.}} {{end}}`}, testFolders(t)...)
	listing, err := exec.Command("go", args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range strings.Fields(string(listing)) {
		if strings.HasSuffix(file, "_test.go") {
			t.Run(strings.TrimPrefix(file, module), func(t *testing.T) { t.Skip("its build constraint is not met here") })
		}
	}
}

func testFolders(t *testing.T) (folders []string) {
	err := filepath.WalkDir("..", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if name := entry.Name(); name == "node_modules" || name == "testdata" || name == ".git" && entry.IsDir() {
			return filepath.SkipDir
		}
		if strings.HasSuffix(path, "_test.go") {
			folders = append(folders, filepath.Dir(path))
		}
		return nil
	})
	if err != nil || len(folders) == 0 {
		t.Fatalf("found %d test files: %v", len(folders), err)
	}
	return folders
}
