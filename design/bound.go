package design

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/posterior"
)

const (
	// boundRows and boundEntries are the most measurements, and measurements times
	// unknowns, for which a bound is cheap beside the search.
	boundRows, boundEntries = 800, 4e6
	// boundSteps is how many changes of a weight its relaxation may take.
	boundSteps = 600
	// boundMargin is the part of a bound that is given up, for rounding.
	boundMargin = 1e-6
)

// setBound keeps the highest of some values that no design can beat, and of that of
// all the candidates if it is exact. NaN stands for none.
func (r *Result) setBound(exactAll bool, bounds ...float64) {
	best := r.Best.Score.Criteria.Of(r.Criterion)
	if r.Interrupted || math.IsInf(best, 1) {
		return
	}
	if r.All != nil && exactAll {
		bounds = append(bounds, r.All.Criteria.Of(r.Criterion))
	}
	bound := math.Inf(-1)
	for _, b := range bounds {
		if b -= boundMargin * scale(r.Criterion, b); b > bound {
			bound = b
		}
	}
	switch {
	case r.Proven:
		r.Bound = &best
	case bound <= best && (bound > 0 || criteria.Of(r.Criterion).Logarithmic && !math.IsInf(bound, -1)):
		r.Bound = &bound // one above the design's value is of another arithmetic than the engine's
	}
}

// relaxedBound returns the better of the convex bound and that by modes, or NaN where
// they would be costly.
func (s *search) relaxedBound() float64 {
	p := s.problem
	if n := len(p.Pool.Needs) * p.caseCount(); s.stopped() || p.truncated() || n > boundRows || float64(n)*float64(p.Prior.Covariance.Len()) > boundEntries {
		return math.NaN()
	}
	bound, err := s.relax()
	if err != nil { // the design does not hang on its bound, and an interruption is noticed elsewhere
		return math.NaN()
	}
	return bound
}

func (s *search) relax() (float64, error) {
	p, r, n := s.problem, s.space, len(s.space.Needs)
	pool, err := s.planner.rows.get(s.ctx, struct{}{}, func() (gains.Pool, error) { return p.gainsPool(s.ctx) })
	if err != nil {
		return 0, err
	}
	// Any design will do to set out from, and this one is known before the search ends.
	base, start, open := r.rows(nil), s.evenLayout().appendRows(nil), r.rows(r.candidates)
	if pool, err = s.aimAt(pool, start); err != nil {
		return 0, err
	}
	inBase := func(row int) bool { _, found := slices.BinarySearch(base, row); return found }
	relaxation := gains.Relaxation{
		Base: base, Design: slices.DeleteFunc(start, inBase), Barred: slices.Repeat([]bool{true}, n), Most: r.mostOf, Steps: boundSteps,
	}
	ones := make([]float64, n)
	open = slices.DeleteFunc(open, inBase)
	for _, row := range open {
		relaxation.Barred[row], ones[row] = false, 1
	}
	convex, err := pool.Bound(s.ctx, relaxation, nil)
	if err != nil {
		return 0, err
	}
	modes, err := pool.ModesBound(s.ctx, base, open, int(r.mostOf(ones)+1e-9))
	return max(convex, modes), err
}

// gainsPool returns the pool with its own rows as the basis.
func (p Problem) gainsPool(ctx context.Context) (pool gains.Pool, err error) {
	all := gram.Range(0, len(p.Pool.Needs))
	for _, row := range all {
		pool.Terms = append(pool.Terms, gains.Only(row))
	}
	for _, c := range p.cases(all) {
		jacobian, _ := offsets.Split(c.Jacobian) // without shared errors, values can only be lower
		basis, err := gains.NewBasis(ctx, c.Prior, jacobian)
		if err != nil {
			return pool, err
		}
		pool.Cases = append(pool.Cases, gains.NewCase(basis, c.NoiseStd, c.weight))
	}
	return pool, nil
}

// aimAt gives a pool the criterion. A greatest variance becomes the mean over what
// some rows leave worst known, which is never more.
func (s *search) aimAt(pool gains.Pool, rows []int) (_ gains.Pool, err error) {
	var posteriors []*posterior.Posterior
	if s.traits().Costly && pool.Identifies(rows) {
		if posteriors, err = s.problem.posteriors(s.ctx, rows); err != nil {
			return pool, err
		}
	}
	aimers := make([]*gains.Aimer, len(pool.Cases))
	for k, c := range pool.Cases {
		if aimers[k], err = c.NewAimer(s.problem.Goal, s.Criterion); err == nil && len(posteriors) == len(aimers) {
			_, err = aimers[k].Lean(s.ctx, posteriors[k])
		}
		if err != nil {
			return pool, err
		}
	}
	return pool.Aimed(s.ctx, aimers)
}

// posteriors returns that of some rows under each case.
func (p Problem) posteriors(ctx context.Context, rows []int) ([]*posterior.Posterior, error) {
	all, err := solve(ctx, p, rows, func(post *posterior.Posterior) (*posterior.Posterior, error) { return post, nil })
	posteriors := make([]*posterior.Posterior, len(all))
	for k, post := range all {
		posteriors[k] = post.of
	}
	return posteriors, err
}

// mostOf returns an upper bound on the sum of the worths, none negative, of the
// measurements that one design adds. Each is credited to the first candidate that it
// needs, and counts only if a second is among the best partners that the counts allow.
func (r *rules) mostOf(worths []float64) (most float64) {
	var room [kinds]int
	for kind, items := range r.ofKind {
		room[kind] = r.affordable(items, r.limit[kind])
	}
	credits := make([]float64, len(r.Items))
	for kind, items := range r.ofKind {
		for _, i := range items {
			credits[i] = r.credit(i, worths, room)
		}
		most += gains.SumOfGreatest(operator.Pick(credits, items), room[kind])
	}
	return min(most, r.mostWithinBudget(credits))
}

// credit returns the most that candidate i can be credited with.
func (r *rules) credit(i int, worths []float64, room [kinds]int) (credit float64) {
	before := func(a, b int) int { return cmp.Or(cmp.Compare(r.Items[a].Kind, r.Items[b].Kind), a-b) }
	withPartner := map[int]float64{}
	for _, k := range r.links[i] {
		free := slices.DeleteFunc(slices.Clone(k.partners), func(j int) bool { return r.Items[j].Fixed })
		if len(free) == 0 {
			credit += worths[k.row]
		} else if second := slices.MinFunc(free, before); before(i, second) < 0 {
			withPartner[second] += worths[k.row]
		}
	}
	var ofKind [kinds][]float64
	for _, j := range slices.Sorted(maps.Keys(withPartner)) {
		ofKind[r.Items[j].Kind] = append(ofKind[r.Items[j].Kind], withPartner[j])
	}
	for kind, sums := range ofKind {
		credit += gains.SumOfGreatest(sums, room[kind])
	}
	return credit
}

// affordable returns how many of some items a design can hold, up to a limit.
func (r *rules) affordable(items []int, limit int) int {
	costs := make([]float64, len(items))
	for n, i := range items {
		costs[n] = r.Items[i].Cost
	}
	slices.Sort(costs)
	floats.CumSum(costs, costs)
	return min(limit, sort.Search(len(costs), func(n int) bool { return !r.affords(costs[n]) }))
}

// mostWithinBudget returns the most credit that the budget buys, if an item may be bought in part.
func (r *rules) mostWithinBudget(credits []float64) (most float64) {
	items := slices.DeleteFunc(slices.Clone(r.candidates), func(i int) bool { return credits[i] <= 0 })
	slices.SortStableFunc(items, func(a, b int) int { return cmp.Compare(r.Items[a].Cost/credits[a], r.Items[b].Cost/credits[b]) })
	left := r.budget * (1 + 1e-12)
	for _, i := range items {
		cost := r.Items[i].Cost
		if cost > left {
			return most + credits[i]*left/cost
		}
		most, left = most+credits[i], left-cost
	}
	return most
}
