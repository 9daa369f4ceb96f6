package design

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// raced has room for 11 × 12 sites, which is just enough for a race.
func raced() Problem {
	s := crosswell
	s.cells, s.sources, s.receivers = []int{14, 10}, line(0, 0.4, 0, 39.7, 33), line(70, 0.3, 70, 39.6, 36)
	return s.problem()
}

func preparedSearch(ctx context.Context, p *Planner, c Constraints, o Options) *search {
	s := newSearch(ctx, p, must(feasibleRules(p.problem.Pool, c)), c, o)
	s.prepare()
	return s
}

func TestARaceEndsAtOneLocalOptimumOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	planner, c := must(NewPlanner(raced())), counts(11, 12)
	c.MinSpacing = 2
	var hashes []uint64
	for _, threads := range []int{1, 3} {
		runtime.GOMAXPROCS(threads)
		s := preparedSearch(t.Context(), planner, c, Options{Criterion: posterior.D, Starts: 6, Seed: 1})
		found := s.polishBest(s.setOutAll())
		if !s.races || len(found) < 6 {
			t.Fatalf("racing is %v, with %d starts", s.races, len(found))
		}
		best, j := s.distinct(found)[0], s.newJudge()
		for _, pick := range best.picks {
			swaps := best.clone().appendSwaps(nil, pick, best.ofKind[best.Items[pick].Kind])
			if i, v := j.best(best, swaps, s.below(best.value)); i >= 0 {
				t.Errorf("%v takes %v to %v", swaps[i], best.value, v)
			}
			if best.crowds(pick, without(slices.Clone(best.picks), pick)) {
				t.Errorf("item %d is too close to another", pick)
			}
		}
		if want := scoreOf(t, s.problem, best.picks...).D; best.count != best.limit || !near(best.value.Criterion, want, 1e-8) {
			t.Errorf("%v picks have the value %v, want %v", best.count, best.value, want)
		}
		hashes = append(hashes, best.hash)
	}
	if hashes[0] != hashes[1] {
		t.Error("the design depends on the threads")
	}
}

func TestARaceIsDecidedOnceShovesOutweighItsSpread(t *testing.T) {
	for _, c := range []struct {
		values, gains []float64
		want          bool
	}{
		{nil, nil, false},
		{[]float64{1, 1}, []float64{0, 0}, true},
		{[]float64{1.1, 1}, []float64{0.3, 0.4}, true},
		{[]float64{1.1, 1}, []float64{0.1, 0.4}, false},
		{[]float64{1, 9, 1.1, 1.1}, []float64{0, 0.3, 0.3, 0.3}, true},
		{[]float64{1, 2, 3, 4, 5}, make([]float64, 5), true},
	} {
		r := race{search: &search{}, starts: make([]start, 5), gains: c.gains}
		for k, v := range c.values {
			r.starts[k] = startAt(&layout{value: posterior.Value{Criterion: v}})
		}
		if r.past[len(legs)] = len(c.values); r.decided() != c.want {
			t.Errorf("finishers at %v that gained %v: decided is %v", c.values, c.gains, !c.want)
		}
	}
}

// Samples stand at every third site of a line, with one gap of four and one of two. Moving
// one sample only moves a gap, and a row of them must move to close it.
func TestAShoveMovesARowOfPicksAtOnce(t *testing.T) {
	field := samples(line(0.125, 5, 9.875, 5, 40))
	field.cells, field.trend, field.kernel.Length = []int{40, 1}, prior.NoTrend, []float64{1}
	s := preparedSearch(t.Context(), must(NewPlanner(field.problem())), counts(0, 14), Options{Criterion: posterior.D})
	row := startAt(s.space.layoutOf([]int{0, 3, 6, 10, 13, 16, 19, 22, 25, 28, 31, 33, 36, 39}))
	s.walk(&row, func(w *walker) {
		w.rate(w.layout)
		if !w.shove(w.layout, Receiver) {
			t.Fatal("no shove helps")
		}
	})
	if got, want := slices.Sorted(slices.Values(row.picks)), []int{0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39}; !slices.Equal(got, want) {
		t.Errorf("the picks are %v, want %v", got, want)
	}
}

func TestTheResultCountsTheStartsThatARaceDropped(t *testing.T) {
	s := crosswell
	s.cells, s.sources, s.receivers = []int{48, 48}, line(0, 0.4, 0, 39.7, 32), append(line(70, 0.3, 70, 39.6, 35), line(1.5, 0, 69, 0, 25)...)
	res := must(must(NewPlanner(s.problem())).Search(t.Context(), counts(8, 18), Options{Criterion: posterior.A}))
	if res.Starts != defaultStarts || res.StartsDropped == 0 || res.StartsAtBest > res.Starts-res.StartsDropped {
		t.Errorf("of %d starts, %d were dropped and %d ended at the best", res.Starts, res.StartsDropped, res.StartsAtBest)
	}
}

// largePool has 1,920 rays, enough for a surrogate with a tolerance.
func largePool(noise float64, engine posterior.Options) Problem {
	s := crosswell
	s.cells, s.sources, s.receivers = []int{48, 32}, line(0, 0.4, 0, 39.7, 32), append(line(70, 0.3, 70, 39.6, 35), line(1.5, 0, 69, 0, 25)...)
	s.noise.Relative = noise
	p := s.problem()
	p.Engine = engine
	return p
}

func TestARaceReportsAllWithinTheEnginesTolerance(t *testing.T) {
	for _, noise := range []float64{0.003, 0.0003} { // the second is too little for single precision
		p := largePool(noise, posterior.Options{})
		res := must(must(NewPlanner(p)).Search(t.Context(), counts(8, 17), Options{Criterion: posterior.A, Starts: 2}))
		p.Engine.Exact = true
		got, want := res.All.Criteria, scoreOf(t, p, res.All.Items...)
		if math.Abs(got.D-want.D) > 0.01 || !sameCriteria(got, want, 1e-4) {
			t.Errorf("noise %g: all the candidates score %+v, want %+v", noise, got, want)
		}
		for _, step := range res.Curve {
			if best := res.Best.Score.Criteria.A; step.Count == 25 && !near(step.Value, best, 1e-4) {
				t.Errorf("noise %g: the curve passes the design at %g, want %g", noise, step.Value, best)
			}
		}
	}
}

func TestOnlyARaceUnderAToleranceHasLeeway(t *testing.T) {
	fixed := largePool(0.003, posterior.Options{})
	for i := 32; i < len(fixed.Pool.Items); i++ {
		fixed.Pool.Items[i].Fixed = true
	}
	fixed.Pool.Items[0].Fixed = true
	stopped, stop := context.WithCancel(t.Context())
	stop() // the choice is made before the work
	for name, c := range map[string]struct {
		Problem
		Constraints
		Options
		want float64
	}{
		"a race":            {largePool(0.003, posterior.Options{}), counts(8, 17), Options{}, 1e-3},
		"a tight tolerance": {largePool(0.003, posterior.Options{Tolerance: 1e-5}), counts(8, 17), Options{}, 1e-5},
		"every mode":        {largePool(0.003, posterior.Options{Exact: true}), counts(8, 17), Options{}, 0},
		"greedy":            {largePool(0.003, posterior.Options{}), counts(8, 17), Options{Greedy: true}, 0},
		"a small design":    {largePool(0.003, posterior.Options{}), counts(8, 8), Options{}, 0},
		"few designs":       {fixed, Constraints{Count: map[Kind]int{Source: 2}}, Options{}, 0},
	} {
		if got := preparedSearch(stopped, must(NewPlanner(c.Problem)), c.Constraints, c.Options).leeway; got != c.want {
			t.Errorf("%s has a leeway of %g, want %g", name, got, c.want)
		}
	}
}

func TestACurveIsValuedExactlyIfTheSurrogateStrays(t *testing.T) {
	p := largePool(0.003, posterior.Options{})
	planner := must(NewPlanner(p))
	// Its surrogate is far rougher than it is taken to be.
	must(planner.models.get(t.Context(), planner.leeway, func() (surrogates, error) {
		return newSurrogates(t.Context(), p, p.Pool.rows(must(newRules(p.Pool, Constraints{})).ids), 0.5)
	}))
	s := preparedSearch(t.Context(), planner, counts(8, 17), Options{Criterion: posterior.A, Starts: 1})
	res, l := &Result{}, s.evenLayout().clone()
	if err := s.addBest(res, []*layout{l}); err != nil {
		t.Fatal(err)
	}
	at, best := slices.IndexFunc(res.Curve, func(step Step) bool { return step.Count == 25 }), res.Best.Score.Criteria.A
	if got := res.Curve[at].Value; res.SurrogateError < 1e-3*best || !near(got, best, 1e-8) {
		t.Errorf("the curve passes the design at %g, want %g; the surrogate is off by %g", got, best, res.SurrogateError)
	}
}
