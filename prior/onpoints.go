package prior

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
)

// The limits that the comment on Stationary states.
const (
	mostExactPoints = 8000
	mostExactRows   = 4096
	mostTight3D     = 50_000
	tightTolerance  = 1e-8
	looseTolerance  = 1e-6
)

// The memory for a point of a hierarchical matrix: about the least, and enough
// to store all of it in two dimensions.
const (
	leastBytes = 3000
	ampleBytes = 19_000
)

// onPoints is a stationary covariance on scattered points.
type onPoints struct {
	stationary
	points      []hmatrix.Point
	correlation hmatrix.Kernel
	matrix      *hmatrix.Matrix
	exactRows   int // the most rows of a block that take the kernel's own columns
	spaces      pages.Shelf[support]
}

func newOnPoints(ctx context.Context, s stationary) (Covariance, error) {
	n := s.Len()
	// Memory beyond the budget would only save time, and others need some too.
	options := hmatrix.Options{Budget: min(memory.Limit()/2, max(3e9, ampleBytes*float64(n)))}
	c := &onPoints{stationary: s, correlation: s.entries(), exactRows: n / 8}
	if n > mostExactPoints {
		if err := memory.Check("domain.file", fmt.Sprintf("the covariance of %d points", n), leastBytes*float64(n)); err != nil {
			return nil, err
		}
		c.exactRows, options.Tolerance = mostExactRows, tightTolerance
		if lo, hi := s.domain.Bounds(); n > mostTight3D && hi[0] > lo[0] && hi[1] > lo[1] && hi[2] > lo[2] {
			options.Tolerance = looseTolerance
		}
	}
	c.points = s.scaled()
	if i := slices.IndexFunc(c.points, func(p hmatrix.Point) bool { return !finite(p[0] + p[1] + p[2]) }); i >= 0 {
		return nil, fault.Key("domain.file", "point %d, at %v, is not finite", i+1, s.domain.At(i))
	}
	var err error
	if c.matrix, err = hmatrix.New(ctx, c.points, c.correlation, options); err != nil {
		return nil, err
	}
	return c, nil
}

// A support holds the rows of a block that are not zero.
type support struct {
	rows   []int
	points []hmatrix.Point
	values dense.Matrix
}

func (s *support) gather(x dense.Matrix) {
	s.rows = s.rows[:0]
	for i := range x.Rows {
		if slices.ContainsFunc(x.Row(i), func(v float64) bool { return v != 0 }) {
			s.rows = append(s.rows, i)
		}
	}
	s.values.Resize(len(s.rows), x.Cols)
	s.values.Gather(x, s.rows)
}

func (c *onPoints) Apply(dst, x *mat.Dense) {
	to, from := blocks(c.Len(), dst, x)
	s := c.spaces.Get()
	defer c.spaces.Put(s)
	if s.gather(from); len(s.rows) > c.exactRows {
		c.matrix.Apply(to, from)
	} else {
		s.points = s.points[:0]
		for _, i := range s.rows {
			s.points = append(s.points, c.points[i])
		}
		c.correlation.Spread(to, c.points, s.points, s.values)
	}
	for i := range to.Rows {
		dense.Scale(to.Row(i), c.kernel.Variance)
	}
	if c.kernel.Nugget > 0 {
		for j, i := range s.rows {
			dense.Axpy(to.Row(i), c.kernel.Nugget, s.values.Row(j))
		}
	}
}
