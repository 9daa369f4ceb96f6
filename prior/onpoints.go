package prior

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/num/particlemesh"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

const (
	// mostExactRows is the limit that the comment on Stationary states.
	mostExactRows = 4096
	// leastBytes is about the least memory for a point of a matrix that is not exact.
	leastBytes = 3000
)

// onPoints is a stationary covariance on scattered points.
type onPoints struct {
	kriged
	places    covariogram.Places
	matrices  func() []pointMatrix // one for each term; nil if they do not fit
	exactRows int                  // the most rows of a block that take the kernel's own columns
	spaces    pages.Shelf[support]
}

func newOnPoints(ctx context.Context, k kriged) (*onPoints, error) {
	c := lazyOnPoints(k)
	if i := slices.IndexFunc(c.places[0], func(p hmatrix.Point) bool { return !finite(p[0] + p[1] + p[2]) }); i >= 0 {
		return nil, fault.Key("domain.file", "point %d, at %v, is not finite", i+1, k.domain.At(i))
	}
	matrices, err := c.compress(ctx)
	c.matrices = func() []pointMatrix { return matrices }
	return c, err
}

// lazyOnPoints stores no matrix until a product needs one, and none that does not fit.
func lazyOnPoints(k kriged) *onPoints {
	c := &onPoints{kriged: k, places: k.places(), exactRows: k.Len() / 8}
	if k.Len() > hmatrix.MostExact {
		c.exactRows = mostExactRows
	}
	c.matrices = sync.OnceValue(func() []pointMatrix {
		matrices, _ := c.compress(context.Background()) // products are right without them, if slower
		return matrices
	})
	return c
}

func (c *onPoints) compress(ctx context.Context) ([]pointMatrix, error) {
	n, terms := c.Len(), c.kernel.terms()
	lo, hi := c.domain.Bounds()
	options := hmatrix.OptionsFor(n, len(terms), hi[0] > lo[0] && hi[1] > lo[1] && hi[2] > lo[2])
	if options.Tolerance > 0 {
		if err := memory.Check("domain.file", fmt.Sprintf("the covariance of %d points", n), leastBytes*float64(n*len(terms))); err != nil {
			return nil, err
		}
	}
	matrices := make([]pointMatrix, len(terms))
	for k, term := range terms {
		var err error
		if matrices[k], err = newPointMatrix(ctx, c.places[k], term.entries(), options); err != nil {
			return nil, err
		}
	}
	return matrices, nil
}

// A pointMatrix is one term's correlations between the points.
type pointMatrix interface{ Apply(dst, x dense.Matrix) }

// newPointMatrix prefers a mesh, for many points that suit one.
func newPointMatrix(ctx context.Context, points []hmatrix.Point, k hmatrix.Kernel, o hmatrix.Options) (pointMatrix, error) {
	if len(points) >= particlemesh.Least {
		if m, err := particlemesh.New(ctx, points, k, o); m != nil || err != nil {
			return m, err
		}
	}
	return hmatrix.New(ctx, points, k, o)
}

// Squares returns Σ_t weights_t·Γ(t, i)² for each unknown i, from every entry that has weight.
func (c *onPoints) Squares(ctx context.Context, weights []float64) ([]float64, error) {
	var s support
	s.find(dense.Column(weights))
	s.pick(dense.Column(weights), c.places)
	square, sums := c.sum.Squared(), dense.New(c.Len(), 1)
	err := addProduct(ctx, square, sums, c.places, s.places, s.values)
	dense.Axpy(sums.Data, square.Nugget, weights)
	return sums.Data, err
}

// addProduct is [covariogram.Sum.AddProduct] for work so long that it must heed a context.
func addProduct(ctx context.Context, sum *covariogram.Sum, dst dense.Matrix, targets, sources covariogram.Places, x dense.Matrix) error {
	const rows = 256
	return par.For(ctx, (dst.Rows+rows-1)/rows, func(i int) error {
		lo, hi := i*rows, min((i+1)*rows, dst.Rows)
		sum.AddProduct(dst.RowRange(lo, hi), targets.Range(lo, hi), sources, x)
		return nil
	})
}

// A support holds the rows of a block that are not zero.
type support struct {
	rows   []int
	places covariogram.Places
	values dense.Matrix
	term   dense.Matrix // the product with one term
	sum    dense.Matrix
}

// find lists the rows.
func (s *support) find(x dense.Matrix) {
	s.rows = s.rows[:0]
	for i := range x.Rows {
		if slices.ContainsFunc(x.Row(i), func(v float64) bool { return v != 0 }) {
			s.rows = append(s.rows, i)
		}
	}
}

// pick copies their values and positions.
func (s *support) pick(x dense.Matrix, places covariogram.Places) {
	s.places = s.places.Gather(places, s.rows)
	s.values.Resize(len(s.rows), x.Cols)
	s.values.Gather(x, s.rows)
}

func (c *onPoints) Apply(dst, x *mat.Dense) {
	to, from := blocks(c.Len(), dst, x)
	s := c.spaces.Get()
	defer c.spaces.Put(s)
	s.find(from)
	if s.pick(from, c.places); len(s.rows) > c.exactRows && c.matrices() != nil {
		c.applyMatrices(to, from, s)
	} else {
		to.Zero()
		c.sum.AddProduct(to, c.places, s.places, s.values)
	}
	if c.kernel.Nugget > 0 {
		for j, i := range s.rows {
			dense.Axpy(to.Row(i), c.kernel.Nugget, s.values.Row(j))
		}
	}
}

// applyMatrices takes the first term last, since its product may overwrite from.
func (c *onPoints) applyMatrices(to, from dense.Matrix, s *support) {
	matrices := c.matrices()
	for k, term := range c.kernel.Nested {
		if k == 0 {
			s.term.Resize(to.Rows, to.Cols)
			s.sum.Resize(to.Rows, to.Cols)
			s.sum.Zero()
		}
		matrices[k+1].Apply(s.term, from)
		s.sum.AddScaled(term.Variance, s.term)
	}
	matrices[0].Apply(to, from)
	for i := range to.Rows {
		dense.Scale(to.Row(i), c.kernel.Variance)
	}
	if len(matrices) > 1 {
		to.AddScaled(1, s.sum)
	}
}
