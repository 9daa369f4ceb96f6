package surrogate

import (
	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/gram"
)

// meanVariance is criterion A. Each measurement or innovation changes the
// covariance along one field; B holds the W-weighted products of those fields for
// measurements, and ΦBΦᵀ for innovations, so that N·A = trace(WΓ) − trace(σΦBΦᵀ).
//
// A border's residual is [Y, Z + Y], where Z holds the products of its rows' fields
// with the innovations', and Y the same for what the base does not predict of them.
type meanVariance struct {
	total              float64 // N
	base, afterRemoval float64 // N·A

	products dense.Matrix // ΦBΦᵀ if complete, and until then the lower part of ΦB
	complete bool
	returned dense.Matrix // Ω, the products of the fields that the removal gives back

	work, cross, gain dense.Matrix
}

func (*meanVariance) fresh() criterion { return new(meanVariance) }
func (*meanVariance) weighted() bool   { return true }

func (a *meanVariance) rebase(h *neighbourhood) {
	m, f := h.model, h.factor
	n, size := len(f.rows), f.size()
	a.products.Resize(size, size)
	b := a.products
	h.read(dense.Matrix{}, b.View(0, n, 0, n), f.rows, f.rows)
	m.gather(b.ColRange(n, size), m.weightedDrift, f.rows)
	b.View(n, size, 0, n).TransposeFrom(b.View(0, n, n, size))

	a.total, a.base, a.complete = m.target.Total, m.priorTrace, false
	f.panels(func(lo, hi int, panel dense.Matrix) {
		a.work.Resize(panel.Rows, panel.Cols)
		dense.Gemm(dense.N, dense.N, 1, panel, b.View(0, hi, 0, hi), 0, a.work)
		b.View(lo, hi, 0, hi).CopyFrom(a.work) // rows that the panels above do not read
		for i := range panel.Rows {
			if product := dense.Dot(a.work.Row(i), panel.Row(i)); lo+i < n {
				a.base -= product
			} else {
				a.base += product
			}
		}
	})
}

// finish completes the products, which a base's own value does not need.
func (a *meanVariance) finish(f *factor) {
	if a.complete {
		return
	}
	a.complete = true
	f.panels(func(lo, hi int, _ dense.Matrix) {
		part := a.products.View(lo, hi, 0, hi)
		a.work.Resize(part.Rows, part.Cols)
		dense.Gemm(dense.N, dense.T, 1, part, f.phi.View(0, hi, 0, hi), 0, a.work)
		part.CopyFrom(a.work)
		a.products.View(0, lo, lo, hi).TransposeFrom(part.ColRange(0, lo))
	})
}

func (a *meanVariance) residual(h *neighbourhood, b border, weighted dense.Matrix) dense.Matrix {
	a.finish(h.factor)
	size := h.factor.size()
	residual := h.kept.matrix(len(b.rows), 2*size)
	y, sum := residual.ColRange(0, size), residual.ColRange(size, 2*size)
	h.factor.innovations(sum, weighted)
	y.CopyFrom(sum)
	dense.Gemm(dense.N, dense.N, -1, b.reach, a.products, 1, y)
	sum.AddScaled(1, y)
	return residual
}

// discount takes from an addition's block of B what the base predicts. Only the
// symmetric part of the result is right, which is all that a trace sees.
func discount(a *addition) {
	dense.Gemm(dense.N, dense.T, -1, a.reach, a.residual.ColRange(a.reach.Cols, a.residual.Cols), 1, a.gain)
}

func (a *meanVariance) remove(h *neighbourhood, r *removal) {
	if a.afterRemoval = a.base; r.psi.Rows == 0 {
		return
	}
	a.finish(h.factor)
	a.work.Resize(r.psi.Rows, r.psi.Cols)
	a.returned.Resize(r.psi.Rows, r.psi.Rows)
	dense.Gemm(dense.N, dense.N, 1, r.signed, a.products, 0, a.work)
	dense.Gemm(dense.N, dense.T, 1, a.work, r.signed, 0, a.returned)
	a.afterRemoval += a.returned.Trace()
}

func (a *meanVariance) removed(float64) float64 { return a.afterRemoval / a.total }

func (a *meanVariance) changed(c *change, r *removal, _ float64) float64 {
	gain := c.gain
	if r.psi.Rows > 0 {
		// The new rows also explain some of what the removal gave back: U·(2YσΨᵀ + UΩ)ᵀ.
		a.cross.Resize(c.overlap.Rows, c.overlap.Cols)
		dense.Gemm(dense.N, dense.T, 2, c.residual.ColRange(0, r.psi.Cols), r.signed, 0, a.cross)
		dense.Gemm(dense.N, dense.N, 1, c.overlap, a.returned, 1, a.cross)
		a.gain.Resize(gain.Rows, gain.Cols)
		a.gain.CopyFrom(gain)
		gain = a.gain
		dense.Gemm(dense.N, dense.T, 1, c.overlap, a.cross, 1, gain)
	}
	dense.InvertCholesky(c.root)
	return (a.afterRemoval - gram.Inner(c.root, gain)) / a.total
}
