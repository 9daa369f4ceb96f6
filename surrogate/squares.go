package surrogate

import (
	"math"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// squaredVariances is the softened form of E: the root of the summed squares of the
// eigenvalues whose largest is E. That is the Frobenius norm of the covariance M, so a
// change takes no iteration:
//
//	‖M − zᵀz‖² = ‖M‖² − 2·tr(zMzᵀ) + ‖zzᵀ‖²
type squaredVariances struct {
	forms
	basis              *basis
	base, afterRemoval dense.Matrix
	squares            float64 // ‖afterRemoval‖²

	image, products dense.Matrix // zM and zzᵀ
}

func (q *squaredVariances) fresh() criterion { return &squaredVariances{basis: q.basis} }

func (q *squaredVariances) rebase(h *neighbourhood) { q.basis.condition(&q.base, &q.forms, h) }

func (q *squaredVariances) remove(_ *neighbourhood, r *removal) {
	q.forms.remove(r)
	q.afterRemoval.Resize(q.base.Rows, q.base.Cols)
	q.afterRemoval.CopyFrom(q.base)
	dense.Gemm(dense.T, dense.N, 1, q.returned, q.returned, 1, q.afterRemoval)
	q.squares = gram.Inner(q.afterRemoval, q.afterRemoval)
}

func (q *squaredVariances) removed(float64) float64 { return math.Sqrt(q.squares) }

func (q *squaredVariances) changed(c *change, _ *removal, _ float64) float64 {
	q.change(c)
	z := q.explained
	q.image.Resize(z.Rows, z.Cols)
	q.products.Resize(z.Rows, z.Rows)
	dense.Gemm(dense.N, dense.N, 1, z, q.afterRemoval, 0, q.image)
	dense.Gemm(dense.N, dense.T, 1, z, z, 0, q.products)
	return math.Sqrt(max(0, q.squares-2*gram.Inner(q.image, z)+gram.Inner(q.products, q.products)))
}
