package piecewise

import (
	"slices"
	"unsafe"

	"github.com/oed/oed/internal/num/simd"
)

// mapGroups maps whole groups of 4 values, if a SIMD kernel can, and returns the
// rest. On this processor the kernel's plain load of a pointer is atomic.
func (t *Table) mapGroups(values []float64) []float64 {
	const group = 4
	for simd.Best() >= simd.AVX2 && len(values) >= group {
		if values = values[mapAVX2(values, (*byte)(unsafe.Pointer(&t.octaves))):]; len(values) < group {
			break
		}
		// Fit what is missing, and try again: a value must not depend on which
		// goroutine came first. Only a group that no fit can serve goes one by one.
		if slices.ContainsFunc(values[:group], func(v float64) bool { return t.fit(v) == nil }) {
			t.mapPlain(values[:group])
			values = values[group:]
		}
	}
	return values
}
