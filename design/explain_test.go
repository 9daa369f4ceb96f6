package design

import (
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func TestCurveEqualsDirectScoring(t *testing.T) {
	p, c := pricedSmall()
	p.Pool.Items[9].Fixed = true
	for _, criterion := range allCriteria {
		res := mustSearch(t, p, c, Options{Criterion: criterion, Greedy: criterion == posterior.C, Starts: 2, NoEnumeration: true})
		items := []int{9}
		for _, step := range res.Curve {
			items = append(items, step.Added...)
			cost, broken := audit(p.Pool, Constraints{MinSpacing: c.MinSpacing}, items)
			want := scoreOf(t, p, items...).Of(criterion)
			if broken != "" || step.Cost != cost || step.Count != len(items)-1 || !near(step.Value, want, 1e-6) {
				t.Errorf("%v: step %+v should cost %g and reach %g, and breaks %q", criterion, step, cost, want, broken)
			}
			if step.Beyond != (len(items) > len(res.Best.Items)) {
				t.Errorf("%v: step %+v of a design of %d items", criterion, step, len(res.Best.Items))
			}
		}
		if len(items) <= len(res.Best.Items) || !slices.Equal(items[:len(res.Best.Items)], res.Best.Items) {
			t.Errorf("%v: the curve %v does not pass through %v", criterion, items, res.Best.Items)
		}
	}
}

func TestSubstitutesAreTheBestAllowed(t *testing.T) {
	p, c := small.problem(), counts(2, 3)
	c.MinSpacing = 4
	for _, criterion := range allCriteria {
		res := mustSearch(t, p, c, Options{Criterion: criterion})
		value := res.Best.Score.Criteria.Of(criterion)
		for n, s := range res.Substitutes {
			least, by := math.Inf(1), -1
			for i := range p.Pool.Items {
				items := slices.Clone(res.Best.Items)
				items[n] = i
				if _, broken := audit(p.Pool, c, items); broken == "" && i != s.Item {
					if v := scoreOf(t, p, items...).Of(criterion); v < least {
						least, by = v, i
					}
				}
			}
			if s.Item != res.Best.Items[n] || s.By != by || !near(value+s.Loss, least, 1e-6) {
				t.Errorf("%v: %+v, want item %d at a loss of %g", criterion, s, by, least-value)
			}
		}
	}
}

func TestBaselines(t *testing.T) {
	p, c := small.problem(), counts(2, 3)
	p.Pool.Items[0].Fixed, p.Pool.Items[8].Fixed = true, true
	c.Exclude = func(at prior.Point) bool { return at[1] > 19 }
	res := mustSearch(t, p, c, Options{})
	for _, b := range []*Baseline{res.Even, res.Random, res.All} {
		if want := scoreOf(t, p, b.Items...); !sameCriteria(b.Criteria, want, 1e-6) {
			t.Errorf("%v has criteria %+v, want %+v", b.Items, b.Criteria, want)
		}
	}
	if len(res.All.Items) != 16 || slices.Contains(res.All.Items, 7) || slices.Contains(res.All.Items, 13) {
		t.Errorf("all candidates but the excluded are %v", res.All.Items)
	}
	before, best, all := scoreOf(t, p).A, res.Best.Score.Criteria.A, res.All.Criteria.A
	if want := (before - best) / (before - all); !near(res.Share, want, 1e-9) || res.ShareFrom != before {
		t.Errorf("the share is %g from %g, want %g from %g", res.Share, res.ShareFrom, want, before)
	}
	if best > res.Even.Criteria.A || best >= res.Random.Criteria.A {
		t.Errorf("the design's A of %g is behind a baseline's", best)
	}
}

func TestEvenBaselineIsEven(t *testing.T) {
	for name, c := range map[string]struct {
		sites []prior.Point
		fixed int
		want  []int
	}{
		"line":               {line(1, 5, 9, 5, 15), -1, []int{2, 7, 12}},
		"two lines":          {append(line(1, 1, 1, 9, 6), line(9.5, 1, 9.5, 9, 6)...), -1, []int{1, 4, 7, 10}},
		"area":               {lattice(1, 9, 6), -1, []int{7, 10, 25, 28}},
		"beside a fixed one": {line(1, 5, 9, 5, 15), 2, []int{7, 12}},
	} {
		p := samples(c.sites).problem()
		if c.fixed >= 0 {
			p.Pool.Items[c.fixed].Fixed = true
		}
		r := must(feasibleRules(p.Pool, counts(0, len(c.want))))
		got := (&search{problem: p, space: r}).completeEvenly(r.empty()).picks
		if slices.Sort(got); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
		if even := mustSearch(t, p, counts(0, len(c.want)), Options{Greedy: true}).Even; even.Criteria.A > scoreOf(t, p, got...).A*(1+1e-6) {
			t.Errorf("%s: the baseline %v is worse than %v", name, even.Items, got)
		}
	}
}
