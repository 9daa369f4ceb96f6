package dense

import (
	"math"

	"github.com/oed/oed/internal/sys/seed"
)

// Orthonormalize makes the columns of q orthonormal, to rounding, whatever their
// condition. Columns [0, from) are so already, and stay. Each run of leading
// columns keeps its span, except that a column which depends on those before it
// becomes a new direction, the same in every run. q needs at least as many rows
// as columns. If it holds NaN or infinity, the result does too.
//
// The method is block Gram–Schmidt with Cholesky QR inside a block, repeated
// until a pass finds the block nearly orthonormal, which is usually the second.
func Orthonormalize(q Matrix, from int) {
	if q.Rows < q.Cols {
		mismatch("Orthonormalize", q)
	}
	step := evenStep(q.Cols-from, smallOrder, 24)
	var storage Matrix
	for ; from < q.Cols; from += step {
		to := min(from+step, q.Cols)
		storage.Resize(q.Rows, roundUp(to-from, 8))
		block := storage.ColRange(0, to-from)
		block.CopyFrom(q.ColRange(from, to))
		if !block.equilibrate() {
			return
		}
		extendBasis(q, from, block)
	}
}

// equilibrate scales the columns by powers of two, if their squares might
// overflow or vanish. It reports whether all entries are finite.
func (m Matrix) equilibrate() bool {
	tops := make([]magnitude, m.Cols)
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			tops[j] = max(tops[j], magnitudeOf(v))
		}
	}
	scales, needed := make([]float64, m.Cols), false
	for j, top := range tops {
		if !top.finite() {
			return false
		}
		scales[j] = top.unitScale()
		needed = needed || scales[j] > 0x1p100 || scales[j] < 0x1p-100
	}
	if needed {
		m.ScaleCols(scales)
	}
	return true
}

// extendBasis orthonormalizes block against the first columns of q, and stores
// it after them.
func extendBasis(q Matrix, first int, block Matrix) {
	// A pass gains some six digits of independence, or halves the block.
	const mostPasses = 12
	basis, width := q.ColRange(0, first), block.Cols
	overlap, gram := New(first, width), New(width, width)
	for pass := range mostPasses {
		Gemm(T, N, 1, basis, block, 0, overlap)
		Gemm(N, N, -1, basis, overlap, 1, block)
		Syrk(T, 1, block, 0, gram)
		lengths := squaredLengths(overlap, gram)
		if replaceDependent(block, gram, lengths, first, pass) {
			continue
		}
		settled := nearlyOrthonormal(gram, lengths)
		if !factorWell(gram) && width > 1 {
			extendBasis(q, first, block.ColRange(0, width/2))
			extendBasis(q, first+width/2, block.ColRange(width/2, width))
			return
		}
		SolveRight(T, gram, block)
		if settled {
			break
		}
	}
	q.ColRange(first, first+width).CopyFrom(block)
}

// squaredLengths returns those of the block's columns before the projection.
func squaredLengths(overlap, gram Matrix) []float64 {
	lengths := make([]float64, gram.Rows)
	for j := range lengths {
		lengths[j] = gram.At(j, j)
	}
	for i := range overlap.Rows {
		for j, v := range overlap.Row(i) {
			lengths[j] += v * v
		}
	}
	return lengths
}

// replaceDependent puts a random vector in each column of which the projection
// left only rounding, and reports whether there was one.
func replaceDependent(block, gram Matrix, lengths []float64, first, pass int) (found bool) {
	// Rounding can itself lie in the span, pass after pass, so the bar rises.
	rounding := math.Ldexp(2*epsilon, 3*pass)
	for j, length := range lengths {
		if gram.At(j, j) <= rounding*rounding*length {
			found = true
			random := seed.Stream(uint64(pass), "new direction", first+j)
			for i := range block.Rows {
				block.Set(i, j, random.Float64()-0.5)
			}
		}
	}
	return found
}

// nearlyOrthonormal reports whether the projected columns, scaled by their former
// lengths, are so close to orthonormal that Cholesky QR loses no accuracy.
func nearlyOrthonormal(gram Matrix, lengths []float64) bool {
	distance := 0.0
	for i := range gram.Rows {
		for j, v := range gram.Row(i)[:i] {
			distance += 2 * v * v / (lengths[i] * lengths[j])
		}
		lost := 1 - gram.At(i, i)/lengths[i]
		distance += lost * lost
	}
	return distance <= 0.5
}

// factorWell overwrites gram with its Cholesky factor, and reports whether every
// pivot stands well clear of rounding.
func factorWell(gram Matrix) bool {
	if Cholesky(gram) != nil {
		return false
	}
	for i := range gram.Rows {
		if row := gram.Row(i); row[i]*row[i] < 1e-13*Dot(row, row) {
			return false
		}
	}
	return true
}
