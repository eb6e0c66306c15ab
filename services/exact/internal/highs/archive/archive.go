// Package archive verifies and unpacks the npm package that carries HiGHS as WebAssembly.
package archive

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"io"
	"os"
)

// The one release that Linger runs.
const (
	Package  = "highs@1.15.4"
	FileName = "highs-1.15.4.tgz"
	checksum = "vsC03XHDqWAVrEFUt22h8e4CDDMb+LAFa0bycjPUq2kadRigK5pNLVIlwspKvMxxVtrr4NAucZHP/CAgigxiDQ=="
)

// maxBytes is far above the archive's size. It keeps a wrong path from filling memory.
const maxBytes = 16 << 20

// Archive is the package's bytes, with the right SHA-512.
type Archive struct{ packed []byte }

// Verify checks the bytes of an archive.
func Verify(packed []byte) (Archive, error) {
	if sum := sha512.Sum512(packed); base64.StdEncoding.EncodeToString(sum[:]) != checksum {
		return Archive{}, fmt.Errorf("wrong SHA-512 checksum: it is not the file that `npm pack %s` writes", Package)
	}
	return Archive{packed}, nil
}

// Load reads and verifies a file.
func Load(path string) (Archive, error) {
	file, err := os.Open(path)
	if err != nil {
		return Archive{}, err
	}
	defer file.Close()
	packed, err := io.ReadAll(io.LimitReader(file, maxBytes))
	if err != nil {
		return Archive{}, err
	}
	a, err := Verify(packed)
	if err != nil {
		return Archive{}, fmt.Errorf("%s: %w", path, err)
	}
	return a, nil
}

// Wasm is the solver's binary, whose import and export names are minified.
func (a Archive) Wasm() ([]byte, error) { return a.read("package/build/highs.wasm") }

// Script is the JavaScript that gives those names their meaning.
func (a Archive) Script() ([]byte, error) { return a.read("package/build/highs.js") }

// Licence is the text that must accompany a binary that embeds the archive.
func (a Archive) Licence() ([]byte, error) { return a.read("package/LICENSE") }

func (a Archive) read(name string) ([]byte, error) {
	unzipped, err := gzip.NewReader(bytes.NewReader(a.packed))
	if err != nil {
		return nil, err
	}
	for files := tar.NewReader(unzipped); ; {
		header, err := files.Next()
		if err != nil {
			return nil, fmt.Errorf("find %s in %s: %w", name, FileName, err)
		}
		if header.Name == name {
			return io.ReadAll(files)
		}
	}
}
