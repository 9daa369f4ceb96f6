package surrogate

import (
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// forms follow the covariance of a few linear forms of the unknowns. It falls by
// eσeᵀ with the base, rises by sᵀs with a removal, and falls by zᵀz with a change.
type forms struct {
	constraints dense.Matrix // of the forms, for the whole pool
	innovations dense.Matrix // e, a row for each form
	returned    dense.Matrix // s
	explained   dense.Matrix // z
	unexplained dense.Matrix
}

func (*forms) weighted() bool { return false }

func (f *forms) rebase(h *neighbourhood, constraints dense.Matrix) {
	f.constraints = constraints
	picked := h.scratch.matrix(h.factor.size(), constraints.Cols)
	h.model.gather(picked, constraints, h.factor.rows)
	f.innovations.Resize(picked.Cols, picked.Rows)
	h.factor.innovations(f.innovations, picked)
}

// residual is the covariance of the rows with the forms, given the base.
func (f *forms) residual(h *neighbourhood, b border, _ dense.Matrix) dense.Matrix {
	residual := h.kept.matrix(len(b.rows), f.constraints.Cols)
	residual.Gather(f.constraints, b.rows)
	dense.Gemm(dense.N, dense.T, -1, b.reach, f.innovations, 1, residual)
	return residual
}

func (f *forms) remove(r *removal) {
	f.returned.Resize(r.psi.Rows, f.constraints.Cols)
	dense.Gemm(dense.N, dense.T, 1, r.live(r.signed), r.live(f.innovations), 0, f.returned)
}

func (f *forms) change(c *change) {
	f.unexplained.Resize(c.residual.Rows, c.residual.Cols)
	f.explained.Resize(c.residual.Rows, c.residual.Cols)
	f.unexplained.CopyFrom(c.residual)
	dense.Gemm(dense.N, dense.N, 1, c.overlap, f.returned, 1, f.unexplained)
	dense.InvertLower(c.root)
	dense.Gemm(dense.N, dense.N, 1, c.root, f.unexplained, 0, f.explained)
}

// summedVariance is the trace of some forms' covariance, divided by N.
type summedVariance struct {
	forms
	of                 dense.Matrix // their block of the constraints
	prior              float64      // the trace before any measurement
	total              float64      // N
	base, afterRemoval float64      // the trace
}

// predictionVariance returns criterion C.
func (m *Model) predictionVariance() criterion {
	return &summedVariance{of: m.predictions, prior: m.priorPredictions}
}

func (p *summedVariance) fresh() criterion { return &summedVariance{of: p.of, prior: p.prior} }

func (p *summedVariance) rebase(h *neighbourhood) {
	p.forms.rebase(h, p.of)
	p.total, p.base = h.model.target.Total, p.prior-h.factor.signedInner(p.innovations, p.innovations)
}

func (p *summedVariance) remove(_ *neighbourhood, r *removal) {
	p.forms.remove(r)
	p.afterRemoval = p.base + gram.Inner(p.returned, p.returned)
}

func (p *summedVariance) removed(float64) float64 { return p.afterRemoval / p.total }

func (p *summedVariance) changed(c *change, _ *removal, _ float64) float64 {
	p.change(c)
	return (p.afterRemoval - gram.Inner(p.explained, p.explained)) / p.total
}

// eachPrediction follows the variances of the predictions one by one. Its value is 0.
type eachPrediction struct {
	forms
	base, afterRemoval []float64
	variances          []float64 // after the last move
}

func (*eachPrediction) fresh() criterion { return new(eachPrediction) }

func (p *eachPrediction) rebase(h *neighbourhood) {
	p.forms.rebase(h, h.model.unweighted)
	p.base = slices.Clone(h.model.priorUnweighted)
	for i := range p.base {
		e := p.innovations.RowRange(i, i+1)
		p.base[i] -= h.factor.signedInner(e, e)
	}
}

func (p *eachPrediction) remove(_ *neighbourhood, r *removal) {
	p.forms.remove(r)
	p.afterRemoval = dense.ColumnDots(p.returned, p.returned)
	dense.Axpy(p.afterRemoval, 1, p.base)
}

func (p *eachPrediction) removed(float64) float64 {
	p.variances = p.afterRemoval
	return 0
}

func (p *eachPrediction) changed(c *change, _ *removal, _ float64) float64 {
	p.change(c)
	p.variances = dense.ColumnDots(p.explained, p.explained)
	for i, explained := range p.variances {
		p.variances[i] = max(p.afterRemoval[i]-explained, 0)
	}
	return 0
}
