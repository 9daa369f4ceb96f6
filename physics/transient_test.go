package physics

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/prior"
)

// readAt gives each pair of a survey a measurement at each time.
func readAt(s Survey, o DarcyOptions, times ...float64) (Survey, DarcyOptions) {
	pairs := s.Pairs
	s.Pairs = nil
	for _, pair := range pairs {
		s.Pairs, o.Times = append(s.Pairs, slices.Repeat([][2]int{pair}, len(times))...), append(o.Times, times...)
	}
	return s, o
}

// wellFunction is Hantush and Jacob's W(u, r/B), which is Theis's W(u) at r/B = 0.
func wellFunction(u, leak float64) float64 {
	return quad.Fixed(func(x float64) float64 { return math.Exp(-math.Exp(x) - leak*leak/4*math.Exp(-x)) }, math.Log(u), 5, 200, nil, 0)
}

func TestExtendedAquiferFollowsTheisAndHantushJacob(t *testing.T) {
	const transmissivity, storage, rate, stop = 2e-3, 5e-4, 3e-3, 20000.0
	g := newGrid([]float64{100, 100}, 40, 40)
	wells := allPairs(g, []prior.Point{{41, 52}}, []prior.Point{{63, 45}, {99.5, 90}})
	for _, leakance := range []float64{0, 2e-7} {
		s, o := readAt(wells, DarcyOptions{Rate: rate, Storage: storage, Leakance: leakance, Duration: stop, Extend: 4000}, 600, 3000, stop, 23000)
		values, _ := linearize(must(Darcy(g, s, o)), slices.Repeat([]float64{math.Log(transmissivity)}, g.Len()))
		for i, got := range values {
			r := floats.Distance(s.Sources[0][:], s.Receivers[s.Pairs[i][1]][:], 2)
			since := func(time float64) float64 {
				return rate / (4 * math.Pi * transmissivity) * wellFunction(r*r*storage/(4*transmissivity*time), r*math.Sqrt(leakance/transmissivity))
			}
			want := since(o.Times[i])
			slack := 0.01 * want
			if o.Times[i] > stop {
				want -= since(o.Times[i] - stop)
			}
			if math.Abs(got-want) > slack {
				t.Errorf("leakance %g, %.0f m, %g s: drawdown %.5g, want %.5g", leakance, r, o.Times[i], got, want)
			}
		}
	}
}

// exactTransient takes every eigenvector of the finite volumes, and returns the values
// and the Jacobian, whose divided differences are Daleckii and Krein's.
func exactTransient(g *prior.Grid, s Survey, o DarcyOptions, field []float64) (*mat.VecDense, *mat.Dense) {
	n, width := g.Len(), g.Spacing()
	volume := floats.Prod(width[:g.Dim()])
	a := mat.NewSymDense(n, nil)
	eachFace(g, o, field, func(cell, other int, conductance, _ float64) {
		a.SetSym(cell, cell, a.At(cell, cell)+conductance)
		if other >= 0 {
			a.SetSym(cell, other, -conductance)
		}
	})
	var eigen mat.EigenSym
	var vectors, sources, receivers mat.Dense
	eigen.Factorize(a, true)
	eigen.VectorsTo(&vectors)
	for sites, at := range map[*mat.Dense][]prior.Point{&sources: s.Sources, &receivers: s.Receivers} {
		_, sampling := linearize(must(Samples(g, at)), field)
		sites.Mul(operatortest.Entries(sampling), &vectors)
	}
	rates := eigen.Values(nil)
	values, jacobian := mat.NewVecDense(len(s.Pairs), nil), mat.NewDense(len(s.Pairs), n, nil)
	for row, pair := range s.Pairs {
		response := func(rate float64) float64 {
			rate += o.Leakance * volume
			since := func(time float64) float64 { return -math.Expm1(-rate*max(time, 0)/o.Storage/volume) / rate }
			if o.Duration > 0 {
				return o.Rate * (since(o.Times[row]) - since(o.Times[row]-o.Duration))
			}
			return o.Rate * since(o.Times[row])
		}
		var byEntry mat.Dense
		onModes := mat.NewDense(n, n, nil)
		for i, u := range rates {
			values.SetVec(row, values.AtVec(row)+sources.At(pair[0], i)*receivers.At(pair[1], i)*response(u))
			for j, v := range rates {
				if i == j {
					v += 1e-7 * (v + rates[1])
				}
				onModes.Set(i, j, sources.At(pair[0], i)*receivers.At(pair[1], j)*(response(u)-response(v))/(u-v))
			}
		}
		byEntry.Product(&vectors, onModes, vectors.T())
		eachFace(g, o, field, func(cell, other int, _, slope float64) {
			sum := byEntry.At(cell, cell)
			if other >= 0 {
				sum += byEntry.At(other, other) - byEntry.At(cell, other) - byEntry.At(other, cell)
			}
			jacobian.Set(row, cell, jacobian.At(row, cell)+slope*sum)
		})
	}
	return values, jacobian
}

func TestTransientMatchesEveryEigenvector(t *testing.T) {
	all := []Side{XMin, XMax, YMin, YMax}
	for name, c := range map[string]struct {
		grid  *prior.Grid
		o     DarcyOptions
		times []float64
	}{
		"one time":      {newGrid([]float64{60, 40}, 10, 8), DarcyOptions{}, []float64{200}},
		"leaky, stops":  {newGrid([]float64{60, 40}, 10, 8), DarcyOptions{Leakance: 1e-6, Duration: 300, NoFlow: all[:1]}, []float64{50, 300, 400}},
		"five decades":  {newGrid([]float64{60, 40}, 10, 8), DarcyOptions{}, []float64{1, 300, 1e5}},
		"closed all":    {newGrid([]float64{60, 40}, 10, 8), DarcyOptions{NoFlow: all, Leakance: 1e-12}, []float64{100, 2000}},
		"three axes":    {newGrid([]float64{60, 40, 9}, 5, 4, 4), DarcyOptions{NoFlow: []Side{ZMin, ZMax}}, []float64{60, 900}},
		"long at rest":  {newGrid([]float64{60, 40}, 10, 8), DarcyOptions{}, []float64{1e8, 1e9}},
		"a single file": {newGrid([]float64{60, 4}, 30, 1), DarcyOptions{NoFlow: all[2:]}, []float64{60, 900}},
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(3, 1))
			c.o.Rate, c.o.Storage = 2e-3, 1e-3
			wells := randomSites(rng, c.grid, 3)
			s, o := readAt(Survey{wells, wells, [][2]int{{0, 1}, {2, 1}, {1, 0}}}, c.o, c.times...)
			field := roughField(rng, c.grid.Len(), -7, 1.5)
			wantValues, want := exactTransient(c.grid, s, o, field)
			model := must(Darcy(c.grid, s, o))
			values, stored := linearize(model, field)
			operatortest.Near(t, "values", mat.NewVecDense(len(values), values), wantValues, 1e-5)
			operatortest.Near(t, "entries", operatortest.Entries(stored), want, 5e-4)
			_, late := linearize(model, field)
			operatortest.Conform(t, must(late.(*history).transform(context.Background())), operatortest.Entries(stored), 1e-9)
		})
	}
}

func TestExtendedFlowMatchesFiniteDifferences(t *testing.T) {
	for _, g := range []*prior.Grid{newGrid([]float64{60, 40}, 14, 11), newGrid([]float64{60, 40, 12}, 6, 5, 3)} {
		rng := rand.New(rand.NewPCG(5, 1))
		s := allPairs(g, randomSites(rng, g, 2), append(randomSites(rng, g, 2), prior.Point{}))
		o := DarcyOptions{Rates: roughField(rng, len(s.Pairs), 1, 1), Leakance: 1e-8, Extend: 40, NoFlow: []Side{YMax}}
		field := roughField(rng, g.Len(), -7, 1.5)
		if err := Check(context.Background(), must(Darcy(g, s, o)), field, 1); err != nil {
			t.Errorf("steady, %d axes: %v", g.Dim(), err)
		}
		o.Rates, o.Storage, o.Duration = nil, 1e-3, 500
		s, o = readAt(s, o, 100, 500, 700)
		o.Rates = roughField(rng, len(s.Pairs), 1, 1)
		model := must(Darcy(g, s, o)).(*transient)
		if err := Check(context.Background(), model, field, 1); err != nil {
			t.Errorf("transient, %d axes: %v", g.Dim(), err)
		}
		_, jacobian, slopes, _ := model.LinearizeScaled(context.Background(), field, 0)
		above, _, _, _ := model.LinearizeScaled(context.Background(), field, 1e-3)
		below, _, _, _ := model.LinearizeScaled(context.Background(), field, -1e-3)
		floats.Sub(above, below)
		floats.Scale(500, above)
		operatortest.Near(t, "slopes", mat.NewVecDense(len(slopes), slopes), mat.NewVecDense(len(above), above), 1e-4)
		kept := must(jacobian.(*history).transform(context.Background()))
		operatortest.Conform(t, kept, operatortest.Entries(jacobian), 1e-9)
	}
}

// Thiem's drawdown between two radii holds right up to the edge of an extended domain.
func TestExtendMovesTheBoundaryAway(t *testing.T) {
	g := newGrid([]float64{100, 100}, 50, 50)
	s := allPairs(g, []prior.Point{{80, 50}}, []prior.Point{{60, 50}, {100, 50}, {80, 100}})
	values, _ := linearize(must(Darcy(g, s, DarcyOptions{Extend: 1e4})), make([]float64, g.Len()))
	if drop := math.Log(50.0/20) / (2 * math.Pi); math.Abs(values[0]-values[1]) > 0.01*drop || math.Abs(values[0]-values[2]-drop) > 0.01*drop {
		t.Errorf("drawdown %.5g at 20, 20 and 50 m, want a drop of %.5g", values, drop)
	}
	for _, total := range []float64{0.1, 2, 2.5, 300} {
		if widths := growingWidths(2, total, 1.2); math.Abs(floats.Sum(widths)-total) > 1e-12*total || widths[0] > 2.4 {
			t.Errorf("padding of %g has the widths %g", total, widths)
		}
	}
}

func TestTransientIsOneResultAtAnyThreadCount(t *testing.T) {
	g, rng := newGrid([]float64{60, 40}, 24, 20), rand.New(rand.NewPCG(7, 1))
	s, o := readAt(allPairs(g, randomSites(rng, g, 3), randomSites(rng, g, 6)), DarcyOptions{Storage: 1e-3}, 50, 500)
	field := roughField(rng, g.Len(), -7, 1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	_, alone := linearize(must(Darcy(g, s, o)), field)
	want := operatortest.Entries(alone)
	runtime.GOMAXPROCS(5)
	_, together := linearize(must(Darcy(g, s, o)), field)
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if operator.Prepare(ended, together) == nil {
		t.Error("the entries were formed after the context ended")
	}
	operatortest.Near(t, "entries", operatortest.Entries(together), want, 0)
}

func TestTransientRefusesBadOptions(t *testing.T) {
	g := newGrid([]float64{10, 10}, 5, 5)
	s := allPairs(g, []prior.Point{{1, 1}}, []prior.Point{{5, 5}, {7, 7}})
	try := func(o DarcyOptions) error { return second(Darcy(g, s, o)) }
	wantFaults(t, map[string]error{
		"physics.storage: is needed":  try(DarcyOptions{Times: []float64{1, 2}}),
		"physics.storage: must be":    try(DarcyOptions{Storage: -1}),
		"physics.leakance":            try(DarcyOptions{Leakance: math.NaN()}),
		"cell widths":                 try(DarcyOptions{Extend: 1e300}),
		"1 times for 2 measurements":  try(DarcyOptions{Storage: 1, Times: []float64{1}}),
		"1 rates for 2 measurements":  try(DarcyOptions{Rates: []float64{1}}),
		"a time must be positive":     try(DarcyOptions{Storage: 1, Times: []float64{0, 1}}),
		"at most 1e+09 times the fir": try(DarcyOptions{Storage: 1, Times: []float64{1e-9, 10}}),
	})
}
