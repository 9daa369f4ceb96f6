// Package reference is for tests: it makes small random problems, and solves
// them by inverting the joint precision matrix outright, with gonum alone.
package reference

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Shape describes a random problem on a line of cells.
type Shape struct {
	Cells, Measurements, Drift int
	Length                     float64 // of the Matérn 3/2 correlation, as a share of the line
	Noise                      float64
	Target                     bool // weigh some cells only
	Predictions                int
}

// A Case is a problem with its matrices.
type Case struct {
	posterior.Problem
	Goal     posterior.Goal
	Gamma, H *mat.Dense
}

// New draws a problem whose measurements are weighted means over stretches of the line.
func New(s Shape, rng *rand.Rand) Case {
	m := s.Cells
	c := Case{Gamma: mat.NewDense(m, m, nil), H: mat.NewDense(s.Measurements, m, nil)}
	c.Gamma.Apply(func(i, j int, _ float64) float64 {
		z := math.Sqrt(3) * math.Abs(float64(i-j)) / (s.Length * float64(m))
		return (1 + z) * math.Exp(-z)
	}, c.Gamma)
	for i := range s.Measurements {
		from := rng.IntN(m)
		cells := min(1+rng.IntN(m/3+1), m-from)
		for j := range cells {
			c.H.Set(i, from+j, (0.8+0.4*rng.Float64())/float64(cells))
		}
		c.NoiseStd = append(c.NoiseStd, s.Noise*(0.5+rng.Float64()))
	}
	c.Prior.Covariance, c.Jacobian = covariance{c.Gamma}, Operator{c.H}
	if s.Drift > 0 {
		c.Prior.Drift = mat.NewDense(m, s.Drift, nil)
		c.Prior.Drift.Apply(func(i, power int, _ float64) float64 {
			return math.Pow(2*(float64(i)+0.5)/float64(m)-1, float64(power))
		}, c.Prior.Drift)
	}
	if s.Target {
		c.Goal.Weights = make([]float64, m)
		for i := m / 4; i < 3*m/4; i++ {
			c.Goal.Weights[i] = 0.5 + rng.Float64()
		}
	}
	for n := range s.Predictions {
		p := posterior.Prediction{Name: "p", Weights: make([]float64, m)}
		for i := range p.Weights {
			p.Weights[i] = rng.NormFloat64()
		}
		if n == 1 {
			p.Importance = new(2.5)
		}
		c.Goal.Predictions = append(c.Goal.Predictions, p)
	}
	return c
}

// Rows returns the case with some of its measurements, at least one.
func (c Case) Rows(rows []int) Case {
	part := c
	part.H, part.NoiseStd = mat.NewDense(len(rows), c.H.RawMatrix().Cols, nil), nil
	for i, r := range rows {
		part.H.SetRow(i, c.H.RawRowView(r))
		part.NoiseStd = append(part.NoiseStd, c.NoiseStd[r])
	}
	part.Jacobian = Operator{part.H}
	return part
}

// Covariance returns the inverse of [HᵀR⁻¹H + Γ⁻¹, −Γ⁻¹X; −XᵀΓ⁻¹, XᵀΓ⁻¹X].
func (c Case) Covariance() *mat.Dense {
	n, m := c.H.Dims()
	size := m
	if c.Prior.Drift != nil {
		size += c.Prior.Drift.RawMatrix().Cols
	}
	// The two terms are the squares of the whitened data and of s − Xβ.
	data, deviation := mat.NewDense(n, size, nil), mat.NewDense(m, size, nil)
	for i := range n {
		floats.ScaleTo(data.RawRowView(i)[:m], 1/c.NoiseStd[i], c.H.RawRowView(i))
	}
	for i := range m {
		deviation.Set(i, i, 1)
		if size > m {
			floats.ScaleTo(deviation.RawRowView(i)[m:], -1, c.Prior.Drift.RawRowView(i))
		}
	}
	var precision, fromPrior mat.Dense
	fromPrior.Product(deviation.T(), inverse(c.Gamma), deviation)
	precision.Mul(data.T(), data)
	precision.Add(&precision, &fromPrior)
	return inverse(&precision)
}

func inverse(a mat.Matrix) *mat.Dense {
	var inv mat.Dense
	if err := inv.Inverse(a); err != nil {
		panic(err)
	}
	return &inv
}

// Criteria computes the criteria from their definitions.
func (c Case) Criteria() posterior.Criteria {
	cov := c.Covariance()
	size, _ := cov.Dims()
	w := make([]float64, size)
	if copy(w, c.Goal.Weights) == 0 {
		floats.AddConst(1, w)
	}
	weighted := mat.NewSymDense(size, nil)
	for i := range size {
		for j := range i + 1 {
			weighted.SetSym(i, j, math.Sqrt(w[i]*w[j])*cov.At(i, j))
		}
	}
	variance := func(weights []float64) float64 {
		v := mat.NewVecDense(size, nil)
		copy(v.RawVector().Data, weights)
		return mat.Inner(v, cov, v)
	}
	forms := variance(w)
	if c.Goal.Predictions != nil {
		forms = 0
		for _, p := range c.Goal.Predictions {
			importance := 1.0
			if p.Importance != nil {
				importance = *p.Importance
			}
			forms += importance * variance(p.Weights)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(weighted, false)
	after, _ := mat.LogDet(cov)
	before, _ := mat.LogDet(c.Gamma)
	total, largest := floats.Sum(w), 0.0
	for i := range c.Gamma.RawMatrix().Rows {
		if w[i] > 0 {
			largest = max(largest, cov.At(i, i))
		}
	}
	return posterior.Criteria{A: weighted.Trace() / total, C: forms / total, D: after - before, E: floats.Max(eigen.Values(nil)), G: largest}
}

// Near reports whether two values of a criterion agree within a tolerance, which
// is absolute for D and relative for the others.
func Near(c posterior.Criterion, got, want, tolerance float64) bool {
	if !criteria.Of(c).Logarithmic {
		tolerance *= math.Abs(want)
	}
	return math.Abs(got-want) <= tolerance
}

// All lists the criteria.
func All() []posterior.Criterion { return criteria.All[posterior.Criterion]() }

// An Operator is a matrix as a [prior.Operator].
type Operator struct{ *mat.Dense }

var _ prior.Operator = Operator{}

// Apply sets dst = M·x.
func (o Operator) Apply(dst, x *mat.Dense) { product(dst, o.Dense, x) }

// ApplyTranspose sets dst = Mᵀ·y.
func (o Operator) ApplyTranspose(dst, y *mat.Dense) { product(dst, o.T(), y) }

func product(dst *mat.Dense, a, b mat.Matrix) {
	var p mat.Dense
	p.Mul(a, b)
	dst.Copy(&p)
}

type covariance struct{ gamma *mat.Dense }

func (c covariance) Len() int                { return c.gamma.RawMatrix().Rows }
func (c covariance) Apply(dst, x *mat.Dense) { product(dst, c.gamma, x) }

func (c covariance) Diagonal() []float64 {
	d := make([]float64, c.Len())
	for i := range d {
		d[i] = c.gamma.At(i, i)
	}
	return d
}
