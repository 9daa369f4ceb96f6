// Package gram does a posterior's algebra in the space of its n measurements.
//
// Throughout, H is the Jacobian with each row divided by its noise, Γ the prior
// covariance of the m cells, X the m × p drift and K = HΓHᵀ the Gram matrix.
// Vectors of the field's size exist only a batch at a time. A block "of the
// unknowns" has m + p rows; a block "of the constraints" has n + p, those of the
// kriging system [I + K, HX; XᵀHᵀ, 0].
package gram

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// A System is a prior with whitened measurements. It is safe for concurrent use.
type System struct {
	N, M, P    int
	Covariance prior.Covariance
	Drift      dense.Matrix

	jacobian prior.Operator // nil if N is 0
	scale    []float64      // 1/noise
	unseen   []int          // drift terms that no measurement sees, whatever rounding says
	blocks   *pages.Shelf[dense.Matrix]
}

// newSystem checks that the parts fit together. The Jacobian may be nil.
func newSystem(p prior.Prior, jacobian prior.Operator, noiseStd []float64) (*System, error) {
	if p.Covariance == nil {
		return nil, fault.Key("prior", "has no covariance")
	}
	s := &System{M: p.Covariance.Len(), Covariance: p.Covariance, jacobian: jacobian, blocks: new(pages.Shelf[dense.Matrix])}
	s.Drift = dense.Matrix{Rows: s.M}
	if p.Drift != nil {
		s.Drift = dense.Of(p.Drift)
	}
	s.P = s.Drift.Cols
	cells := s.M
	if jacobian != nil {
		s.N, cells = jacobian.Dims()
	}
	switch {
	case s.Drift.Rows != s.M:
		return nil, fault.Key("prior.drift", "has %d rows, and the covariance %d", s.Drift.Rows, s.M)
	case cells != s.M:
		return nil, fault.Key("physics", "the Jacobian has %d columns, and the prior %d unknowns", cells, s.M)
	case len(noiseStd) != s.N:
		return nil, fault.Key("noise", "has %d standard deviations for %d measurements", len(noiseStd), s.N)
	}
	s.scale = make([]float64, s.N)
	for i, std := range noiseStd {
		if !(std > 0) || math.IsInf(std, 1) {
			return nil, fault.Key("noise", "measurement %d has a standard deviation of %g, which must be positive and finite", i+1, std)
		}
		s.scale[i] = 1 / std
	}
	return s, nil
}

// Rows returns the system of some of the measurements.
func (s *System) Rows(rows []int) *System {
	part := *s
	part.N, part.jacobian, part.scale = len(rows), nil, operator.Pick(s.scale, rows)
	if len(rows) > 0 {
		part.jacobian = operator.Rows(s.jacobian, rows)
	}
	return &part
}

// span returns the system of measurements [lo, hi).
func (s *System) span(lo, hi int) *System {
	if hi-lo == s.N {
		return s
	}
	return s.Rows(Range(lo, hi))
}

// Range returns lo, lo+1, …, hi−1.
func Range(lo, hi int) []int {
	rows := make([]int, hi-lo)
	for i := range rows {
		rows[i] = lo + i
	}
	return rows
}

// Measure sets dst = H·field.
func (s *System) Measure(dst, field dense.Matrix) {
	if s.N == 0 || dst.Cols == 0 {
		return
	}
	s.jacobian.Apply(dst.Mat(), field.Mat())
	dst.ScaleRows(s.scale)
}

// Adjoint sets dst = Hᵀ·data. Leading and trailing zero rows cost nothing.
func (s *System) Adjoint(dst, data dense.Matrix) {
	isZero := func(i int) bool { return !slices.ContainsFunc(data.Row(i), func(v float64) bool { return v != 0 }) }
	lo, hi := 0, s.N
	for lo < hi && isZero(lo) {
		lo++
	}
	for lo < hi && isZero(hi-1) {
		hi--
	}
	if lo == hi {
		dst.Zero()
		return
	}
	part, scaled := s.span(lo, hi), data.RowRange(lo, hi).Clone()
	scaled.ScaleRows(part.scale)
	part.jacobian.ApplyTranspose(dst.Mat(), scaled.Mat())
}

// Smooth sets field = Γ·field.
func (s *System) Smooth(field dense.Matrix) {
	m := field.Mat()
	s.Covariance.Apply(m, m)
}

// Spread sets dst = ΓHᵀ·data.
func (s *System) Spread(dst, data dense.Matrix) {
	s.Adjoint(dst, data)
	s.Smooth(dst)
}

// AdjointRows sets dst to columns [lo, hi) of Hᵀ.
func (s *System) AdjointRows(dst dense.Matrix, lo, hi int) {
	part := s.span(lo, hi)
	if entries, stored := operator.Entries(part.jacobian); stored {
		dst.TransposeFrom(entries)
		dst.ScaleCols(part.scale)
		return
	}
	part.Adjoint(dst, dense.Identity(hi-lo))
}

// SpreadRows sets dst to columns [lo, hi) of ΓHᵀ.
func (s *System) SpreadRows(dst dense.Matrix, lo, hi int) {
	s.AdjointRows(dst, lo, hi)
	s.Smooth(dst)
}

// cancelled is the size of an entry of HX, beside its row of H and its column of
// X, below which it is what rounding leaves of zero.
const cancelled = 1e-12

// MeasuredDrift returns HX. An entry that cancels to rounding, as a difference of
// values does for a constant, is exactly zero, or it would seem to identify the drift.
func (s *System) MeasuredDrift() dense.Matrix {
	if s.N == 0 || s.P == 0 {
		return dense.New(s.N, s.P)
	}
	// Two random fields beside the drift tell the size of each row.
	fields, peaks := dense.New(s.M, s.P+2), dense.New((s.M+cellChunk-1)/cellChunk, s.P)
	par.Chunks(s.M, cellChunk, func(lo, hi int) {
		peak, rng := make([]float64, s.P), seed.Stream(0, "row sizes", lo)
		for i := lo; i < hi; i++ {
			row := fields.Row(i)
			for j, v := range s.Drift.Row(i) {
				row[j], peak[j] = v, max(peak[j], math.Abs(v))
			}
			row[s.P], row[s.P+1] = 2*rng.Float64()-1, 2*rng.Float64()-1
		}
		copy(peaks.Row(lo/cellChunk), peak)
	})
	largest := make([]float64, s.P)
	for j := range largest {
		largest[j] = slices.Max(peaks.Col(j))
	}
	measured := dense.New(s.N, s.P+2)
	s.Measure(measured, fields)
	for i := range s.N {
		row := measured.Row(i)
		floor := cancelled * math.Hypot(row[s.P], row[s.P+1])
		for j, size := range largest {
			if math.Abs(row[j]) < floor*size {
				row[j] = 0
			}
		}
		for _, j := range s.unseen {
			row[j] = 0
		}
	}
	return measured.ColRange(0, s.P).Clone()
}

// Apply sets dst = K·data.
func (s *System) Apply(ctx context.Context, dst, data dense.Matrix) error {
	return s.Stream(ctx, "", data.Cols, func(lo, hi int, field dense.Matrix) {
		s.Spread(field, data.ColRange(lo, hi))
		s.Measure(dst.ColRange(lo, hi), field)
	})
}

// ApplyWeighted sets dst = HΓ·diag(weights)·ΓHᵀ·data. A stage that is not empty is shown as progress.
func (s *System) ApplyWeighted(ctx context.Context, stage string, dst, data dense.Matrix, weights []float64) error {
	return s.Stream(ctx, stage, data.Cols, func(lo, hi int, field dense.Matrix) {
		s.Spread(field, data.ColRange(lo, hi))
		field.ScaleRows(weights)
		s.Smooth(field)
		s.Measure(dst.ColRange(lo, hi), field)
	})
}

// errNotFinite reports products that overflowed, or operators that hold NaN.
var errNotFinite = &fault.Error{Cause: errors.New(
	"the covariance of the measurements is not finite: check the units of the prior, the physics and the noise")}

// checkDiagonal refuses a Gram matrix that is not finite.
func checkDiagonal(k dense.Matrix) error {
	if trace := k.Trace(); !(math.Abs(trace) < 1e150) {
		return errNotFinite
	}
	return nil
}
