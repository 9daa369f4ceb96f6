package surrogate

import (
	"fmt"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// A removal takes rows out of the base. That gives back the uncertainty along
// Ψσe, where e are the innovations: Ψ is the rows' columns of Φ, transposed and
// normalised so that ΨσΨᵀ = I.
type removal struct {
	rows        []int
	psi, signed dense.Matrix // Ψ and Ψσ
	logDet      float64      // what it adds to the factor's
	first       int          // the columns of Ψ before this one are zero

	precision dense.Matrix
}

// compute reports false if the rest of the base hardly identifies the drift.
func (r *removal) compute(h *neighbourhood, rows []int) bool {
	f := h.factor
	r.rows = rows
	r.psi.Resize(len(rows), f.size())
	r.signed.Resize(len(rows), f.size())
	if r.logDet, r.first = 0, f.size(); len(rows) == 0 {
		return true
	}
	for i, row := range rows {
		at, column := h.position(row), r.signed.Row(i)
		clear(column[:at])
		for j := at; j < len(column); j++ {
			column[j] = f.phi.At(j, at)
		}
		r.first = min(r.first, at)
	}
	r.precision.Resize(len(rows), len(rows))
	r.precision.Zero()
	f.addSigned(r.precision, 1, r.signed)
	if dense.Cholesky(r.precision) != nil {
		return false
	}
	for i := range rows {
		if pivot, column := r.precision.At(i, i), r.signed.Row(i); pivot*pivot < 1e-9*dense.Dot(column, column) {
			return false
		}
	}
	r.logDet = gram.LogDet(r.precision)
	dense.InvertLower(r.precision)
	dense.Gemm(dense.N, dense.N, 1, r.precision, r.signed, 0, r.psi)
	r.signed.CopyFrom(r.psi)
	f.sign(r.signed)
	return true
}

// live views the columns of a that meet those of Ψ that are not zero.
func (r *removal) live(a dense.Matrix) dense.Matrix { return a.ColRange(r.first, r.psi.Cols) }

// position returns the index of a row in the base.
func (h *neighbourhood) position(row int) int {
	if h.places[row].border != inBase {
		panic(fmt.Sprintf("surrogate: row %d is dropped from a base that lacks it", row))
	}
	return int(h.places[row].index)
}

// A change is an addition after a removal.
type change struct {
	*addition
	// overlap is U = VσΨᵀ, the covariance of the new rows with what the removal gave back.
	overlap dense.Matrix
	// root is the Cholesky factor of their covariance given the rest of the base. Only the
	// lower triangle of schur enters it.
	root dense.Matrix
}

// compute reports false if rounding has spoilt that covariance.
func (c *change) compute(a *addition, r *removal) bool {
	c.addition = a
	c.overlap.Resize(len(a.rows), r.psi.Rows)
	c.root.Resize(len(a.rows), len(a.rows))
	c.root.CopyFrom(a.schur)
	if r.psi.Rows > 0 {
		dense.Gemm(dense.N, dense.T, 1, r.live(a.reach), r.live(r.psi), 0, c.overlap)
		dense.GemmLower(dense.N, dense.T, 1, c.overlap, c.overlap, 1, c.root)
	}
	return dense.Cholesky(c.root) == nil
}
