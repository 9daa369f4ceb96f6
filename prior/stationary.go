package prior

import (
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Stationary returns the covariance of a kernel on a domain.
func Stationary(ctx context.Context, d Domain, k Kernel) (Covariance, error) {
	if err := k.Check(d.Dim()); err != nil {
		return nil, err
	}
	if g, ok := d.(*Grid); ok {
		return newOnGrid(ctx, g, k)
	}
	p, m := k.correlation().table(1), k.metric()
	c := mat.NewDense(d.Len(), d.Len(), nil)
	for i := range d.Len() {
		for j := range i + 1 {
			a, b := d.At(i), d.At(j)
			q := [1]float64{m.squared(Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]})}
			p.Map(q[:])
			v := k.Variance * q[0]
			c.Set(i, j, v)
			c.Set(j, i, v)
		}
		c.Set(i, i, k.Variance+k.Nugget)
	}
	return Dense(c)
}

// Dense returns the covariance with the entries of c.
func Dense(c mat.Matrix) (Covariance, error) { return &full{mat.DenseCopyOf(c)}, nil }

type full struct{ c *mat.Dense }

func (f *full) Len() int                { return f.c.RawMatrix().Rows }
func (f *full) Apply(dst, x *mat.Dense) { dst.Mul(f.c, mat.DenseCopyOf(x)) }
func (f *full) Diagonal() []float64 {
	d := make([]float64, f.Len())
	for i := range d {
		d[i] = f.c.At(i, i)
	}
	return d
}

// Sampler draws fields with a given covariance.
type Sampler struct{ draw func(*rand.Rand) []float64 }

// NewSampler prepares to draw from a covariance of this package.
func NewSampler(ctx context.Context, c Covariance) (*Sampler, error) {
	n := c.Len()
	full := mat.NewDense(n, n, nil)
	for i := range n {
		full.Set(i, i, 1)
	}
	c.Apply(full, full)
	for i := range n {
		full.Set(i, i, full.At(i, i)*(1+1e-10))
	}
	var chol mat.Cholesky
	chol.Factorize(mat.NewSymDense(n, full.RawMatrix().Data))
	var l mat.TriDense
	chol.LTo(&l)
	return &Sampler{func(rng *rand.Rand) []float64 {
		v := mat.NewVecDense(n, diagonal(slices.Repeat([]float64{1}, n)).draw(rng))
		v.MulVec(&l, v)
		return v.RawVector().Data
	}}, nil
}

// Draw returns a field with zero mean and covariance Γ.
func (s *Sampler) Draw(rng *rand.Rand) []float64 { return s.draw(rng) }
