package main

import (
	"os"
	"runtime/debug"
)

// collectSooner keeps a large analysis from taking twice the memory that it uses, unless GOGC
// says otherwise. Its heap is mostly arrays of numbers, so a collection costs little.
func collectSooner(edges int) {
	const largeEdges, garbagePercent = 100_000, 15
	if edges >= largeEdges && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbagePercent)
	}
}
