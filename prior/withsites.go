package prior

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/num/offgrid"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
)

const (
	// mostMerged is the most sites that share one matrix with the scattered points they joined.
	mostMerged = 1000
	// fewEntries between cells and sites are evaluated sooner than a lattice is set up.
	fewEntries = 1 << 19
	// entriesPerTransform is how many entries, for each cell, take as long to
	// evaluate as a vector takes to transform.
	entriesPerTransform = 5
)

// withSites is a stationary covariance on a grid or on scattered points, the core,
// and on the sites that joined it. Nothing is stored for the sites until a product
// needs it, so they may be many where few are used at a time.
type withSites struct {
	kriged
	*core
	sites    *onPoints
	coupling func() *coupling
	spaces   pages.Shelf[[2]support]
}

// A core is what all sets of sites that join one domain share.
type core struct {
	own       Domain
	ofOwn     spatial
	ownPlaces func() covariogram.Places
	lattice   *offgrid.Lattice // nil unless products go through it
}

// A coupling parts the sites into those that the lattice holds and the others.
type coupling struct {
	*offgrid.Coupling
	held, far []int
}

func newWithSites(ctx context.Context, k kriged, own Domain) (*withSites, error) {
	covariance, err := k.on(own).covariance(ctx)
	if err != nil {
		return nil, err
	}
	at := make([]Point, k.Len()-own.Len())
	for i := range at {
		at[i] = k.domain.At(own.Len() + i)
	}
	c := &core{own: own, ofOwn: covariance, ownPlaces: sync.OnceValue(k.on(own).places)}
	if g, ok := own.(*Grid); ok && len(at) > 2*entriesPerTransform && g.Len()*len(at) > fewEntries {
		if c.lattice, err = newLattice(ctx, k, g, at); err != nil {
			return nil, err
		}
	}
	return c.join(k, at), nil
}

// newLattice returns nil where the kernel is rough at so many lags that it would save nothing.
func newLattice(ctx context.Context, k kriged, g *Grid, at []Point) (*offgrid.Lattice, error) {
	var lo, hi Point
	for _, p := range at {
		for axis, v := range g.position(p) {
			lo[axis], hi[axis] = min(lo[axis], v), max(hi[axis], v)
		}
	}
	grid := offgrid.Grid{Dim: g.dim, Cells: g.cells, Spacing: g.Spacing()}
	if err := memory.Check("domain.cells", "the covariances between cells and sites", offgrid.Bytes(grid)); err != nil {
		return nil, err
	}
	smooth := *k.sum
	smooth.Nugget = 0
	l, err := offgrid.New(ctx, grid, &smooth, lo, hi, func(nodes [3]int) fft.Stencil { return stencil(nodes, grid.Spacing, k.kernel, &smooth) })
	if err != nil || l.Entries > g.Len() {
		return nil, err
	}
	return l, nil
}

func (c *core) join(k kriged, at []Point) *withSites {
	w := &withSites{kriged: k, core: c, sites: lazyOnPoints(k.on(listed{c.own, at}))}
	w.sites.exactRows = max(w.sites.exactRows, fewEntries/max(len(at), 1))
	w.coupling = sync.OnceValue(func() *coupling {
		var (
			parts     coupling
			positions []offgrid.Position
		)
		for i, p := range at {
			if g, ok := c.own.(*Grid); ok && c.lattice != nil && c.lattice.Holds(g.position(p)) {
				parts.held, positions = append(parts.held, i), append(positions, g.position(p))
			} else {
				parts.far = append(parts.far, i)
			}
		}
		if positions != nil {
			parts.Coupling = c.lattice.Couple(positions)
		}
		return &parts
	})
	return w
}

// Own returns the number of unknowns before the sites.
func (c *withSites) Own() int { return c.own.Len() }

// Only returns the covariance of the own unknowns and of the given sites, which
// are numbered like all unknowns. It shares what is stored for the former.
func (c *withSites) Only(sites []int) Covariance {
	if len(sites) == 0 {
		return c.ofOwn
	}
	at := make([]Point, len(sites))
	for k, i := range sites {
		at[k] = c.domain.At(i)
	}
	return c.join(c.on(appended{c.own, at}), at)
}

func (c *withSites) Apply(dst, x *mat.Dense) {
	to, from := blocks(c.Len(), dst, x)
	m, n := c.Own(), c.Len()
	space := c.spaces.Get()
	defer c.spaces.Put(space)
	own, sites := &space[0], &space[1]
	// The sites' input is copied, and the core's read before it is overwritten.
	sites.sum.Resize(n-m, from.Cols)
	sites.sum.CopyFrom(from.RowRange(m, n))
	toOwn, toSites, fromOwn := to.RowRange(0, m), to.RowRange(m, n), from.RowRange(0, m)
	c.sites.Apply(toSites.Mat(), sites.sum.Mat())
	if own.find(fromOwn); len(own.rows) == 0 {
		toOwn.Zero()
	} else {
		c.addToSites(toSites, fromOwn, own)
		c.ofOwn.Apply(toOwn.Mat(), fromOwn.Mat())
	}
	c.addToOwn(toOwn, sites.sum, sites)
}

// direct reports whether so many entries are quicker to evaluate than a block is to transform.
func (c *withSites) direct(entries, width int) bool {
	return c.lattice == nil || entries <= entriesPerTransform*min(width, 4)*c.Own()
}

// addToSites adds Γ(sites, own)·x to dst. The support has the rows of x that are not zero.
func (c *withSites) addToSites(dst, x dense.Matrix, s *support) {
	rest := c.coupling().far
	if c.direct(len(s.rows)*dst.Rows, x.Cols) || c.coupling().Coupling == nil {
		s.pick(x, c.ownPlaces())
		c.sum.AddProduct(dst, c.sites.places, s.places, s.values)
		return
	}
	c.coupling().AddToPoints(dst, c.coupling().held, x)
	if len(rest) > 0 {
		s.term.Resize(len(rest), x.Cols)
		s.term.Zero()
		s.places = s.places.Gather(c.sites.places, rest)
		c.sum.AddProduct(s.term, s.places, c.ownPlaces(), x)
		for k, i := range rest {
			dense.Axpy(dst.Row(i), 1, s.term.Row(k))
		}
	}
}

// addToOwn adds Γ(own, sites)·x to dst.
func (c *withSites) addToOwn(dst, x dense.Matrix, s *support) {
	if s.find(x); !c.direct(len(s.rows)*dst.Rows, x.Cols) && c.coupling().Coupling != nil {
		c.coupling().AddToCells(dst, x, c.coupling().held)
		s.rows = append(s.rows[:0], c.coupling().far...)
	}
	if len(s.rows) > 0 {
		s.pick(x, c.sites.places)
		c.sum.AddProduct(dst, c.ownPlaces(), s.places, s.values)
	}
}

// Squares returns Σ_t weights_t·Γ(t, i)² for each unknown i.
func (c *withSites) Squares(ctx context.Context, weights []float64) ([]float64, error) {
	m, square := c.Own(), c.sum.Squared()
	sums, err := c.ofOwn.Squares(ctx, weights[:m])
	if err != nil {
		return nil, err
	}
	ofSites, err := c.sites.Squares(ctx, weights[m:])
	if err != nil {
		return nil, err
	}
	var s support
	s.find(dense.Column(weights[m:]))
	s.pick(dense.Column(weights[m:]), c.sites.places)
	if err := addProduct(ctx, square, dense.Column(sums), c.ownPlaces(), s.places, s.values); err != nil {
		return nil, err
	}
	s.find(dense.Column(weights[:m]))
	if c.lattice == nil {
		s.pick(dense.Column(weights[:m]), c.ownPlaces())
		err = addProduct(ctx, square, dense.Column(ofSites), c.sites.places, s.places, s.values)
		return append(sums, ofSites...), err
	}
	squared, err := newWithSites(ctx, c.squared(), c.own)
	if err != nil {
		return nil, err
	}
	squared.addToSites(dense.Column(ofSites), dense.Column(weights[:m]), &s)
	return append(sums, ofSites...), nil
}
