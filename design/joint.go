package design

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

// A contender is a layout with the engine's values under each setting, and their blend.
type contender struct {
	*layout
	values []posterior.Value
	blend  posterior.Value
}

// searchAll returns the design whose blend is least, and its values under each setting. It
// is never worse than the entrants, of which there must be some if the pool is too large
// for a joint search. The result has no scores, and its curve is that of the blend.
func (p *panel) searchAll(ctx context.Context, c Constraints, o Options, yardsticks []yardstick, entries []entrant) (*Result, []posterior.Value, error) {
	if p.Across[0].sequenced(c, o) {
		return p.searchAllReadings(ctx, c.Count[Experiment], o, yardsticks, entries)
	}
	if c.ReceiversPerSource > 0 {
		return p.searchAllPlans(ctx, c, o, yardsticks, entries)
	}
	s, err := p.newJointSearch(ctx, c, o, yardsticks, entries)
	if err != nil {
		return nil, nil, err
	}
	defer s.stop(nil)
	best := contender{blend: worst}
	for _, e := range entries {
		l := s.space.layoutOf(s.space.picksOf(e.Best.Items))
		s.newJudge().rate(l)
		s.seeds = append(s.seeds, l)
		if blend := p.blend(yardsticks, e.values); best.layout == nil || blend.Less(best.blend) {
			best = contender{l.clone(), e.values, blend}
		}
	}
	res := &Result{Criterion: o.Criterion}
	var found []*layout
	switch {
	case s.stopped():
	case p.planners != nil:
		found = s.explore(res)()
	case !s.Greedy:
		found = s.polishBest(s.descendFrom([]*layout{best.layout}))
	}
	if !s.stopped() && len(found) > 0 {
		best = p.judge(s, res, found, yardsticks, best)
	}
	switch failure := s.failure(); {
	case failure != nil:
		return nil, nil, failure
	case best.layout == nil:
		return nil, nil, ctx.Err()
	case best.blend.MissingDrift > 0:
		return nil, nil, s.unidentified(best.blend.MissingDrift)
	}
	res.Best.Items, res.Best.Cost = best.items(), best.cost
	if !o.noCurve {
		if curve, substitutes := s.account(best.layout); !s.stopped() {
			res.setCurve(best.layout, curve, substitutes)
		}
	}
	if p.planners == nil {
		res.Warnings = append(res.Warnings, "The pool is too large to hold under every setting at once, so the design was sought among "+
			"the picks of each setting's own design, their substitutes and a sample of the other candidates.")
	}
	res.Evaluations = int(s.evaluations.Load())
	return res, best.values, ctx.Err()
}

// judge lets the engine pick among the best of the layouts found and one that it knows, and
// notes in res how sure that is.
func (p *panel) judge(s *search, res *Result, found []*layout, yardsticks []yardstick, best contender) contender {
	limit, certain := maxFinalists, true
	if res.Enumerated {
		limit = shortlist
	}
	for n, l := range s.distinct(found) {
		if n > 0 && !l.value.Less(shift(s.Criterion, best.blend, -agreement)) {
			break
		}
		if certain = n < limit; !certain {
			break
		}
		values, err := p.values(s.ctx, l.picks, s.Criterion)
		if err != nil {
			s.stop(err)
			return best
		}
		if blend := p.blend(yardsticks, values); blend.Less(best.blend) {
			best = contender{l, values, blend}
		}
	}
	if res.Enumerated {
		res.Proven = certain && s.models.exact() && !slices.ContainsFunc(p.Across, Problem.truncated)
	} else {
		res.Starts, res.StartsAtBest, res.StartsDropped = len(found), max(1, s.countAt(best.layout, found)), s.dropped
	}
	if res.Enumerated && !s.space.exact {
		s.newJudge().prune(best.layout)
	}
	return best
}

// newJointSearch returns a search by the blend of the settings: over the whole pool, or
// over the part of it around the entrants.
func (p *panel) newJointSearch(ctx context.Context, c Constraints, o Options, yardsticks []yardstick, entries []entrant) (*search, error) {
	planners := p.planners
	space, err := feasibleRules(p.Across[0].Pool, c)
	if err != nil {
		return nil, err
	}
	if planners == nil {
		if err := p.Across[0].settle(); err != nil {
			return nil, err
		}
		items := space.around(entries, min(nearbyRows, p.Across[0].exactRows()), o.Seed)
		rows := space.rows(items)
		for _, setting := range p.Across {
			planners = append(planners, &Planner{problem: setting.part(rows)})
		}
		space = space.within(planners[0].problem.Pool, items)
		for _, i := range space.picksOf(entries[0].Best.Items) {
			space.witness[space.Items[i].Kind] = append(space.witness[space.Items[i].Kind], i)
		}
	}
	s, blend := newSearch(ctx, planners[0], space, c, o), blended{brief: p.Brief, yardsticks: yardsticks}
	s.typical = space.random(seed.Stream(s.Seed, "typical", 0)).appendRows(nil)
	for _, planner := range planners {
		var m method = &rebuilder{problem: planner.problem, fail: s.stop}
		if !s.Rebuild && !s.stopped() {
			models, err := planner.surrogates(s.loud, 0)
			if m = models; err != nil {
				s.stop(err)
			}
			s.models = append(s.models, models...) // only to tell whether all are exact
		}
		blend.methods = append(blend.methods, m)
	}
	s.method = blend
	return s, nil
}

// surrogates returns those of the whole pool, which it computes once for each tolerance.
func (p *Planner) surrogates(ctx context.Context, tolerance float64) (surrogates, error) {
	return p.models.get(ctx, tolerance, func() (surrogates, error) {
		models, err := newSurrogates(ctx, p.problem, gram.Range(0, len(p.problem.Pool.Needs)), tolerance)
		if err != nil {
			return nil, err
		}
		return models, p.problem.settle()
	})
}

// settle makes the memory limit what is left now, after surrogates have come or gone.
func (p Problem) settle() error {
	return memory.Settle("design", "searching the pool", gram.BatchBytes(p.Prior.Covariance.Len()))
}

// around returns the picks of the entrants and, as far as a pool of so many rows allows,
// their substitutes and then random candidates.
func (r *rules) around(entries []entrant, most int, randomSeed uint64) []int {
	pool := r.empty()
	var wishes []int
	for _, e := range entries {
		for _, i := range e.Best.Items {
			if !pool.has[i] {
				pool.add(i)
			}
		}
		for _, sub := range e.Substitutes {
			if sub.By != none {
				wishes = append(wishes, sub.By)
			}
		}
	}
	for _, at := range seed.Stream(randomSeed, "across", 0).Perm(len(r.candidates)) {
		wishes = append(wishes, r.candidates[at])
	}
	rows := len(pool.appendRows(nil))
	for _, i := range wishes {
		if pool.has[i] {
			continue
		}
		if rows += pool.measures(i); rows > most {
			break
		}
		pool.add(i)
	}
	return pool.picks
}
