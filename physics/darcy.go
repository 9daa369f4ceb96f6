package physics

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// DarcyOptions describe the pumping tests and the aquifer.
type DarcyOptions struct {
	Rate   float64   // the volume pumped per unit time at each source; 0 means 1
	NoFlow []Side    // the sides that are closed; on the others the drawdown is 0
	Rates  []float64 // if not nil, the rate of each measurement's test, instead of Rate

	// Leakance is the inflow for each unit of drawdown and of volume, or in two
	// dimensions of area.
	Leakance float64
	// Extend continues the aquifer so far past each open side, in cells that grow
	// outwards. Each takes the value of the nearest cell of the grid.
	Extend float64

	// Storage makes the flow transient. It is the specific storage, or in two
	// dimensions the storativity.
	Storage float64
	// Times holds the time of each measurement since its pump started. A pair that is
	// read several times is in the survey as often.
	Times []float64
	// Duration is the time at which each pump stops; 0 means never.
	Duration float64
}

func (o DarcyOptions) check() error {
	for _, rate := range append([]float64{o.Rate}, o.Rates...) {
		if math.IsNaN(rate) || math.IsInf(rate, 0) {
			return fault.Key("physics.rate", "must be finite, not %g", rate)
		}
	}
	keys := []string{"leakance", "extend", "storage", "duration"}
	for i, v := range []float64{o.Leakance, o.Extend, o.Storage, o.Duration} {
		if !(v >= 0) || math.IsInf(v, 1) {
			return fault.Key("physics."+keys[i], "must be finite and not negative, not %g", v)
		}
	}
	if o.Storage == 0 && (len(o.Times) > 0 || o.Duration > 0) {
		return fault.Key("physics.storage", "is needed for drawdown that changes with time")
	}
	return nil
}

// Darcy returns hydraulic tomography: each measurement is the drawdown φ at
// its receiver while its source is pumped. The field is ln K, where K is the
// conductivity, or in two dimensions the transmissivity.
//
// It solves S·∂φ/∂t − ∇·(K∇φ) + L·φ = q by cell-centred finite volumes, with the
// harmonic mean of K on each face. The rate is spread over cells, and φ is read, with
// the weights of [Samples]. Without a storage S the flow is steady, and the Jacobian
// is the exact derivative of that discrete map.
//
// Linearize solves once for each distinct site, by sparse Cholesky or, where that
// would cost more, as on large 3-D grids, by multigrid. A uniform aquifer takes the
// method of images instead. The Jacobian keeps the solutions, 8 bytes for each cell
// and site, and never forms its own entries.
// A field that is too extreme to solve for is an error.
//
// Transient flow starts from φ = 0 and takes no time steps. It solves 4 to 40 times
// for each site: more where sites are few or times far apart, however many those are.
func Darcy(g *prior.Grid, s Survey, o DarcyOptions) (Model, error) {
	m, err := newMesh(g)
	if err != nil {
		return nil, err
	}
	if err = o.check(); err != nil {
		return nil, err
	}
	d := &darcy{rates: slices.Clone(o.Rates), leakance: o.Leakance}
	if o.Rates == nil {
		d.rates = slices.Repeat([]float64{cmp.Or(o.Rate, 1)}, len(s.Pairs))
	} else if len(o.Rates) != len(s.Pairs) {
		return nil, fault.Key("physics.rate", "there are %d rates for %d measurements", len(o.Rates), len(s.Pairs))
	}
	closed, err := closedSides(m.dim, o)
	if err != nil {
		return nil, err
	}
	if d.basin, err = newBasin(m, closed, o.Extend); err != nil {
		return nil, err
	}
	sources, receivers, err := s.locate(m)
	if err != nil {
		return nil, err
	}
	var sites []position
	sites, d.pairs = distinctSites(sources, receivers, s.Pairs)
	for i, site := range sites {
		sites[i] = d.basin.place(site)
	}
	d.weights = d.basin.interpolation(sites)
	if d.methods, err = chooseMethods(d.basin.mesh, len(sites)); err != nil {
		return nil, err
	}
	if o.Storage > 0 {
		return newTransient(d, o)
	}
	return d, nil
}

type darcy struct {
	basin    *basin
	leakance float64
	weights  *sparse.CSR // of the cells, for each distinct site
	pairs    [][2]int    // the two sites of each measurement
	rates    []float64   // of each measurement
	methods  []method    // to try, in order
}

func closedSides(dim int, o DarcyOptions) (closed [len(sideNames)]bool, err error) {
	open := 2 * dim
	for _, side := range o.NoFlow {
		if side < XMin || side.axis() >= dim {
			return closed, fault.Key("physics.no_flow", "a grid with %d axes has no side %s", dim, side)
		}
		if !closed[side] {
			closed[side] = true
			open--
		}
	}
	if open == 0 && o.Storage == 0 && o.Leakance == 0 {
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
	a, err := newAquifer(d.basin, field)
	if err != nil {
		return nil, nil, err
	}
	sites, _ := d.weights.Dims()
	f := newFlow(a, sites)
	if err := d.pump(ctx, a, f); err != nil {
		return nil, nil, err
	}
	values := make([]float64, len(d.pairs))
	for i, pair := range d.pairs {
		values[i] = valueAt(f.drawdown.of(pair[0]), d.weights, pair[1], d.rates[i])
	}
	if err := checkDrawdown(values); err != nil {
		return nil, nil, err
	}
	if d.leakance == 0 {
		f.exploitUniformity(a, d.weights)
	}
	return values, a.fold(newSensitivity(f, d.pairs, d.rates)), nil
}

// pump fills in the drawdown of each site, by images where those serve.
func (d *darcy) pump(ctx context.Context, a *aquifer, f *flow) error {
	drawdown := f.drawdown.view(0, f.drawdown.count(), 0, a.len())
	if m := newImages(a, d.leakance); m != nil {
		if err := m.fill(ctx, d.weights, drawdown); err != nil || m.resolves(f, d.weights, d.pairs) {
			return err
		}
	}
	_, err := (&pumping{aquifer: a, sites: d.weights, methods: d.methods}).solve(ctx, d.leakance, drawdown)
	return err
}

// valueAt returns a multiple of a field's value at a site.
func valueAt(field []float64, sites *sparse.CSR, site int, multiple float64) (value float64) {
	cells, weights := sites.Row(site)
	for k, cell := range cells {
		value += multiple * weights[k] * field[cell]
	}
	return value
}

func checkDrawdown(values []float64) error {
	if i := firstNotFinite(values); i >= 0 {
		return fault.New("the drawdown of measurement %d overflows; check the rate, and that the field is ln K", i+1)
	}
	return nil
}
