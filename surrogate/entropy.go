package surrogate

import (
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// entropy is criterion D: minus the log determinant of the kriging system.
type entropy struct{ afterRemoval float64 }

func (*entropy) fresh() criterion      { return new(entropy) }
func (*entropy) weighted() bool        { return false }
func (*entropy) rebase(*neighbourhood) {}

func (*entropy) residual(_ *neighbourhood, b border, _ dense.Matrix) dense.Matrix {
	return dense.Matrix{Rows: len(b.rows)}
}

func (d *entropy) remove(h *neighbourhood, r *removal) {
	d.afterRemoval = 0 - h.factor.logDet - r.logDet
}
func (d *entropy) removed(float64) float64 { return d.afterRemoval }

func (d *entropy) changed(c *change, _ *removal, _ float64) float64 {
	return d.afterRemoval - gram.LogDet(c.root)
}
