package physics

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/prior"
)

// denseDarcy builds the finite volumes from their definition, and returns the values
// and the Jacobian, each entry of which is −φ_rᵀ(∂A/∂s)φ_s.
func denseDarcy(g *prior.Grid, s Survey, o DarcyOptions, field []float64) (*mat.VecDense, *mat.Dense) {
	drawdown := func(a *mat.Dense, sites []prior.Point) (weights, solution *mat.Dense) {
		_, sampling := linearize(must(Samples(g, sites)), field)
		weights, solution = operatortest.Entries(sampling), new(mat.Dense)
		return weights, must(solution, solution.Solve(a, weights.T()))
	}
	a := mat.NewDense(g.Len(), g.Len(), nil)
	eachFace(g, o, field, func(cell, other int, conductance, _ float64) {
		a.Set(cell, cell, a.At(cell, cell)+conductance)
		if other >= 0 {
			a.Set(cell, other, -conductance)
		}
	})
	_, phi := drawdown(a, s.Sources)
	reading, psi := drawdown(a, s.Receivers)
	values, jacobian := mat.NewVecDense(len(s.Pairs), nil), mat.NewDense(len(s.Pairs), g.Len(), nil)
	for i, pair := range s.Pairs {
		u, v := phi.ColView(pair[0]), psi.ColView(pair[1])
		values.SetVec(i, o.Rate*mat.Dot(reading.RowView(pair[1]), u))
		eachFace(g, o, field, func(cell, other int, _, slope float64) {
			du, dv := u.AtVec(cell), v.AtVec(cell)
			if other >= 0 {
				du, dv = du-u.AtVec(other), dv-v.AtVec(other)
			}
			jacobian.Set(i, cell, jacobian.At(i, cell)-o.Rate*slope*du*dv)
		})
	}
	return values, jacobian
}

// eachFace visits each open face of each cell; other is -1 on the boundary.
func eachFace(g *prior.Grid, o DarcyOptions, field []float64, visit func(cell, other int, conductance, slope float64)) {
	width, volume := g.Spacing(), 1.0
	for _, w := range width[:g.Dim()] {
		volume *= w
	}
	for cell := range field {
		k, stride := math.Exp(field[cell]), 1
		for axis, n := range g.Cells() {
			for upper := 0; upper < 2 && axis < g.Dim(); upper++ {
				shape := volume / width[axis] / width[axis]
				if cell/stride%n != upper*(n-1) {
					other := cell + (2*upper-1)*stride
					l := math.Exp(field[other])
					visit(cell, other, shape*2*k*l/(k+l), shape*2*k*l*l/(k+l)/(k+l))
				} else if !slices.Contains(o.NoFlow, Side(2*axis+upper)) {
					visit(cell, -1, shape*2*k, shape*2*k)
				}
			}
			stride *= n
		}
	}
}

func TestDarcyMatchesADenseComputation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		g := newGrid([]float64{7, 12, 3}[:dim], rapid.SliceOfN(rapid.IntRange(1, 27-7*dim), dim, dim).Draw(t, "cells")...)
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		o := DarcyOptions{Rate: 2e-3}
		for _, side := range rng.Perm(2 * dim)[:rng.IntN(2*dim)] {
			o.NoFlow = append(o.NoFlow, Side(side))
		}
		sources := randomSites(rng, g, 1+rng.IntN(20))
		s := allPairs(g, sources, append(randomSites(rng, g, 1+rng.IntN(20)), sources[0]))
		rng.Shuffle(len(s.Pairs), func(i, j int) { s.Pairs[i], s.Pairs[j] = s.Pairs[j], s.Pairs[i] })
		s.Pairs = append(s.Pairs[:rng.IntN(len(s.Pairs))], s.Pairs[0])
		field := roughField(rng, g.Len(), -7, 1.5)

		values, jacobian := linearize(must(Darcy(g, s, o)), field)
		wantValues, wantJacobian := denseDarcy(g, s, o, field)
		operatortest.Near(t, "values", mat.NewVecDense(len(values), values), wantValues, 1e-9)
		operatortest.Conform(t, jacobian, wantJacobian, 1e-8)
	})
}

// largeAquifers have several slabs, patches and batches of sites.
func largeAquifers(t *testing.T, body func(t *testing.T, m *darcy, field []float64)) {
	for name, g := range map[string]*prior.Grid{
		"2-D": newGrid([]float64{100, 60}, 131, 97),
		"3-D": newGrid([]float64{100, 80, 5}, 27, 23, 14),
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 1))
			s := allPairs(g, randomSites(rng, g, 17), randomSites(rng, g, 18))
			m := must(Darcy(g, s, DarcyOptions{Rate: 1e-3, NoFlow: []Side{Side(2*g.Dim() - 1), XMin}}))
			body(t, m.(*darcy), roughField(rng, g.Len(), -7, 2))
		})
	}
}

func TestDarcyJacobianMatchesFiniteDifferencesOnARoughField(t *testing.T) {
	largeAquifers(t, func(t *testing.T, m *darcy, field []float64) {
		if err := Check(t.Context(), m, field, 1); err != nil {
			t.Error(err)
		}
	})
}

// summary returns the values, beside a product with the Jacobian and its transpose.
func summary(m Model, field []float64) []*mat.Dense {
	values, jacobian := linearize(m, field)
	forward, back := mat.NewDense(len(values), 2, nil), mat.NewDense(len(field), 2, nil)
	jacobian.Apply(forward, operatortest.Block(rand.New(rand.NewPCG(2, 2)), len(field), 2).Mat())
	jacobian.ApplyTranspose(back, forward)
	return []*mat.Dense{mat.NewDense(len(values), 1, values), forward, back}
}

func TestMultigridMatchesCholesky(t *testing.T) {
	largeAquifers(t, func(t *testing.T, m *darcy, field []float64) {
		sites, _ := m.weights.Dims()
		m.methods = []method{direct(m.basin.mesh, sites)}
		want := summary(m, field)
		// The first method fails, so this tests the fallback too.
		m.methods[0].prepare = func(context.Context, *sparse.CSR) (solver, error) { return nil, errors.New("failed") }
		m.methods = append(m.methods, iterative(m.basin.mesh, sites))
		for i, got := range summary(m, field) {
			operatortest.Near(t, "multigrid", got, want[i], 1e-8)
		}
	})
}

func TestDarcyGivesTheSameBitsAtAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	largeAquifers(t, func(t *testing.T, m *darcy, field []float64) {
		runtime.GOMAXPROCS(1)
		want := summary(m, field)
		runtime.GOMAXPROCS(5)
		for i, got := range summary(m, field) {
			operatortest.Near(t, "five threads", got, want[i], 0)
		}
	})
}

// Thiem: near a well, the drawdown falls by Q/(2πT) · ln(r₂/r₁) from r₁ to r₂.
func TestDrawdownMatchesThiem(t *testing.T) {
	const rate, transmissivity, thickness = 2e-3, 5e-4, 8
	want := rate / (2 * math.Pi * transmissivity) * math.Log(100.0/40)
	for _, c := range []struct {
		grid   *prior.Grid
		k      float64
		closed []Side
	}{
		{newGrid([]float64{1000, 1000}, 201, 201), transmissivity, nil},
		{newGrid([]float64{1000, 1000, thickness}, 151, 151, 2), transmissivity / thickness, []Side{ZMin, ZMax}},
	} {
		s := allPairs(c.grid, []prior.Point{{500, 500}}, []prior.Point{{540, 500}, {560, 580}})
		values, _ := linearize(must(Darcy(c.grid, s, DarcyOptions{Rate: rate, NoFlow: c.closed})), slices.Repeat([]float64{math.Log(c.k)}, c.grid.Len()))
		if got := values[0] - values[1]; math.Abs(got/want-1) > 5e-3 {
			t.Errorf("in %d-D the drawdown falls by %g, want %g", c.grid.Dim(), got, want)
		}
	}
}

func TestSolverSuitsTheGrid(t *testing.T) {
	for cells, want := range map[[3]int]func(*mesh, int) method{
		{401, 401, 1}: direct, {40, 40, 20}: direct, {100, 100, 100}: iterative,
	} {
		m := must(newMesh(newGrid([]float64{1, 1, 1}, cells[:]...)))
		if got := must(chooseMethods(m, 50))[0]; got.batch != want(m, 50).batch {
			t.Errorf("the wrong solver comes first for %v", cells)
		}
	}
}

func TestPatchesWasteLittle(t *testing.T) {
	const sites = 400
	for name, keep := range map[string]func(i, j int) bool{
		"all":        func(i, j int) bool { return i != j },
		"neighbours": func(i, j int) bool { return j > i && j < i+12 },
		"scattered":  func(i, j int) bool { return (i*i+31*j)%97 == 0 },
	} {
		var pairs [][2]int
		for k := range sites * sites {
			if keep(k/sites, k%sites) {
				pairs = append(pairs, [2]int{k / sites, k % sites})
			}
		}
		products := 0
		for _, p := range patches(pairs, sites) {
			products += len(p.leads) * len(p.partners)
		}
		if products > 3*len(pairs) {
			t.Errorf("%s: %d products for %d pairs", name, products, len(pairs))
		}
	}
}

func TestDarcyRefusesBadInput(t *testing.T) {
	g := newGrid([]float64{2, 2}, 2, 2)
	s := allPairs(g, []prior.Point{{0.5, 0.5}}, []prior.Point{{1.5, 1.5}})
	at := func(o DarcyOptions, field ...float64) error {
		_, _, err := must(Darcy(g, s, o)).Linearize(t.Context(), field)
		return err
	}
	huge := newGrid([]float64{2, 2}, 3000, 3000)
	many := allPairs(huge, s.Sources, randomSites(rand.New(rand.NewPCG(1, 1)), huge, 100_000))
	wantFaults(t, map[string]error{
		"physics.no_flow: every side is closed": second(Darcy(g, s, DarcyOptions{NoFlow: []Side{XMin, XMax, YMin, XMin, YMax}})),
		"has no side zmin":                      second(Darcy(g, s, DarcyOptions{NoFlow: []Side{ZMin}})),
		"physics.rate":                          second(Darcy(g, s, DarcyOptions{Rate: math.NaN()})),
		"of memory":                             second(Darcy(huge, many, DarcyOptions{})),
		"the field has 3 values":                at(DarcyOptions{}, 0, 0, 0),
		"value 2 of the field is NaN":           at(DarcyOptions{}, 0, math.NaN(), 0, 0),
		"is 800 in cell 3":                      at(DarcyOptions{}, 0, 0, 800, 0),
		"is -800 in cell 1":                     at(DarcyOptions{}, -800, 0, 0, 0),
		"overflows":                             at(DarcyOptions{Rate: 1e300}, -200, -200, -200, -200),
		"cannot be solved":                      at(DarcyOptions{NoFlow: []Side{XMin, XMax, YMin}}, 90, 90, -90, -90),
	})
}
