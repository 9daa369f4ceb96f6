package prior

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestOnlyPositionsBetweenCentresJoinAGrid(t *testing.T) {
	g := must(NewGrid([]float64{500200, 5400100}, []float64{90, 70}, []int{7, 3}))
	between, outside := Point{500230, 5400130}, Point{500190, 5400100}
	j := g.With([]Point{between, g.At(12), outside, between}).With([]Point{outside})
	if j.Len() != g.Len()+2 || j.At(g.Len()) != between || j.At(g.Len()+1) != outside {
		t.Fatalf("the grid of %d cells grew to %d unknowns", g.Len(), j.Len())
	}
	for i := range j.Len() {
		if got, ok := j.Index(j.At(i)); !ok || got != i {
			t.Errorf("unknown %d is found as %d, %v", i, got, ok)
		}
	}
	if drift := must(Drift(j, Linear)); math.Abs(drift.At(g.Len()+1, 1)-(-1-20.0/90)) > 1e-9 {
		t.Errorf("the drift outside the grid is %v", drift.RawRowView(g.Len()+1))
	}
}

// around returns a grid with sites in it, just outside it and far from it.
func around(cells []int, sites int) *Joined {
	dim, rng := len(cells), rand.New(rand.NewPCG(5, 6))
	origin, size := []float64{500200, 5400100, -30}[:dim], []float64{100, 70, 40}[:dim]
	at := make([]Point, sites)
	for i := range at {
		for axis := range dim {
			at[i][axis] = origin[axis] + size[axis]*(1.2*rng.Float64()-0.1)
		}
	}
	at[1][0] += 500
	return must(NewGrid(origin, size, cells)).With(at)
}

func TestSitesOnALargeGridHaveTheKernelsCovariances(t *testing.T) {
	flat := around([]int{100, 70}, 90)
	cases := map[*Joined][]Kernel{
		flat: append(families(Kernel{Variance: 2, Nugget: 0.1, Length: []float64{20, 12}, Angle: 30}), Kernel{
			Family: Exponential, Variance: 1, Length: []float64{0.7}, Nested: []Kernel{{Family: Spherical, Variance: 1, Length: []float64{9}}},
		}),
		around([]int{40, 28, 16}, 40): {{Family: Matern, Nu: 3.5, Variance: 1, Length: []float64{60, 50, 40}, Angle: 20, Dip: 30}},
	}
	for d, kernels := range cases {
		for _, k := range kernels {
			c := must(Stationary(t.Context(), d, k)).(*withSites)
			if c.lattice == nil {
				t.Errorf("%v on %d cells is evaluated entry by entry", k.Family, c.Own())
			}
			checkBetween(t, c, k, d, 1)
			checkBetween(t, c.Only([]int{c.Own() + 1, c.Own() + 7}).(*withSites), k, appended{d.grid, []Point{d.extra.at[1], d.extra.at[7]}}, 2)
		}
	}
	checkBetween(t, must(Stationary(t.Context(), flat, cases[flat][0])).(*withSites), cases[flat][0], flat, 3)
}

// checkBetween compares rows of Γx and of the squares, for both cells and sites, with their definition.
func checkBetween(t *testing.T, c *withSites, k Kernel, d Domain, width int) {
	t.Helper()
	x := mat.NewDense(d.Len(), width, normals(rand.New(rand.NewPCG(3, 4)), d.Len()*width))
	got, weights := mat.DenseCopyOf(x), mat.Col(nil, width-1, x)
	c.Apply(got, got)
	squares := must(c.Squares(t.Context(), weights))
	for _, i := range []int{0, c.Own() / 3, c.Own() - 1, c.Own(), c.Own() + 1, d.Len() - 1} {
		var product, square float64
		for j, w := range weights {
			entry := covarianceOf(k, d, i, j)
			product, square = product+w*entry, square+w*entry*entry
		}
		if math.Abs(got.At(i, width-1)-product) > 3e-8 || math.Abs(squares[i]-square) > 1e-7 {
			t.Errorf("%v, unknown %d of %d: product %.12g and squares %.12g, not %.12g and %.12g",
				k.Family, i, d.Len(), got.At(i, width-1), squares[i], product, square)
		}
	}
}

func TestManySitesJoinScatteredPoints(t *testing.T) {
	all := scatter(2, 2*mostMerged)
	d := must(NewPoints(2, all.at[:100])).With(all.at[100:])
	k := Kernel{Family: Exponential, Variance: 2, Nugget: 0.1, Length: []float64{3}}
	checkBetween(t, must(Stationary(t.Context(), d, k)).(*withSites), k, d, 2)
}

func TestNestedStructuresAndSitesAreDrawn(t *testing.T) {
	k := Kernel{Family: Spherical, Variance: 1, Nugget: 0.3, Length: []float64{60, 30, 10}, Angle: 20, Dip: 40,
		Nested: []Kernel{{Family: Exponential, Variance: 2, Length: []float64{50}}}}
	d := around([]int{3, 2, 2}, 4)
	checkDraws(t, must(Stationary(t.Context(), d, k)), 4000)

	// Waves on the cells are those that any points there would get.
	k.Nested = nil
	plain, quick := newWaves(stationary{d, k}.scaled(), k), newWaves(stationary{d, k}.scaled(), k)
	quick.onGrid(d)
	want, got := plain.draw(rand.New(rand.NewPCG(1, 2))), quick.draw(rand.New(rand.NewPCG(1, 2)))
	for i := range want {
		if math.Abs(got[i]-want[i]) > 1e-4 {
			t.Errorf("unknown %d is %g, not %g", i, got[i], want[i])
		}
	}
}

func TestBadNestingAndDip(t *testing.T) {
	good := Kernel{Family: Exponential, Variance: 1, Length: []float64{1}}
	k := good
	k.Dip = 10
	wantFault(t, k.Check(2), "prior.dip", "three dimensions")
	k.Dip = 100
	wantFault(t, k.Check(3), "prior.dip", "90")
	k = good
	k.Nested = []Kernel{{Family: Gaussian, Variance: 1}}
	wantFault(t, k.Check(2), "prior.terms[1].length", "one value")
	k.Nested[0].Nugget = 1
	wantFault(t, k.Check(2), "prior.terms[1]", "no nugget")
}
