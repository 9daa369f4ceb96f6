package sparse

import (
	"runtime"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/simd"
	"github.com/oed/oed/internal/sys/par"
)

// The rows of one task: enough to pay for handing it out, and few enough that
// its part of the result stays in the cache from one band to the next.
const minChunk, maxChunk = 128, 2048

// Apply overwrites dst with A·x.
func (a *CSR) Apply(dst, x *mat.Dense) {
	data, field := operator.Blocks(a, dst, x)
	a.apply(kernelsFor(simd.Best()), data, field)
}

// ApplyTranspose overwrites dst with Aᵀ·y.
func (a *CSR) ApplyTranspose(dst, y *mat.Dense) {
	data, field := operator.Blocks(a, y, dst)
	a.applyTranspose(kernelsFor(simd.Best()), field, data)
}

// apply shares out rows. How they are cut does not change any row's sum.
func (a *CSR) apply(set []kernels, dst, x dense.Matrix) {
	chunk := min(maxChunk, max(minChunk, a.rows/runtime.GOMAXPROCS(0)+1))
	par.Chunks(a.rows, chunk, func(lo, hi int) {
		part := dst.RowRange(lo, hi)
		wipe(part)
		for band := range a.bands {
			a.sweep(set, gathering, band, lo, part, x)
		}
	})
}

// applyTranspose shares out bands, which own disjoint rows of dst.
func (a *CSR) applyTranspose(set []kernels, dst, y dense.Matrix) {
	par.Do(a.bands, func(band int) {
		wipe(dst.RowRange(min(a.cols, band*a.bandWidth), min(a.cols, (band+1)*a.bandWidth)))
		a.sweep(set, scattering, band, 0, y, dst)
	})
}

// sweep runs kernels over one band of the rows from first on, which match the
// rows of data. It covers the blocks' columns with the widest kernels that fit.
func (a *CSR) sweep(set []kernels, way direction, band, first int, data, field dense.Matrix) {
	if data.Rows == 0 || field.Rows == 0 {
		return
	}
	cuts, col := a.cuts[first*(a.bands+1)+band:], 0
	for _, k := range set {
		for ; col+k.width <= data.Cols; col += k.width {
			k.run[way](data.Rows, cuts, a.bands+1, a.index, a.value, data.Data[col:], data.Stride, field.Data[col:], field.Stride)
		}
	}
}

func wipe(m dense.Matrix) {
	if m.Stride != m.Cols {
		m.Zero()
		return
	}
	clear(m.Data[:m.Rows*m.Cols])
}
