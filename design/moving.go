package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

const (
	// polishedPlans are the best starts that get planWork each, by the tariff for 16 starts.
	polishedPlans = 3
	planWork      = 250_000
	// testsBeyond is how far the curve runs on past a plan.
	testsBeyond = 2
)

// runMoving is run for receivers that move. The search's own rules are those of
// receivers that stay put, which give the even baseline its sites.
func (s *search) runMoving(before posterior.Score) (*Result, error) {
	r, err := newRoster(s.space, s.constraints)
	if err != nil {
		return nil, err
	}
	s.precise = true
	s.prepare()
	s.typical = r.drawn(seed.Stream(s.Seed, "typical", 0)).appendRows(nil)
	res, plans := &Result{Criterion: s.Criterion, Before: before}, r.byHabit(s.evenLayout())
	even := s.newJudge().ordered(plans)[0]
	found := s.schedule(r, even)
	var warnings []string
	bound := math.NaN()
	par.Do(2, func(k int) {
		if k == 1 && s.noBaselines {
			return
		}
		if k == 1 {
			warnings = s.addPlanBaselines(res, r, even)
			// The bound lets each new source have its own best receivers, but not a fixed one.
			if r.spacing == 0 && len(r.only(Source, r.installed)) == 0 {
				bound = s.relaxedBound()
			}
		} else if err = s.addBestPlan(res, r, found); err != nil {
			s.stop(err)
		}
	})
	return s.conclude(res, warnings, bound, err)
}

// ordered rates layouts, and returns them with the best first.
func (j *judge) ordered(layouts []*layout) []*layout {
	for _, l := range layouts {
		j.rate(l)
	}
	slices.SortStableFunc(layouts, func(a, b *layout) int { return compareValues(a.value, b.value) })
	return layouts
}

// schedule returns the plan that each start ends at. The first is greedy, the second
// is the even one, and the others are random.
func (s *search) schedule(r *roster, even *layout) []*layout {
	found := make([]*layout, s.Starts)
	if s.Greedy {
		found = found[:1]
	}
	_, step := progress.Start(s.loud, "searching", len(found))
	par.Do(len(found), func(k int) {
		defer step()
		if k > 0 && s.stopped() {
			found[k] = even.clone()
			return
		}
		t := s.newScheduler(r)
		l := r.empty()
		if k == 0 {
			t.rate(l)
			t.grow(l, policy(!l.exact), none)
		} else if k > 1 {
			l = r.drawn(seed.Stream(s.Seed, "start", k))
			t.rate(l)
		}
		if k == 1 || !t.whole(l) || k == 0 && even.value.Less(l.value) {
			l = even.clone()
		}
		if !s.Greedy || l.value.MissingDrift > 0 {
			t.descend(l)
		}
		if found[k] = l; !s.stopped() && l.value.MissingDrift == 0 {
			s.keepAs(l, r.unscored)
		}
	})
	if s.Greedy {
		return found
	}
	best := s.distinct(found)
	best = best[:min(polishedPlans, len(best))]
	_, step = progress.Start(s.loud, "polishing", len(best))
	par.Do(len(best), func(k int) {
		work := planWork * max(1, float64(s.Starts)/defaultStarts)
		*best[k] = *s.newScheduler(r).polish(best[k], seed.Stream(s.Seed, "kick", k), work)
		step()
	})
	return found
}

// addBestPlan picks the design among the plans found, and scores and explains it.
func (s *search) addBestPlan(res *Result, r *roster, found []*layout) (err error) {
	best, ctx := s.distinct(found)[0], context.WithoutCancel(s.ctx) // the score is owed even after an interruption
	t := s.newScheduler(r)
	if !s.stopped() {
		v := s.choose(found, maxFinalists)
		best, res.SurrogateError = v.winner.clone(), v.surrogateError()
		res.Starts, res.StartsAtBest = len(found), s.countAt(v.winner, found)
		t.trim(best)
	} else if best.value == worst {
		res.Warnings = append(res.Warnings, "The search was interrupted before it had a design, so the plan is merely one that is allowed.")
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, grace)
		defer cancel()
	}
	if failure := s.failure(); failure != nil {
		return failure
	}
	res.Best = r.design(best)
	if res.Best.Score, err = s.finalScore(ctx, res.Best.Measurements); err != nil || s.stopped() {
		return err
	}
	if missing := res.Best.Score.MissingDrift; missing > 0 {
		return s.unidentified(missing)
	}
	if s.noCurve {
		return nil
	}
	return t.explain(best, res)
}

// explain adds the curve, test by test, and the substitutes, and orders the items.
func (s scheduler) explain(design *layout, res *Result) error {
	r := s.roster
	stages, tests := s.stages(design)
	changes, curve := []change{{}}, make([]Step, len(stages))
	items := slices.Clone(design.installed)
	for n, l := range stages {
		sites := slices.DeleteFunc(slices.Clone(l.picks), r.isSeat)
		curve[n] = Step{Count: len(sites), Cost: l.cost, Beyond: n > tests}
		if n > 0 {
			curve[n].Added = sites[curve[n-1].Count:]
		}
		if !curve[n].Beyond {
			items = append(items, curve[n].Added...)
		}
		changes = append(changes, change{l.lacks(design.picks, none), design.lacks(l.picks, none)})
	}
	var substitutes []Substitute
	for _, site := range items[len(design.installed):] {
		sub, swaps := Substitute{Item: site, By: none}, r.standIns(design, site)
		swap := r.offer(nil, design, r.leaving(design, site))[0]
		if len(swaps) > 0 {
			best, _ := s.favourite(design, swaps, byGain, worst)
			swap = swaps[max(best, 0)]
			sub.By = r.ends[swap.add[0]][1]
			if r.Items[site].Kind == Source {
				sub.By = swap.add[0]
			}
		}
		substitutes, changes = append(substitutes, sub), append(changes, swap)
	}
	values, err := s.exactValues(res, design, changes)
	if err != nil || s.stopped() {
		return err
	}
	for n := range curve {
		curve[n].Value = values[1+n]
	}
	for n := range substitutes {
		substitutes[n].Loss = difference(values[1+len(curve)+n], values[0])
	}
	res.Best.Items, res.Curve, res.Substitutes = items, curve, substitutes
	return nil
}

// exactValues returns the criterion after each change, free of the search's approximations.
func (s scheduler) exactValues(res *Result, l *layout, changes []change) ([]float64, error) {
	values, base, moves, criteriaOf := make([]float64, len(changes)), l.appendRows(nil), l.moves(changes), s.exactCriteria
	if s.Rebuild || !s.traits().Costly && s.models.exact() {
		samples := make([]valued, len(changes))
		for n, v := range s.score(l, changes) {
			values[n], samples[n] = reported(v), valued{moved(base, moves[n]), reported(v)}
		}
		if s.Rebuild || !s.needsEngine(res, l, len(changes), samples) {
			return values, nil
		}
		criteriaOf = s.engineCriteria
	}
	criteria, err := criteriaOf(base, moves)
	for n, c := range criteria {
		values[n] = c.Of(s.Criterion)
	}
	return values, err
}

// stages builds a design up from nothing, the best test first, and then goes on without
// counts or budget. It also returns how many steps the design itself takes.
func (s scheduler) stages(design *layout) (stages []*layout, tests int) {
	free := *s.roster
	free.rules = free.unlimited()
	s.roster = &free
	l, left := free.empty(), free.tests(design)
	s.rate(l)
	for stages = []*layout{l.clone()}; !s.stopped(); stages = append(stages, l.clone()) {
		left = slices.DeleteFunc(left, func(source int) bool { return len(l.lacks(free.leaving(design, source), none)) == 0 })
		var changes []change
		for _, source := range left {
			test := free.leaving(design, source)
			slices.Reverse(test) // the source first
			changes = free.offer(changes, l, nil, test...)
		}
		if !s.take(l, changes, byGain, worst) {
			break
		}
	}
	tests = len(stages) - 1
	for len(stages) <= tests+testsBeyond && s.addTest(l, policy(!design.exact), none) {
		stages = append(stages, l.clone())
	}
	return stages, tests
}

// addPlanBaselines is addBaselines for plans.
func (s *search) addPlanBaselines(res *Result, r *roster, even *layout) []string {
	warnings := s.addBaselines(res, func() *layout { return even }, func() *layout {
		layouts := make([]*layout, randomDesigns)
		for k := range layouts {
			layouts[k] = r.drawn(seed.Stream(s.Seed, "random baseline", k))
		}
		return s.newJudge().ordered(layouts)[randomDesigns/2]
	})
	for _, b := range []*Baseline{res.Even, res.Random} {
		if b != nil {
			b.Measurements = append([]int{}, r.layoutOf(b.Items[len(r.installed):]).appendRows(nil)...)
			b.Items = slices.DeleteFunc(b.Items, r.isSeat)
		}
	}
	return warnings
}
