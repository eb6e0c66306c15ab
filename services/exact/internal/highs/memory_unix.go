//go:build unix

package highs

import "syscall"

// reserve maps memory outside Go's heap, so that release gives it back at once.
func reserve(size int) (reserved, error) {
	return syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
}

func (r reserved) release() { _ = syscall.Munmap(r) }
