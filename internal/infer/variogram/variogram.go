// Package variogram sets the semivariances of samples beside those of a model.
package variogram

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

const (
	// classes of distance reach to a third of the diagonal of the samples' box.
	classes = 15
	// fewestPairs make a class; its semivariance is mere noise with fewer.
	fewestPairs = 5
	// curveSteps is the number of points of a model's curve.
	curveSteps = 60
)

// Samples are data less their known mean.
type Samples struct {
	At     []prior.Point
	Values []float64
	Drift  dense.Matrix // a row for each, of full column rank
}

// A Class is the pairs of samples within some distances of each other.
type Class struct {
	Distance     float64 // their mean
	Pairs        int
	Semivariance float64 // half the mean squared difference of their residuals
}

// A Variogram is the classes along one direction, or along all, with a model's curve.
type Variogram struct {
	Classes         []Class
	Distance, Model []float64
}

// Axes returns the directions of a kernel's lengths, as unit vectors.
func Axes(k prior.Kernel) [3]prior.Point {
	sin, cos := math.Sincos(k.Angle * math.Pi / 180)
	down, level := math.Sincos(k.Dip * math.Pi / 180)
	return [...]prior.Point{{level * cos, level * sin, -down}, {-sin, cos, 0}, {down * cos, down * sin, level}}
}

// Along returns a variogram for each of some directions, of the pairs within 22.5° of
// it, or given none one of all pairs. The residuals are those of least squares on the
// drift. The model gives the semivariance at a lag that is not zero. It takes O(n²).
func (s Samples) Along(directions []prior.Point, model func(lag prior.Point) float64) []Variogram {
	residuals := dense.Column(append([]float64(nil), s.Values...))
	basis := s.Drift.Clone()
	dense.Orthonormalize(basis, 0)
	dense.Gemm(dense.N, dense.N, -1, basis, dense.Mul(dense.T, dense.N, basis, residuals), 1, residuals)
	if len(directions) == 0 {
		return []Variogram{s.along(prior.Point{1}, 0, residuals.Data, model)}
	}
	all := make([]Variogram, len(directions))
	for i, direction := range directions {
		all[i] = s.along(direction, math.Cos(math.Pi/8), residuals.Data, model)
	}
	return all
}

// along takes the pairs whose lag has at least a cosine with a direction.
func (s Samples) along(direction prior.Point, cosine float64, residuals []float64, model func(prior.Point) float64) (v Variogram) {
	lo, hi := s.At[0], s.At[0]
	for _, at := range s.At {
		for axis, x := range at {
			lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
		}
	}
	reach := floats.Distance(lo[:], hi[:], 2) / 3
	if direction[2] != 0 { // a site is seldom as deep as it is wide
		reach = min(reach, (hi[2]-lo[2])/math.Abs(direction[2])/2)
	}
	var sums [classes]Class
	for i, a := range s.At {
		for j, b := range s.At[:i] {
			x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
			if d := math.Sqrt(x*x + y*y + z*z); d < reach && math.Abs(x*direction[0]+y*direction[1]+z*direction[2]) >= cosine*d {
				c, gap := &sums[min(int(classes*d/reach), classes-1)], residuals[i]-residuals[j]
				c.Distance, c.Pairs, c.Semivariance = c.Distance+d, c.Pairs+1, c.Semivariance+gap*gap/2
			}
		}
	}
	for _, c := range sums {
		if n := float64(c.Pairs); c.Pairs >= fewestPairs {
			v.Classes = append(v.Classes, Class{c.Distance / n, c.Pairs, c.Semivariance / n})
		}
	}
	for step := 0; step <= curveSteps && reach > 0; step++ {
		d := reach * math.Pow(float64(step)/curveSteps, 1.5) // a curve bends most near 0
		v.Distance, v.Model = append(v.Distance, d), append(v.Model, model(prior.Point{d * direction[0], d * direction[1], d * direction[2]}))
	}
	return v
}
