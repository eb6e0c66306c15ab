package container

import (
	"io"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/format/bounds"
)

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestUnpackedSizeIsBounded(t *testing.T) {
	n, err := io.Copy(io.Discard, &unpacked{r: endless{}, file: &cancellable{size: 1000}})
	if err == nil || !strings.Contains(err.Error(), "limit") || n > bounds.Unpacked(1000)+1<<20 {
		t.Fatalf("copied %d bytes: %v", n, err)
	}
}
