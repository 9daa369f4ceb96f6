package design

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// smallOptimum comes from a dense enumeration in NumPy.
var smallOptimum = posterior.Criteria{A: 6.285336791968005e-10, C: 2.345450871931476e-09, D: -71.92167567462702, E: 1.1746228825999966e-08}

func TestEveryMethodReachesTheOptimum(t *testing.T) {
	p := small.problem()
	for _, c := range allCriteria {
		methods := map[string]Options{"enumeration": {}, "exchange": {NoEnumeration: true}}
		if c == posterior.A || c == posterior.D {
			methods["rebuilding"] = Options{NoEnumeration: c == posterior.A, Rebuild: true}
		}
		for name, o := range methods {
			o.Criterion = c
			res := mustSearch(t, p, counts(3, 3), o)
			if got := res.Best.Score.Criteria.Of(c); !near(got, smallOptimum.Of(c), 1e-6) {
				t.Errorf("%s: %v is %g, want %g", name, c, got, smallOptimum.Of(c))
			}
			if res.Proven == o.NoEnumeration || res.Proven && res.Evaluations < 6720 {
				t.Errorf("%s of %v: proven is %t after %d evaluations", name, c, res.Proven, res.Evaluations)
			}
			if o.NoEnumeration && (res.Starts != 16 || res.StartsAtBest < 1) {
				t.Errorf("%s of %v: %d of %d starts reached the best", name, c, res.StartsAtBest, res.Starts)
			}
		}
	}
}

func TestATruncatedEngineProvesNothingByItself(t *testing.T) {
	p := small.problem()
	p.Engine = posterior.Options{Rank: 2, Oversampling: -1}
	if res := mustSearch(t, p, counts(2, 2), Options{Criterion: posterior.E}); !res.Enumerated || res.Proven || res.SurrogateError == 0 {
		t.Errorf("enumerated %t, proven %t, surrogate error %g", res.Enumerated, res.Proven, res.SurrogateError)
	}
}

func TestGreedyTakesTheBestPairAndThenTheBestItem(t *testing.T) {
	p := small.problem()
	picks := mustSearch(t, p, counts(2, 3), Options{Greedy: true}).Best.Items
	first := scoreOf(t, p, picks[:2]...).A
	for _, pair := range p.Pool.Needs {
		if a := scoreOf(t, p, pair[:]...).A; a < first*(1-1e-9) {
			t.Errorf("the pair %v beats the first pick %v", pair, picks[:2])
		}
	}
	for n := 2; n < len(picks); n++ {
		taken := scoreOf(t, p, picks[:n+1]...).A
		for i, item := range p.Pool.Items {
			needed := slices.ContainsFunc(picks[n:], func(later int) bool { return p.Pool.Items[later].Kind == item.Kind })
			if needed && scoreOf(t, p, append(slices.Clone(picks[:n]), i)...).A < taken*(1-1e-9) {
				t.Errorf("item %d beats pick %d of %v", i, n, picks)
			}
		}
	}
}

func TestGreedyGoesByGainPerCost(t *testing.T) {
	s := samples([]prior.Point{{5, 5}, {3, 3}, {7, 7}, {0, 0}})
	s.trend = prior.NoTrend
	p := s.problem()
	for i, cost := range []float64{2, 1, 1, 0} {
		p.Pool.Items[i].Cost = cost
	}
	p.Pool.Items[2].Borehole = &Borehole{SetupCost: 0.5}
	// The free site comes first; then the cheap ones, though the centre gains most.
	if got := mustSearch(t, p, Constraints{Budget: 2.5}, Options{Greedy: true}).Best; !slices.Equal(got.Items, []int{3, 1, 2}) || got.Cost != 2.5 {
		t.Errorf("picked %v for %g", got.Items, got.Cost)
	}
}

func TestTiesGoToTheLowerIndex(t *testing.T) {
	p := samples([]prior.Point{{8, 8}, {2, 8}, {2, 2}, {8, 2}}).problem()
	for _, c := range allCriteria {
		for _, o := range []Options{{Criterion: c, Greedy: true}, {Criterion: c}} {
			if got := mustSearch(t, p, counts(0, 1), o).Best.Items; got[0] != 0 {
				t.Errorf("%+v picked %v among four equals", o, got)
			}
		}
	}
}

func TestSearchGetsThroughAnUnidentifiedDrift(t *testing.T) {
	s := samples(lattice(1, 9, 4))
	s.trend = prior.Quadratic
	res := mustSearch(t, s.problem(), counts(0, 7), Options{Greedy: true})
	if res.Best.Score.MissingDrift != 0 || !math.IsInf(res.Curve[5].Value, 1) || res.ShareFrom != res.Curve[6].Value {
		t.Errorf("six sites should be the first to identify the drift: %+v", res.Curve)
	}
}

func TestExchangeTakesOverWhereGreedyStrandsTheDrift(t *testing.T) {
	// The centre is the cheapest site, and too near to any other.
	s := samples([]prior.Point{{5, 5}, {3, 3}, {7, 3}, {5, 8}})
	s.trend = prior.Linear
	p := s.problem()
	for i, cost := range []float64{1, 2, 2, 2} {
		p.Pool.Items[i].Cost = cost
	}
	res := mustSearch(t, p, Constraints{Budget: 6, MinSpacing: 3.5}, Options{Greedy: true})
	if got := slices.Sorted(slices.Values(res.Best.Items)); !slices.Equal(got, []int{1, 2, 3}) || len(res.Warnings) != 1 {
		t.Errorf("picked %v, with the warnings %q", got, res.Warnings)
	}
}

func TestSpacingLooksAhead(t *testing.T) {
	// The best single site is the middle one, which leaves no room for three more.
	p, c := samples(line(2, 5, 8, 5, 7)).problem(), counts(0, 4)
	c.MinSpacing = 2
	for _, o := range []Options{{Greedy: true}, {NoEnumeration: true}, {}} {
		res := mustSearch(t, p, c, o)
		auditResult(t, p.Pool, c, res)
		if got := slices.Sorted(slices.Values(res.Best.Items)); !slices.Equal(got, []int{0, 2, 4, 6}) {
			t.Errorf("%+v picked %v", o, got)
		}
		if s := res.Substitutes[0]; s.By != -1 || s.Loss <= 0 {
			t.Errorf("no site has a substitute, but %+v", s)
		}
	}
}

func TestABudgetBuysNothingUseless(t *testing.T) {
	p := small.problem()
	p.Pool.Items = append(p.Pool.Items, Item{Kind: Receiver})
	for i := range p.Pool.Items {
		p.Pool.Items[i].Cost = 1
	}
	for _, o := range []Options{{Greedy: true}, {Starts: 2, NoEnumeration: true}, {}} {
		if got := mustSearch(t, p, Constraints{Budget: 100}, o).Best; len(got.Items) != 18 || got.Cost != 18 {
			t.Errorf("%+v bought %v, and item 18 measures nothing", o, got.Items)
		}
	}
}

func TestExchangeOpensABoreholeThatNoSiteWouldPayFor(t *testing.T) {
	corner, spread := lattice(0.5, 2.5, 4), lattice(2, 8, 3)
	p, dear := samples(append(corner, spread...)).problem(), &Borehole{SetupCost: 9}
	for i := range p.Pool.Items {
		if p.Pool.Items[i].Cost = 1; i >= len(corner) {
			p.Pool.Items[i].Borehole = dear
		}
	}
	c := Constraints{Budget: 14}
	greedy := mustSearch(t, p, c, Options{Greedy: true, Criterion: posterior.D}).Best
	best := mustSearch(t, p, c, Options{Starts: 1, NoEnumeration: true}).Best
	inHole := func(i int) bool { return i >= len(corner) }
	if slices.ContainsFunc(greedy.Items, inHole) || !slices.ContainsFunc(best.Items, inHole) {
		t.Errorf("greedy bought %v, and exchange %v", greedy.Items, best.Items)
	}
}

func TestSeveralJacobiansAreAveraged(t *testing.T) {
	s := small
	s.darcy, s.noise.Std, s.kernel.Variance, s.sources, s.receivers = true, 1e-4, 1, line(8, 4, 8, 16, 3), line(20, 3, 14, 17, 4)
	first := s.problem()
	s.mean = 1
	second, both := s.problem(), first
	both.Pool.Jacobians = slices.Concat(first.Pool.Jacobians, second.Pool.Jacobians)
	least := math.Inf(1)
	for _, pair := range both.Pool.Needs {
		a, b := scoreOf(t, first, pair[:]...), scoreOf(t, second, pair[:]...)
		want := posterior.Criteria{A: (a.A + b.A) / 2, C: (a.C + b.C) / 2, D: (a.D + b.D) / 2, E: (a.E + b.E) / 2}
		if got := scoreOf(t, both, pair[:]...); !sameCriteria(got, want, 1e-12) {
			t.Errorf("criteria are %+v, want %+v", got, want)
		}
		least = min(least, want.A)
	}
	for _, rebuild := range []bool{false, true} {
		if res := mustSearch(t, both, counts(1, 1), Options{Rebuild: rebuild}); !near(res.Best.Score.Criteria.A, least, 1e-9) || res.SurrogateError > 1e-8*least {
			t.Errorf("A is %g ± %g, want %g", res.Best.Score.Criteria.A, res.SurrogateError, least)
		}
	}
}

// pricedSmall returns the small problem with costs, and a budget for it.
func pricedSmall() (Problem, Constraints) {
	p, holes := small.problem(), []Borehole{{SetupCost: 3}, {SetupCost: 1}, {SetupCost: 2}}
	for i := range p.Pool.Items {
		p.Pool.Items[i].Cost, p.Pool.Items[i].Borehole = float64(1+i%3), &holes[i/7]
	}
	return p, Constraints{Budget: 20, MinSpacing: 3}
}

// text prints all of a result, to the last bit.
func text(res *Result) string {
	flat := *res
	flat.Even, flat.Random, flat.All, flat.Bound = nil, nil, nil, nil
	return fmt.Sprint(flat, *res.Even, *res.Random, *res.All, *res.Bound)
}

func TestOneSeedGivesOneResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p, c := pricedSmall()
	options := []Options{{NoEnumeration: true, Seed: 7}, {NoEnumeration: true, Starts: 3, Criterion: posterior.E}, {Criterion: posterior.D}}
	var alone []string
	for _, o := range options {
		alone = append(alone, text(mustSearch(t, p, c, o)))
	}
	runtime.GOMAXPROCS(5)
	shared := must(NewPlanner(p))
	var searches sync.WaitGroup
	for k, o := range options {
		searches.Go(func() {
			if got := text(must(shared.Search(t.Context(), c, o))); got != alone[k] {
				t.Errorf("%+v differs on five threads and a shared planner", o)
			}
		})
	}
	searches.Wait()
}

func TestAnInterruptedSearchKeepsItsBestDesign(t *testing.T) {
	priced, budget := pricedSmall()
	spaced, all := counts(3, 3), scoreOf(t, priced, gram.Range(0, 18)...)
	spaced.MinSpacing = 5
	for _, c := range []Constraints{budget, spaced} {
		for _, o := range []Options{{NoEnumeration: true}, {Greedy: true}, {}, {Rebuild: true, Starts: 3, NoEnumeration: true}} {
			for _, after := range []int{0, 2} {
				ctx, cancel := context.WithCancel(t.Context())
				planner := must(NewPlanner(priced))
				res, err := planner.Search(progress.With(ctx, func(_ string, done, _ int) {
					if done == after {
						cancel()
					}
				}), c, o)
				if !errors.Is(err, context.Canceled) || res == nil || !res.Interrupted || res.Proven {
					t.Fatalf("%+v after %d steps: %+v, %v", o, after, res, err)
				}
				auditResult(t, priced.Pool, c, res)
				if got, want := res.Best.Score.Criteria, scoreOf(t, priced, res.Best.Items...); got != want || math.IsInf(got.A, 1) {
					t.Errorf("%+v after %d steps: criteria are %+v, want %+v", o, after, got, want)
				}
				later, err := planner.Search(t.Context(), c, Options{Greedy: true})
				if err != nil || !near(later.All.Criteria.A, all.A, 1e-6) || res.All != nil && !near(res.All.Criteria.A, all.A, 1e-6) {
					t.Errorf("%+v after %d steps: the planner is spoilt (%v)", o, after, err)
				}
			}
		}
	}
}

func TestSharpeningMendsAnApproximateSearch(t *testing.T) {
	p, c := small.problem(), counts(3, 3)
	s := newSearch(t.Context(), must(NewPlanner(p)), must(feasibleRules(p.Pool, c)), c, Options{})
	s.prepare()
	poor := s.space.layoutOf([]int{0, 1, 2, 8, 9, 10})
	if got := scoreOf(t, p, s.sharpen(poor, []*layout{poor}).picks...).A; !near(got, smallOptimum.A, 1e-6) {
		t.Errorf("A is %g, want %g", got, smallOptimum.A)
	}
}

func TestExchangeEndsWhereNoSwapHelps(t *testing.T) {
	p := samples(lattice(0.3, 9.7, 16)).problem()
	res := mustSearch(t, p, counts(0, 8), Options{Starts: 2, Criterion: posterior.D})
	for _, s := range res.Substitutes {
		if s.Loss < -1e-7 {
			t.Errorf("a swap improves the design: %+v", s)
		}
	}
	if res.Enumerated || len(res.Substitutes) != 8 {
		t.Errorf("enumerated: %t, with %d substitutes", res.Enumerated, len(res.Substitutes))
	}
}
