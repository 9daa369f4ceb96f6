package posterior

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/infer/variogram"
	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/prior"
)

// A Variogram sets the semivariances of samples, less their drift by least squares,
// beside those of a fitted kernel with its nugget and the mean variance of the noise.
type Variogram struct {
	// Axis is that of the kernel along which the pairs lie, from 1, or 0 for pairs in any direction.
	Axis int
	// The classes of distance: the mean distance, the number and the semivariance of their pairs.
	Distance     []float64
	Pairs        []int
	Semivariance []float64
	// The model's curve.
	CurveDistance, CurveSemivariance []float64
}

// samplePositions returns where each of some measurements reads the field, or nil unless
// each is a weighted mean of a few unknowns.
func samplePositions(jacobian prior.Operator, domain prior.Domain, rows []int) []prior.Point {
	const mostCorners = 8
	plain, _ := offsets.Split(jacobian)
	matrix, ok := plain.(*sparse.CSR)
	if !ok {
		return nil
	}
	positions := make([]prior.Point, len(rows))
	for k, row := range rows {
		index, weights := matrix.Row(row)
		total := 0.0
		for j, i := range index {
			for axis, x := range domain.At(int(i)) {
				positions[k][axis] += weights[j] * x
			}
			total += math.Abs(weights[j])
		}
		if len(index) > mostCorners || math.Abs(total-1) > 1e-12 || slices.Min(weights) < 0 {
			return nil
		}
	}
	return positions
}

// variograms returns one for each axis of the largest structure that has several
// lengths, or else one for all directions. It returns none unless the data are samples.
func (f *fitting) variograms(ctx context.Context, at linearization, fitted *Fitted) ([]Variogram, error) {
	samples := variogram.Samples{At: samplePositions(at.jacobian, f.domain, f.rows)}
	if samples.At == nil {
		return nil, nil
	}
	std := operator.Pick(f.NoiseStd, f.rows)
	samples.Values, samples.Drift = operator.Pick(at.misfitAt(f.mean, nil), f.rows), at.system.Rows(f.rows).MeasuredDrift()
	samples.Drift.ScaleRows(std)
	noise := 0.0
	for i, s := range std {
		samples.Values[i] *= s
		noise += s * s * fitted.NoiseScale * fitted.NoiseScale / float64(len(std))
	}
	origin, err := prior.NewPoints(f.domain.Dim(), make([]prior.Point, 1))
	if err != nil {
		return nil, err
	}
	covariance, err := prior.Stationary(ctx, origin, fitted.Kernel)
	if err != nil {
		return nil, err
	}
	sum := covariance.(interface{ Covariogram() *covariogram.Sum }).Covariogram()
	var directions []prior.Point
	largest := 0.0
	for _, term := range append([]prior.Kernel{fitted.Kernel}, fitted.Kernel.Nested...) {
		if axes := variogram.Axes(term); len(term.Length) > 1 && term.Variance > largest {
			directions, largest = axes[:len(term.Length)], term.Variance
		}
	}
	var all []Variogram
	for i, v := range samples.Along(directions, func(lag prior.Point) float64 { return noise + sum.Nugget + sum.Sill() - sum.At(lag) }) {
		own := Variogram{Axis: min(i+1, len(directions)), CurveDistance: v.Distance, CurveSemivariance: v.Model}
		for _, c := range v.Classes {
			own.Distance, own.Pairs, own.Semivariance = append(own.Distance, c.Distance), append(own.Pairs, c.Pairs), append(own.Semivariance, c.Semivariance)
		}
		if own.Pairs != nil {
			all = append(all, own)
		}
	}
	return all, nil
}
