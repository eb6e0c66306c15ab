package highs

import "github.com/tetratelabs/wazero/experimental"

// MinMemory is above the size that the module starts with.
const MinMemory = 32 << 20

// reserved is an instance's memory, set aside up to its cap and backed only as it
// is touched. wazero's own memory grows by copying, which cannot be preempted and
// holds up the whole process.
type reserved []byte

func (r reserved) Allocate(_, _ uint64) experimental.LinearMemory { return r }

func (r reserved) Reallocate(size uint64) []byte {
	if size > uint64(len(r)) {
		return nil
	}
	return r[:size]
}

// Free leaves the release to instance.close, which knows that nothing still runs.
func (r reserved) Free() {}
