package main

import (
	"runtime"
	"syscall"
)

// prepareHeap asks for huge pages in the memory that a large graph is about to take.
// Without them, page faults fill most of the time in which only one core has work.
//
// Many systems give them only on request, and Go makes none. So this marks a block
// that it never touches, and frees it for later allocations to be cut from.
func prepareHeap(edges int64) {
	const largeEdges, bytesPerEdge, mostBytes = 250_000, 256, 1<<31 - 1
	if edges < largeEdges {
		return
	}
	block := make([]byte, min(edges, mostBytes/bytesPerEdge)*bytesPerEdge)
	_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) // only advice
	runtime.GC()
}
