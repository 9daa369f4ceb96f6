package sparse

import (
	"fmt"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

// Faces weigh the drops of a field from each cell to its neighbours. The weights of
// cell c for side j are Weights[Far[j]+c] and Weights[Near[j]+c].
type Faces struct {
	Shifts    []int // for each side, the step from a cell to its neighbour
	Weights   []float64
	Far, Near []int // Near has one more, for a side beyond which the field is 0
}

// Drops overwrites dst, whose columns are the cells from first on. Cell c of the
// field is u[origin+c]. Row j gets the drop across side j times its far weight, and
// a last row the sum of all drops times their near weights. The number of columns
// is a multiple of Run.
func (f *Faces) Drops(dst dense.Matrix, u []float64, origin, first int) {
	f.drops(simd.Best(), dst, u, origin, first)
}

func (f *Faces) drops(level simd.Level, dst dense.Matrix, u []float64, origin, first int) {
	sides, n, at := len(f.Shifts), dst.Cols, origin+first
	far, near := Terms{Data: f.Weights[first:], At: f.Far}, Terms{Data: f.Weights[first:], At: f.Near}
	fits := n > 0 && n%Run == 0 && dst.Rows == sides+1 && sides*dst.Stride+n <= len(dst.Data) &&
		len(f.Far) == sides && len(f.Near) == sides+1 && far.hold(n) && near.hold(n)
	for _, shift := range f.Shifts {
		fits = fits && at+min(shift, 0) >= 0 && at+max(shift, 0)+n <= len(u)
	}
	if !fits {
		panic(fmt.Sprintf("sparse: no %d×%d drops across %d sides from value %d of %d", dst.Rows, n, sides, at, len(u)))
	}
	dropsFor(level)(n, dst.Data, dst.Stride, u, at, f.Shifts, f.Weights[first:], f.Far, f.Near)
}

type dropsKernel func(n int, dst []float64, dstStride int, u []float64, at int, shifts []int, w []float64, farAt, nearAt []int)

func dropsPlain(n int, dst []float64, dstStride int, u []float64, at int, shifts []int, w []float64, farAt, nearAt []int) {
	here, sums := u[at:][:n], dst[len(shifts)*dstStride:][:n]
	for c, weight := range w[nearAt[len(shifts)]:][:n] {
		sums[c] = weight * here[c]
	}
	for j, shift := range shifts {
		row, far, near := dst[j*dstStride:][:n], w[farAt[j]:][:n], w[nearAt[j]:][:n]
		for c, there := range u[at+shift:][:n] {
			drop := here[c] - there
			row[c] = far[c] * drop
			sums[c] += near[c] * drop
		}
	}
}
