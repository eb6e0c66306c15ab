package highs

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// reserve allocates outside Go's heap, so that release gives the memory back at once.
func reserve(size int) (reserved, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size), nil
}

func (r reserved) release() {
	_ = windows.VirtualFree(uintptr(unsafe.Pointer(&r[0])), 0, windows.MEM_RELEASE)
}
