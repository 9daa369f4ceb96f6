package dense

import "github.com/oed/oed/internal/num/simd"

// A kernelSet is the kernels of one level, by the shapes they work in.
type kernelSet struct {
	level     simd.Level
	stripRows int // the most rows that strip takes
	tileCols  int // the columns of c that strip holds in registers
	dotRows   int // the most rows that dots takes
	turnRows  int // the most rows that transpose takes
	panelCols int // the columns of b that are packed at once, to stay in the second cache
}

var kernelSets = [...]kernelSet{
	{level: simd.Plain, stripRows: 4, tileCols: plainTile, dotRows: 2, turnRows: 8, panelCols: 96},
	{level: simd.AVX2, stripRows: 6, tileCols: 8, dotRows: 2, turnRows: 4, panelCols: panelFor(simd.SecondCache())},
	{level: simd.AVX512, stripRows: 8, tileCols: 24, dotRows: 4, turnRows: 8, panelCols: 240},
	{level: simd.NEON, stripRows: 6, tileCols: 8, dotRows: 4, turnRows: 8, panelCols: 144},
}

// panelFor returns the columns, in whole tiles, that fill a little over half of a second
// cache of so many bytes. They change no sum, so results do not depend on the cache.
func panelFor(cache int) int {
	const least, most = 72, 288
	return min(max(cache*9/16/(8*stripDepth)/8*8, least), most)
}

// kernels is the set in use. Only tests change it.
var kernels = kernelSets[simd.Best()]

// A task is one call of strip or dots: c ← alpha·a·b + beta·c, where a is
// rows × depth and b is depth × cols. A beta of 0 overwrites c. The rows of c
// are contiguous, and neither rows nor cols is 0.
type task struct {
	a, b, c           operand
	rows, cols, depth int
	alpha, beta       float64
	// solve, for strip, then divides c from the left by the lower triangle that
	// stands in the columns of a from depth on.
	solve bool
}

// share returns how many of the rows that are left a kernel should take next.
// Two middling calls keep more sums under way than a full one and a short one.
func share(left, most int) int {
	switch {
	case left <= most:
		return left
	case left < 2*most:
		return (left + 1) / 2
	}
	return most
}
