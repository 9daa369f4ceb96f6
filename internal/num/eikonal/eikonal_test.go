package eikonal

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

type (
	point = prior.Point
	pair  = [2]prior.Point
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func grid(size []float64, cells ...int) *prior.Grid { return must(prior.NewGrid(nil, size, cells)) }

func through(points ...point) *ground.Surface {
	surface, _ := ground.NewSurface(points)
	return surface
}

func line(from, to point, count int) []point {
	sites := make([]point, count)
	for i := range sites {
		sites[i] = vecOf(from).add(float64(i)/float64(count-1), vecOf(to).minus(vecOf(from))).array()
	}
	return sites
}

func crossed(sources, receivers []point) (pairs []pair) {
	for _, s := range sources {
		for _, r := range receivers {
			if s != r {
				pairs = append(pairs, pair{s, r})
			}
		}
	}
	return pairs
}

func apart(p pair) float64 { return vecOf(p[0]).minus(vecOf(p[1])).norm() }

// fieldOf returns the logarithm of a velocity at the cells' centres.
func fieldOf(g *prior.Grid, velocity func(point) float64) []float64 {
	field := make([]float64, g.Len())
	for i := range field {
		field[i] = math.Log(velocity(g.At(i)))
	}
	return field
}

func linearize(g *prior.Grid, s *ground.Surface, pairs []pair, field []float64) ([]float64, *sparse.CSR) {
	times, jacobian, err := must(New(g, s, pairs)).Linearize(context.Background(), field)
	return times, must(jacobian, err).(*sparse.CSR)
}

func wantTimes(t *testing.T, g *prior.Grid, s *ground.Surface, pairs []pair, velocity func(point) float64, exact func(pair) float64, tolerance float64) {
	t.Helper()
	times, _ := linearize(g, s, pairs, fieldOf(g, velocity))
	worst, at := 0.0, 0
	for i, p := range pairs {
		if off := math.Abs(times[i]/exact(p) - 1); !(off <= worst) {
			worst, at = off, i
		}
	}
	if t.Logf("the worst time is off by %.2g", worst); !(worst <= tolerance) {
		t.Errorf("the time of %v is %g, and should be %g", pairs[at], times[at], exact(pairs[at]))
	}
}

// arc is the time along the circle that a ray follows where velocity has a constant gradient.
func arc(gradient float64, velocity func(point) float64) func(pair) float64 {
	return func(p pair) float64 {
		return math.Acosh(1+math.Pow(gradient*apart(p), 2)/(2*velocity(p[0])*velocity(p[1]))) / gradient
	}
}

func rising(p point) float64 { return 500 + 50*p[1] }

func TestLinearGradient(t *testing.T) {
	sources := append(line(point{4, 0}, point{96, 0}, 3), point{33.3, 17.1})
	pairs := crossed(sources, append(line(point{6, 0}, point{90, 0}, 12), line(point{70.2, 1}, point{70.2, 30}, 5)...))
	g := grid([]float64{100, 45}, 200, 90)
	wantTimes(t, g, nil, pairs, rising, arc(50, rising), 0.0015)

	t.Run("oblong cells", func(t *testing.T) {
		wantTimes(t, grid([]float64{100, 45}, 40, 90), nil, pairs, rising, arc(50, rising), 0.003)
	})
	t.Run("3-D", func(t *testing.T) {
		velocity := func(p point) float64 { return 1000 + 40*p[2] + 30*p[0] }
		pairs := crossed([]point{{1.3, 2.1, 0}, {15, 28, 9.4}}, append(line(point{8, 1, 0}, point{24, 29, 0}, 7), line(point{3, 20, 1}, point{22, 4, 12}, 5)...))
		wantTimes(t, grid([]float64{30, 30, 16}, 30, 30, 16), nil, pairs, velocity, arc(50, velocity), 0.001)
	})
}

func TestHeadWave(t *testing.T) {
	const depth, slow = 8, 500
	pairs := crossed([]point{{2, 0}, {51.3, 0}}, line(point{0, 0}, point{100, 0}, 41))
	for _, fast := range []float64{700, 1500, 4000} {
		velocity := func(p point) float64 {
			if p[1] < depth {
				return slow
			}
			return fast
		}
		exact := func(p pair) float64 {
			return min(apart(p)/slow, apart(p)/fast+2*depth*math.Sqrt(1.0/slow/slow-1/fast/fast))
		}
		wantTimes(t, grid([]float64{100, 15}, 200, 60), nil, pairs, velocity, exact, 0.003)
	}
}

func TestAThinFastLayerIsFound(t *testing.T) {
	// Interpolation thins a layer of one cell to its centre, which tells in the delay.
	velocity := func(p point) float64 {
		if p[1] > 5 && p[1] < 5.5 {
			return 2000
		}
		return 500
	}
	exact := func(p pair) float64 { return min(apart(p)/500, apart(p)/2000+10*math.Sqrt(1.0/500/500-1.0/2000/2000)) }
	wantTimes(t, grid([]float64{100, 30}, 200, 60), nil, crossed([]point{{2, 0}}, line(point{5, 0}, point{45, 0}, 21)), velocity, exact, 0.01)
}

func TestUniformSlope(t *testing.T) {
	for _, slope := range []float64{0, 0.2, -0.7} {
		// Map coordinates and a high elevation must do no harm.
		on := func(x float64) point { return point{512000 + x, 2900 + slope*x} }
		surface := through(on(-10), on(110))
		g := must(prior.NewGrid([]float64{512000, 0}, []float64{100, 40}, []int{200, 80}))
		pairs := crossed([]point{on(15), on(80.3)}, line(on(17), on(77), 11))
		wantTimes(t, g, surface, pairs, func(point) float64 { return 800 }, func(p pair) float64 { return apart(p) / 800 }, 1e-4)
		// What rises by 50 with depth rises faster along the slope's normal.
		wantTimes(t, g, surface, pairs, rising, arc(50*math.Hypot(1, slope), func(point) float64 { return 500 }), 0.003)
	}
}

func TestRaysStayUnderAValleyAndCrossAHill(t *testing.T) {
	g, uniform := grid([]float64{60, 20}, 60, 20), func(point) float64 { return 1 }
	pairs := crossed([]point{{10, 10}, {20, 5}}, []point{{40, 5}, {56, 13}})
	valley := through([]point{{0, 15}, {30, 0}, {60, 15}}...)
	wantTimes(t, g, valley, pairs, uniform, func(p pair) float64 { return apart(pair{p[0], {30, 0}}) + apart(pair{{30, 0}, p[1]}) }, 0.002)
	hill := through([]point{{10, 10}, {20, 12}, {30, 22}, {56, 13}}...)
	wantTimes(t, g, hill, crossed([]point{{10, 10}, {20, 12}}, []point{{43, 17.5}, {56, 13}})[1:2], uniform, apart, 1e-4)
}

func TestWavesCreepIntoAShadow(t *testing.T) {
	// The sites lie on the axis of a slow block, where the waves from its two sides meet.
	for _, cells := range []int{160, 161} {
		g := grid([]float64{40, 40}, 160, cells)
		half := math.Floor(5/g.Spacing()[1]) * g.Spacing()[1]
		velocity := func(p point) float64 {
			if math.Abs(p[0]-20) < 5 && math.Abs(p[1]-20) < half+0.01 {
				return 0.2
			}
			return 1
		}
		edge := half + float64(1+cells%2)*g.Spacing()[1]/2 // the first fast centre
		round := func(p pair) float64 {
			return math.Hypot(14.875-p[0][0], edge) + 10.25 + math.Hypot(p[1][0]-25.125, edge)
		}
		wantTimes(t, g, nil, crossed([]point{{2, 20}}, []point{{28, 20}, {39, 20}}), velocity, round, 0.003)
	}
}

// waves returns a random smooth function of about unit size, with lengths near the given one.
func waves(rng *rand.Rand, length float64) func(point) float64 {
	var numbers []vec
	var phases []float64
	for range 12 {
		numbers = append(numbers, vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}.scaled(1/length))
		phases = append(phases, 2*math.Pi*rng.Float64())
	}
	return func(p point) (sum float64) {
		for i, k := range numbers {
			sum += math.Cos(k.dot(vecOf(p))+phases[i]) / math.Sqrt(6)
		}
		return sum
	}
}

// A setting is a smooth random field with sites at random.
type setting struct {
	name               string
	grid               *prior.Grid
	surface            *ground.Surface
	sources, receivers []point
	field              []float64
}

func settings(rng *rand.Rand) []setting {
	all := []setting{
		{name: "flat", grid: grid([]float64{60, 30}, 90, 60)},
		{name: "hills", grid: grid([]float64{60, 30}, 90, 60), surface: through([]point{{5, 100}, {20, 106}, {33, 101}, {55, 108}}...)},
		{name: "3-D", grid: grid([]float64{30, 30, 20}, 30, 30, 20)},
	}
	for i := range all {
		s, anomaly := &all[i], waves(rng, 8)
		_, hi := s.grid.Bounds()
		for k := range 12 {
			site := point{hi[0] * rng.Float64(), hi[1] * rng.Float64() * float64(k%2), hi[2] * rng.Float64()}
			if site = s.surface.Lift(site); k < 4 {
				s.sources = append(s.sources, site)
			} else {
				s.receivers = append(s.receivers, site)
			}
		}
		s.field = fieldOf(s.grid, func(p point) float64 { return (1000 + 30*p[1]) * math.Exp(0.2*anomaly(p)) })
	}
	return all
}

func TestTimesAreReciprocal(t *testing.T) {
	for _, s := range settings(rand.New(rand.NewPCG(1, 2))) {
		// As many of each kind, so that each model marches from its own sources.
		there, _ := linearize(s.grid, s.surface, crossed(s.sources, s.receivers[:4]), s.field)
		back, _ := linearize(s.grid, s.surface, crossed(s.receivers[:4], s.sources), s.field)
		for i, time := range there {
			if other := back[i%4*4+i/4]; !(math.Abs(other/time-1) < 5e-4) {
				t.Errorf("%s: pair %d takes %g one way and %g the other", s.name, i, time, other)
			}
		}
	}
}

// The Jacobian takes a change as level within each cell, where the medium
// interpolates it. Along a boundary that tells, at half a cell over the change's length.
func TestJacobianMatchesFiniteDifferences(t *testing.T) {
	const step = 0.01
	rng := rand.New(rand.NewPCG(3, 4))
	for _, s := range settings(rng) {
		pairs, change := crossed(s.sources, s.receivers), waves(rng, 20*s.grid.Spacing()[1])
		direction := fieldOf(s.grid, func(p point) float64 { return math.Exp(change(p)) })
		_, jacobian := linearize(s.grid, s.surface, pairs, s.field)
		slope := mat.NewDense(len(pairs), 1, nil)
		jacobian.Apply(slope, mat.NewDense(len(direction), 1, direction))
		up, _ := linearize(s.grid, s.surface, pairs, floats.AddScaledTo(slices.Clone(s.field), s.field, step, direction))
		down, _ := linearize(s.grid, s.surface, pairs, floats.AddScaledTo(slices.Clone(s.field), s.field, -step, direction))
		floats.Sub(up, down)
		floats.Scale(0.5/step, up)
		off := floats.Distance(up, slope.RawMatrix().Data, 2) / floats.Norm(up, 2)
		if t.Logf("%s: off by %.2g", s.name, off); !(off < 0.02) {
			t.Errorf("%s: the Jacobian differs from finite differences by a relative %.2g", s.name, off)
		}
	}
}

func TestUniformFieldGivesStraightRays(t *testing.T) {
	for _, c := range []struct {
		grid               *prior.Grid
		sources, receivers []point
	}{ // some rays run along faces, edges and the boundary
		{grid([]float64{20, 12}, 10, 12), line(point{0, 0}, point{0, 12}, 5), append(line(point{20, 0}, point{20, 12}, 9), point{7.3, 4.4}, point{0, 5})},
		{grid([]float64{300, 200}, 300, 200), []point{{0.3, 100}, {17.77, 3.21}}, line(point{299, 0}, point{290, 200}, 5)},
		{grid([]float64{8, 6, 5}, 8, 6, 5), []point{{0, 3, 2}, {1.2, 0.7, 4.4}}, append(line(point{8, 0, 0}, point{8, 6, 4}, 5), point{0, 0, 0})},
	} {
		survey := physics.Survey{Sources: c.sources, Receivers: c.receivers, Pairs: physics.PairRule{}.Pairs(c.grid.Dim(), c.sources, c.receivers)}
		lengths, straight, err := must(physics.Rays(c.grid, survey)).Linearize(context.Background(), slices.Repeat([]float64{1}, c.grid.Len()))
		rows := must(straight, err).(*sparse.CSR)
		times, jacobian := linearize(c.grid, nil, crossed(c.sources, c.receivers), slices.Repeat([]float64{math.Log(4)}, c.grid.Len()))
		for i, length := range lengths {
			gap := make([]float64, c.grid.Len())
			for scale, from := range map[float64]*sparse.CSR{1: rows, 4: jacobian} {
				cells, values := from.Row(i)
				for k, cell := range cells {
					gap[cell] += scale * values[k]
				}
			}
			if off := floats.Norm(gap, 1); !(off < 1e-5*length && math.Abs(4*times[i]-length) < 1e-9*length) {
				t.Errorf("%v cells, pair %d: the time is %g for a length of %g, and %g of that is in other cells", c.grid.Cells(), i, times[i], length, off)
			}
		}
	}
}

// However rough the field and the ground, a ray joins its sites inside the domain,
// and its row adds up to its time.
func TestRaysArriveThroughRoughFields(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 24 {
		size, cells := []float64{1 + 30*rng.Float64(), 1 + 10*rng.Float64(), 5}, []int{1 + rng.IntN(20), 1 + rng.IntN(12), 1 + rng.IntN(3)}
		dim, surface := 2+trial%3/2, (*ground.Surface)(nil)
		if trial%3 == 1 {
			surface = through([]point{{0, rng.NormFloat64()}, {size[0] * rng.Float64(), 5 * rng.NormFloat64()}, {size[0], 0}}...)
		}
		g, sites := grid(size[:dim], cells[:dim]...), make([]point, 6)
		for i := range sites {
			for axis := range dim {
				sites[i][axis] = size[axis] * limit(1.4*rng.Float64()-0.2, 1)
			}
			sites[i] = surface.Lift(sites[i])
		}
		pairs, field := crossed(sites[:2], sites[2:]), fieldOf(g, func(point) float64 { return math.Exp(float64(trial%4) * rng.NormFloat64()) })
		times, jacobian := linearize(g, surface, pairs, field)
		for i, path := range must(must(New(g, surface, pairs)).Paths(context.Background(), field)) {
			ends := pair{path[0], path[len(path)-1]}
			if min(apart(pair{ends[0], pairs[i][0]})+apart(pair{ends[1], pairs[i][1]}), apart(pair{ends[1], pairs[i][0]})+apart(pair{ends[0], pairs[i][1]})) > 1e-9 {
				t.Fatalf("trial %d: the ray of %v joins %v", trial, pairs[i], ends)
			}
			if k := slices.IndexFunc(path, func(p point) bool { depth := surface.Hang(p)[1]; return !(depth > -1e-9 && depth < size[1]+1e-9) }); k >= 0 {
				t.Fatalf("trial %d: the ray of %v passes %v", trial, pairs[i], path[k])
			}
			if _, row := jacobian.Row(i); !(times[i] > 0 && math.Abs(floats.Sum(row)/times[i]+1) < 1e-9) {
				t.Fatalf("trial %d: the ray of %v takes %g, and its row adds up to %g", trial, pairs[i], times[i], floats.Sum(row))
			}
		}
	}
}

func TestWavesStartFromTheFewerKind(t *testing.T) {
	g, few, many := grid([]float64{10, 10}, 10, 10), line(point{0, 0}, point{0, 10}, 2), line(point{10, 0}, point{10, 10}, 7)
	for _, pairs := range [][]pair{crossed(few, many), crossed(many, few)} {
		if shots := must(New(g, nil, pairs)).Size().Shots; shots != 2 {
			t.Errorf("%d waves are marched, and 2 would do", shots)
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	s := settings(rand.New(rand.NewPCG(7, 8)))[1]
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, _ := linearize(s.grid, s.surface, crossed(s.sources, s.receivers), s.field)
	runtime.GOMAXPROCS(4)
	if four, _ := linearize(s.grid, s.surface, crossed(s.sources, s.receivers), s.field); !slices.Equal(one, four) {
		t.Errorf("one thread gives %v, and four give %v", one, four)
	}
}

func TestRefusals(t *testing.T) {
	m := must(New(grid([]float64{2, 1}, 2, 1), nil, []pair{{{0, 0}, {2, 1}}}))
	_, _, err := m.Linearize(context.Background(), []float64{7, 1500})
	testfile.WantFault(t, err, "value 2", "logarithm of velocity")
	_, _, err = m.Linearize(context.Background(), []float64{7})
	testfile.WantFault(t, err, "1 values", "2 unknowns")
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if _, _, err = m.Linearize(ended, []float64{7, 7}); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
	_, err = New(grid([]float64{2, 1}, 2000, 1000), through([]point{{0, 0}, {2, 1e9}}...), nil)
	testfile.WantFault(t, err, "domain.cells", "nodes")
}

func BenchmarkLine(b *testing.B) {
	g := grid([]float64{250, 100}, 500, 200)
	m := must(New(g, nil, crossed(line(point{2, 0}, point{247, 0}, 50), line(point{1.25, 0}, point{248.75, 0}, 100))))
	field := fieldOf(g, func(p point) float64 { return 500 + 20*p[1] })
	for b.Loop() {
		if _, _, err := m.Linearize(context.Background(), field); err != nil {
			b.Fatal(err)
		}
	}
}
