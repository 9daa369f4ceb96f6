package physics

import (
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
)

// A mixer multiplies by the sensitivities of one tile after another. Its tables have a row
// for each lead, with a run of vectors for each partner.
type mixer struct {
	vectors dense.Matrix // a row for each cell
	sums    dense.Matrix // a row for each product
	mixed   dense.Matrix // a table whose leads are shapes
	entries dense.Matrix // of a run of cells
}

func (w *mixer) resize(t *tile, width int) {
	w.vectors.Resize(len(t.cells), width)
	w.sums.Resize(t.products(), width)
	w.mixed.Resize(t.leads.Cols, t.partners.Rows*width)
}

// eachRun visits the tile's entries for the cells from first on, a run at a time.
func (w *mixer) eachRun(t *tile, visit func(first int, entries dense.Matrix)) {
	w.entries.Resize(t.products(), sparse.Run)
	for first := 0; first < len(t.cells); first += sparse.Run {
		dense.Widen(w.entries.Data, t.entries[first*t.products():])
		visit(first, w.entries.ColRange(0, min(sparse.Run, len(t.cells)-first)))
	}
}

// eachLead visits the lead shapes, with the partners' shares in their products and the
// parts of sums and mixed that those connect.
func (w *mixer) eachLead(t *tile, visit func(shares, sums, mixed dense.Matrix)) {
	for l := range t.leads.Cols {
		sums := w.sums.RowRange(t.starts[l], t.starts[l+1])
		visit(t.partners.ColRange(0, sums.Rows), sums, dense.Shape(t.partners.Rows, sums.Cols, w.mixed.Row(l)))
	}
}

// measure adds the tile's product with the vectors to a table.
func (w *mixer) measure(table dense.Matrix, t *tile) {
	w.sums.Zero()
	w.eachRun(t, func(first int, entries dense.Matrix) {
		dense.Gemm(dense.N, dense.N, 1, entries, w.vectors.RowRange(first, first+entries.Cols), 1, w.sums)
	})
	w.eachLead(t, func(shares, sums, mixed dense.Matrix) { dense.Gemm(dense.N, dense.N, 1, shares, sums, 0, mixed) })
	dense.Gemm(dense.N, dense.N, 1, t.leads, w.mixed, 1, table)
}

// spread is the adjoint of measure. It overwrites the vectors.
func (w *mixer) spread(table dense.Matrix, t *tile) {
	dense.Gemm(dense.T, dense.N, 1, t.leads, table, 0, w.mixed)
	w.eachLead(t, func(shares, sums, mixed dense.Matrix) { dense.Gemm(dense.T, dense.N, 1, shares, mixed, 0, sums) })
	w.eachRun(t, func(first int, entries dense.Matrix) {
		dense.Gemm(dense.T, dense.N, 1, entries, w.sums, 0, w.vectors.RowRange(first, first+entries.Cols))
	})
}

// mark appends the owners of the tile's cells to a list, and makes a vector for each that
// is 1 on its cells.
func (w *mixer) mark(list []int32, t *tile, owners []int32) []int32 {
	for _, cell := range t.cells {
		if !slices.Contains(list, owners[cell]) {
			list = append(list, owners[cell])
		}
	}
	w.resize(t, len(list))
	clear(w.vectors.Data)
	for i, cell := range t.cells {
		w.vectors.Set(i, slices.Index(list, owners[cell]), 1)
	}
	return list
}
