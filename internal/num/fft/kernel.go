package fft

import "unsafe"

const (
	lanes   = 8         // transforms that run side by side
	element = 2 * lanes // values in an element
)

// A kernel makes one pass of butterflies of some radix r over a line.
//
// The line consists of blocks of count butterflies. Leg k of butterfly b lies
// k·leg values after element b of its block. A butterfly takes the discrete Fourier
// transform of its legs, and multiplies the outputs by twiddle factors, which are
// pairs (cos φ, sin φ) that stand for exp(−iφ). Its mate on the way back is its
// adjoint.
//
// The first pass along an axis has one block, and its inputs are the cells
// b + k·count, which lie stride values apart. The last pass has a count of 1,
// adjacent legs and no twiddle factors.
type kernel func(line, cells, factors []float64, leg, stride, count int, ahead *cursor)

// byRadix is nil at the radices that have no kernel.
type byRadix [17]kernel

// A kernelSet holds the kernels for one instruction set, in pairs of adjoints.
type kernelSet struct {
	fromReal, toReal byRadix // first pass: r real cells, turned by a quarter frequency
	expand, contract byRadix // first pass: r complex cells and r zeros give 2r legs
	split, merge     byRadix // middle passes

	leafForward, leafBackward byRadix // last pass

	// These make the last pass, multiply by the factors, and pass back. There
	// is a real factor for each element, or for each lane of each element.
	filter, filterLanes byRadix

	transpose func(dst []float64, dstLeg, dstStep int, src []float64, srcLeg, srcStep, count int)

	// single has the same passes on pairs of single-precision values, or is nil.
	single *kernelSet
	// In such a set, these convert count cells of 16 values, whose doubles lie stride
	// apart. The one raises each lane's peak to its largest square.
	round func(singles, doubles []float64, stride, count int, peaks *[element]float32)
	widen func(singles, doubles []float64, stride, count int, scale float64)
}

// transposePlain transposes count tiles of 8 × 8 values. The rows of a tile lie
// a leg apart, and the tiles a step.
func transposePlain(dst []float64, dstLeg, dstStep int, src []float64, srcLeg, srcStep, count int) {
	for tile := range count {
		to, from := dst[tile*dstStep:], src[tile*srcStep:]
		for i := range lanes {
			for j, v := range (*[lanes]float64)(from[i*srcLeg:]) {
				to[j*dstLeg+i] = v
			}
		}
	}
}

// A cursor tells the kernels what to fetch into the cache while they compute, so
// that waiting for memory overlaps with arithmetic. Each butterfly takes a burst
// of steps, and each step fetches a pair of cache lines. The addresses are only
// hints: nothing reads through them, and plain kernels ignore them.
type cursor struct {
	address, pair, step uintptr // in bytes
	left, burst         int     // in steps
}

// overElements returns a cursor over count elements that lie stride values apart.
func overElements(data []float64, stride, count, burst int) cursor {
	return cursor{address(data), 8 * lanes, 8 * uintptr(stride), count, burst}
}

// overReals is overElements for cells that have no imaginary part.
func overReals(data []float64, stride, count, burst int) cursor {
	return cursor{address(data), 8 * uintptr(stride), 16 * uintptr(stride), (count + 1) / 2, burst}
}

func address(data []float64) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }
