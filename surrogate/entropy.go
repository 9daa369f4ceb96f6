package surrogate

import (
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
)

// entropy is criterion D: minus the log determinant of the kriging system, less what
// the measurements tell of shared offsets alone.
type entropy struct {
	afterRemoval float64
	offsets      offsets.Volume
	rows         []int
}

func (*entropy) fresh() criterion      { return new(entropy) }
func (*entropy) weighted() bool        { return false }
func (*entropy) rebase(*neighbourhood) {}

func (*entropy) residual(_ *neighbourhood, b border, _ dense.Matrix) dense.Matrix {
	return dense.Matrix{Rows: len(b.rows)}
}

func (d *entropy) remove(h *neighbourhood, r *removal) {
	d.afterRemoval = 0 - h.factor.logDet - r.logDet
	if d.offsets.Columns = h.model.shared; h.model.shared != nil {
		d.rows = Move{Drop: r.rows}.appendRows(d.rows[:0], h.factor.rows)
		d.offsets.Reset(d.rows)
	}
}

func (d *entropy) removed(float64) float64 { return d.afterRemoval + d.offsets.LogDet }

func (d *entropy) changed(c *change, _ *removal, _ float64) float64 {
	if d.offsets.Columns != nil {
		return d.afterRemoval - gram.LogDet(c.root) + d.offsets.With(c.rows)
	}
	return d.afterRemoval - gram.LogDet(c.root)
}
