package gram

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

// New returns the system of a prior and some measurements; the Jacobian may be nil.
// Offsets that come with the Jacobian are integrated out, so that the system's H is
// (I + ZZᵀ)^-½·H. Its rows then mix the measurements: for subsets, see [NewApart].
func New(p prior.Prior, jacobian prior.Operator, noiseStd []float64) (*System, error) {
	s, z, err := NewApart(p, jacobian, noiseStd)
	if err != nil || z == nil {
		return s, err
	}
	whitener, err := offsets.NewWhitener(z)
	if err != nil {
		return nil, err
	}
	s.jacobian, s.scale = &decorrelated{s.jacobian, s.scale, whitener}, slices.Repeat([]float64{1}, s.N)
	return s, nil
}

// NewApart returns a system that ignores the Jacobian's offsets, and their columns
// Z divided by the noise. The data's covariance is I + K + ZZᵀ.
func NewApart(p prior.Prior, jacobian prior.Operator, noiseStd []float64) (*System, offsets.Columns, error) {
	jacobian, z := offsets.Split(jacobian)
	s, err := newSystem(p, jacobian, noiseStd)
	if err != nil || s.N == 0 {
		return s, nil, err
	}
	return s, z.Scaled(s.scale), nil
}

// Decorrelate turns data that are divided by their noise into the system's own, or
// the system's weights ξ into those of the measurements.
func (s *System) Decorrelate(data dense.Matrix) {
	if d, ok := s.jacobian.(*decorrelated); ok {
		d.whitener.Apply(data)
	}
}

// decorrelated is the Jacobian W·diag(scale)·H.
type decorrelated struct {
	jacobian prior.Operator
	scale    []float64
	whitener *offsets.Whitener
}

func (d *decorrelated) Dims() (rows, cols int) { return d.jacobian.Dims() }

func (d *decorrelated) Apply(dst, x *mat.Dense) {
	d.jacobian.Apply(dst, x)
	dense.Of(dst).ScaleRows(d.scale)
	d.whitener.Apply(dense.Of(dst))
}

func (d *decorrelated) ApplyTranspose(dst, y *mat.Dense) {
	data, _ := operator.Blocks(d, y, dst)
	data = data.Clone()
	d.whitener.Apply(data)
	data.ScaleRows(d.scale)
	d.jacobian.ApplyTranspose(dst, data.Mat())
}

// matrices is [System.Matrices]. Each row of W·H costs as much as all of H, so W
// is applied to the finished matrices.
func (d *decorrelated) matrices(ctx context.Context, s System, weights []float64) (k, weighted dense.Matrix, err error) {
	const band = 64
	s.jacobian, s.scale = d.jacobian, d.scale
	if k, weighted, err = s.Matrices(ctx, weights); err != nil {
		return k, weighted, err
	}
	for _, m := range []dense.Matrix{k, weighted} {
		par.Chunks(m.Rows, band, func(lo, hi int) { d.whitener.Apply(m.ColRange(lo, hi)) })
		par.Chunks(m.Rows, band, func(lo, hi int) {
			turned := m.RowRange(lo, hi).Transposed()
			d.whitener.Apply(turned)
			m.RowRange(lo, hi).TransposeFrom(turned)
		})
		mirrorLower(m)
	}
	return k, weighted, nil
}
