package design

import (
	"context"
	"slices"

	"github.com/oed/oed/posterior"
)

// searchAllPlans is searchAll for receivers that move. Its result has no curve.
func (p *panel) searchAllPlans(ctx context.Context, c Constraints, o Options, yardsticks []yardstick, entries []entrant) (*Result, []posterior.Value, error) {
	res, least := &Result{Criterion: o.Criterion}, worst
	var values []posterior.Value
	enter := func(d Design, under []posterior.Value) {
		if blend := p.blend(yardsticks, under); values == nil || blend.Less(least) {
			res.Best, values, least = Design{Items: d.Items, Cost: d.Cost, Measurements: d.Measurements}, under, blend
		}
	}
	for _, e := range entries {
		enter(e.Best, e.values)
	}
	if p.planners == nil {
		res.Warnings = []string{"The pool is too large to hold under every setting at once, so the plan is the best of each setting's own."}
		return res, values, nil
	}
	s, err := p.newJointSearch(ctx, c, o, yardsticks, entries)
	if err != nil {
		return nil, nil, err
	}
	defer s.stop(nil)
	r, err := newRoster(s.space, c)
	if err != nil {
		return nil, nil, err
	}
	seeds := r.byHabit(s.evenLayout())
	for _, e := range entries {
		seeds = append(seeds, r.layoutOfDesign(e.Best))
	}
	found := s.schedule(r, s.newJudge().ordered(seeds)[0])
	finalists := s.distinct(found)
	for _, l := range finalists[:min(len(finalists), finalistsAtOnce)] {
		s.newScheduler(r).trim(l)
		d := r.design(l)
		under, err := p.valuesOf(s.ctx, d, o.Criterion)
		if err != nil {
			s.stop(err)
			break
		}
		enter(d, under)
	}
	switch failure := s.failure(); {
	case failure != nil:
		return nil, nil, failure
	case values == nil:
		return nil, nil, ctx.Err()
	case least.MissingDrift > 0:
		return nil, nil, s.unidentified(least.MissingDrift)
	}
	res.Starts, res.StartsAtBest, res.Evaluations = len(found), s.countAt(finalists[0], found), int(s.evaluations.Load())
	return res, values, ctx.Err()
}

// design returns a layout's sites and measurements, unscored.
func (r *roster) design(l *layout) Design {
	return Design{Items: slices.DeleteFunc(l.items(), r.isSeat), Cost: l.cost, Measurements: l.appendRows([]int{})}
}

// layoutOfDesign undoes design.
func (r *roster) layoutOfDesign(d Design) *layout {
	l := r.layoutOf(r.picksOf(d.Items))
	for _, row := range d.Measurements {
		if seat, ok := r.seatAt[r.Needs[row]]; ok && !l.has[seat] {
			l.add(seat)
		}
	}
	return l
}
