package surrogate

import (
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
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

	traced   bool         // base is known
	complete bool         // products are known
	products dense.Matrix // ΦBΦᵀ
	returned dense.Matrix // Ω, the products of the fields that the removal gives back

	work, cross, gain dense.Matrix
}

// meanVariance returns criterion A, by B or by the patterns that stand for it.
func (m *Model) meanVariance() criterion {
	if m.patterns != nil {
		return &summedVariance{of: m.patterns.leading, prior: m.priorTrace}
	}
	return new(meanVariance)
}

func (*meanVariance) fresh() criterion { return new(meanVariance) }
func (*meanVariance) weighted() bool   { return true }

func (a *meanVariance) rebase(h *neighbourhood) {
	a.total, a.traced, a.complete = h.model.target.Total, false, false
}

// weightedRows sets dst to the base's rows of B from lo on, as far as the diagonal.
// It must hold all of the drift's rows or none.
func (h *neighbourhood) weightedRows(dst dense.Matrix, lo int) {
	rows := h.factor.rows
	n := min(len(rows), dst.Cols)
	h.read(dense.Matrix{}, dst.View(0, n-lo, 0, n), rows[lo:n], rows[:n])
	if p := dst.Cols - n; p > 0 {
		drift := h.scratch.matrix(dst.Cols, p)
		h.model.gather(drift, h.model.weightedDrift, rows)
		dst.ColRange(n, dst.Cols).CopyFrom(drift.RowRange(lo, dst.Cols))
		dst.RowRange(n-lo, dst.Rows).TransposeFrom(drift)
	}
}

// trace finds the base's value alone, as the inner product of B and ΦᵀσΦ. That
// takes a quarter of the work of the products, and only a panel of storage.
func (a *meanVariance) trace(h *neighbourhood) {
	f := h.factor
	n := len(f.rows)
	a.base, a.traced = h.model.priorTrace, true
	f.panels(func(lo, hi int, _ dense.Matrix) {
		b, inverse := &a.products, &a.work
		b.Resize(hi-lo, hi)
		inverse.Resize(hi-lo, hi)
		h.weightedRows(*b, lo)
		data, drift := f.phi.View(lo, n, 0, hi), f.phi.View(n, f.size(), 0, hi)
		dense.Gemm(dense.T, dense.N, 1, data.ColRange(lo, hi), data, 0, *inverse)
		dense.Gemm(dense.T, dense.N, -1, drift.ColRange(lo, hi), drift, 1, *inverse)
		a.base -= symmetricInner(*inverse, *b)
	})
}

// finish computes the products, which any move needs.
func (a *meanVariance) finish(h *neighbourhood) {
	if a.complete {
		return
	}
	f, b := h.factor, &a.products
	b.Resize(f.size(), f.size())
	h.weightedRows(*b, 0)
	// Each panel overwrites only what those above it do not read.
	f.panels(func(lo, hi int, panel dense.Matrix) {
		part := b.View(lo, hi, 0, hi)
		a.work.Resize(part.Rows, part.Cols)
		dense.Gemm(dense.N, dense.N, 1, panel, b.View(0, hi, 0, hi), 0, a.work)
		dense.Gemm(dense.N, dense.T, 1, a.work, f.phi.View(0, hi, 0, hi), 0, part)
		b.View(0, lo, lo, hi).TransposeFrom(part.ColRange(0, lo))
	})
	n := len(f.rows)
	a.base = h.model.priorTrace - b.View(0, n, 0, n).Trace() + b.View(n, b.Rows, n, b.Rows).Trace()
	a.traced, a.complete = true, true
}

func (a *meanVariance) residual(h *neighbourhood, b border, weighted dense.Matrix) dense.Matrix {
	a.finish(h)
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
	if r.psi.Rows == 0 {
		if !a.traced {
			a.trace(h)
		}
		a.afterRemoval = a.base
		return
	}
	a.finish(h)
	signed := r.live(r.signed)
	a.work.Resize(signed.Rows, signed.Cols)
	a.returned.Resize(r.psi.Rows, r.psi.Rows)
	dense.Gemm(dense.N, dense.N, 1, signed, r.live(a.products.RowRange(r.first, r.psi.Cols)), 0, a.work)
	dense.Gemm(dense.N, dense.T, 1, a.work, signed, 0, a.returned)
	a.afterRemoval = a.base + a.returned.Trace()
}

func (a *meanVariance) removed(float64) float64 { return a.afterRemoval / a.total }

func (a *meanVariance) changed(c *change, r *removal, _ float64) float64 {
	gain := c.gain
	if r.psi.Rows > 0 {
		// The new rows also explain some of what the removal gave back: U·(2YσΨᵀ + UΩ)ᵀ.
		a.cross.Resize(c.overlap.Rows, c.overlap.Cols)
		dense.Gemm(dense.N, dense.T, 2, r.live(c.residual), r.live(r.signed), 0, a.cross)
		dense.Gemm(dense.N, dense.N, 1, c.overlap, a.returned, 1, a.cross)
		a.gain.Resize(gain.Rows, gain.Cols)
		a.gain.CopyFrom(gain)
		gain = a.gain
		dense.Gemm(dense.N, dense.T, 1, c.overlap, a.cross, 1, gain)
	}
	dense.InvertCholesky(c.root)
	return (a.afterRemoval - gram.Inner(c.root, gain)) / a.total
}
