// Package sparse multiplies sparse matrices by blocks of vectors, on SIMD kernels.
//
// A CSR never changes once it is built, so it is safe to share, and a selection
// of its rows shares its entries. Products use idle cores and give the same bits
// at any thread count. Shapes that do not fit are a programming error, and panic.
package sparse

import (
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

// CSR is a matrix in compressed sparse rows, and a prior.Operator.
//
// Its columns are cut into bands, narrow enough that the rows of a block that one
// band touches stay in the cache while all the matrix's rows pass over them.
type CSR struct {
	rows, cols       int
	bands, bandWidth int
	cuts             []int   // bands+1 for each row: where each band's entries start, then where the last ends
	index            []int32 // the column of each entry, ascending within a row
	value            []float64
}

// Dims returns the numbers of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.rows, a.cols }

// Row views the entries of row i, by ascending column. Do not change them.
func (a *CSR) Row(i int) (index []int32, value []float64) {
	cuts := a.cutsOf(i, i+1)
	lo, hi := cuts[0], cuts[a.bands]
	return a.index[lo:hi:hi], a.value[lo:hi:hi]
}

// Rows returns the matrix of the given rows, which may repeat. It is a *CSR, and
// no entry is copied.
func (a *CSR) Rows(rows []int) prior.Operator {
	view := *a
	view.rows = len(rows)
	if operator.Consecutive(rows) {
		view.cuts = a.cutsOf(rows[0], rows[0]+len(rows))
		return &view
	}
	view.cuts = make([]int, 0, len(rows)*(a.bands+1))
	for _, i := range rows {
		view.cuts = append(view.cuts, a.cutsOf(i, i+1)...)
	}
	return &view
}

// cutsOf views the cuts of rows [lo, hi).
func (a *CSR) cutsOf(lo, hi int) []int {
	return a.cuts[lo*(a.bands+1) : hi*(a.bands+1) : hi*(a.bands+1)]
}
