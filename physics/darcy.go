package physics

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// DarcyOptions describe the pumping tests and the aquifer's boundary.
type DarcyOptions struct {
	Rate   float64 // the volume pumped per unit time at each source; 0 means 1
	NoFlow []Side  // the sides that are closed; on the others the drawdown is 0
}

// Darcy returns steady hydraulic tomography: each measurement is the drawdown φ at
// its receiver while its source is pumped. The field is ln K, where K is the
// conductivity, or in two dimensions the transmissivity.
//
// It solves −∇·(K∇φ) = q by cell-centred finite volumes, with the harmonic mean of
// K on each face. The rate is spread over cells, and φ is read, with the weights of
// [Samples]. The Jacobian is the exact derivative of that discrete map.
//
// Linearize solves once for each distinct site, by sparse Cholesky or, where that
// would cost more, as on large 3-D grids, by multigrid. The Jacobian keeps those
// solutions, 8 bytes for each cell and site, and never forms its own entries.
// A field that is too extreme to solve for is an error.
func Darcy(g *prior.Grid, s Survey, o DarcyOptions) (Model, error) {
	m, err := newMesh(g)
	if err != nil {
		return nil, err
	}
	d := &darcy{mesh: m, rate: o.Rate}
	if math.IsNaN(o.Rate) || math.IsInf(o.Rate, 0) {
		return nil, fault.Key("physics.rate", "must be finite, not %g", o.Rate)
	}
	if o.Rate == 0 {
		d.rate = 1
	}
	if d.closed, err = closedSides(m.dim, o.NoFlow); err != nil {
		return nil, err
	}
	sources, receivers, err := s.locate(m)
	if err != nil {
		return nil, err
	}
	var sites []position
	sites, d.pairs = distinctSites(sources, receivers, s.Pairs)
	d.weights = m.interpolation(sites)
	if d.methods, err = chooseMethods(m, len(sites)); err != nil {
		return nil, err
	}
	return d, nil
}

type darcy struct {
	mesh    *mesh
	rate    float64
	closed  [len(sideNames)]bool
	weights *sparse.CSR // of the cells, for each distinct site
	pairs   [][2]int    // the two sites of each measurement
	methods []method    // to try, in order
}

func closedSides(dim int, noFlow []Side) (closed [len(sideNames)]bool, err error) {
	open := 2 * dim
	for _, side := range noFlow {
		if side < XMin || side.axis() >= dim {
			return closed, fault.Key("physics.no_flow", "a grid with %d axes has no side %s", dim, side)
		}
		if !closed[side] {
			closed[side] = true
			open--
		}
	}
	if open == 0 {
		return closed, fault.Key("physics.no_flow", "every side is closed, so pumping never reaches a steady state; leave one open")
	}
	return closed, nil
}

// distinctSites numbers the positions that the pairs use, sources first and each
// kind in its given order, and returns the pairs in those numbers.
func distinctSites(sources, receivers []position, pairs [][2]int) (sites []position, renumbered [][2]int) {
	renumbered = make([][2]int, len(pairs))
	numbers := map[position]int{}
	for end, given := range [][]position{sources, receivers} {
		used := make([]bool, len(given))
		for _, pair := range pairs {
			used[pair[end]] = true
		}
		for i, at := range given {
			if _, known := numbers[at]; used[i] && !known {
				numbers[at], sites = len(sites), append(sites, at)
			}
		}
		for i, pair := range pairs {
			renumbered[i][end] = numbers[given[pair[end]]]
		}
	}
	return sites, renumbered
}

func (d *darcy) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	a, err := newAquifer(d.mesh, d.closed, field)
	if err != nil {
		return nil, nil, err
	}
	matrix, err := a.matrix(ctx)
	if err != nil {
		return nil, nil, err
	}
	sites, _ := d.weights.Dims()
	f := newFlow(a, sites, d.rate)
	if err := f.solve(ctx, matrix, d.weights, d.methods); err != nil {
		return nil, nil, err
	}
	values := make([]float64, len(d.pairs))
	for i, pair := range d.pairs {
		drawdown := f.drawdown.of(pair[0])
		cells, weights := d.weights.Row(pair[1])
		for k, cell := range cells {
			values[i] += d.rate * weights[k] * drawdown[cell]
		}
	}
	if i := firstNotFinite(values); i >= 0 {
		return nil, nil, fault.New("the drawdown of measurement %d overflows; check the rate, and that the field is ln K", i+1)
	}
	return values, newSensitivity(f, d.pairs), nil
}
