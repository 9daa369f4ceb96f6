package design

import (
	"slices"

	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/internal/sys/progress"
)

const (
	// smallDesign is the most picks that get a whole search on their shortlist. Each
	// site of such a design decides much, and its starts end far apart.
	smallDesign = 40
	// shortlistRounds is how often a small design may go back to the scouts.
	shortlistRounds = 3
)

// settle returns the design, from the layouts that scouts found, and how to explain it.
func (s *scouting) settle(res *Result, found []*layout) (best *layout, explain func(*layout, *Result)) {
	explain = func(*layout, *Result) {}
	if s.stopped() {
		return s.salvage(found), explain
	}
	_, step := progress.Start(s.loud, "refining", 1)
	defer step()
	small := len(found[0].picks) <= smallDesign
	if best = found[0]; !s.Greedy {
		res.Starts, res.StartsAtBest = len(found), s.countAt(best, found)
	}
	if !small {
		found = found[:1]
	}
	for round := 0; ; round++ {
		part, seeds := s.shortlist(found, small && round == 0)
		exact := part.improve(res, seeds, small && round == 0)
		s.evaluations.Add(part.evaluations.Swap(0))
		if err := part.failure(); err != nil {
			s.stop(err)
		}
		if s.stopped() {
			if exact.whole() {
				best = s.space.copyOf(exact)
			}
			return best, explain
		}
		if best = s.space.copyOf(exact); !small || s.Greedy || exact.hash == found[0].hash || round == shortlistRounds-1 {
			return best, func(_ *layout, res *Result) {
				part.explain(exact, res)
				s.evaluations.Add(part.evaluations.Load())
				if err := part.failure(); err != nil {
					s.stop(err)
				}
			}
		}
		w := s.roamer(best.clone())
		w.improve()
		found = []*layout{w.layout, exact}
	}
}

// shortlist returns a search among the picks of some layouts and the candidates that
// could improve or follow the first, with those layouts scored by it. A wide one also
// has candidates from all over the pool.
func (s *scouting) shortlist(layouts []*layout, wide bool) (*search, []*layout) {
	w := s.roamer(s.space.copyOf(layouts[0]))
	picks := len(w.picks)
	items := slices.Concat(w.alternatives(sampling.Alternatives(picks)), w.beyond(max(minBeyond, int(beyondPart*float64(picks)))))
	for _, l := range layouts {
		items = append(items, l.picks...)
	}
	if wide {
		for _, row := range s.atlas.Spread(sampling.Landmarks) {
			items = append(items, s.space.itemOf(row))
		}
	}
	slices.Sort(items)
	items = slices.Compact(items)
	problem := s.problem.part(s.space.rows(items))
	space := s.space.within(problem.Pool, items)
	space.hasty, space.witness[Receiver] = false, w.picks
	o := s.Options
	o.NoEnumeration = true // it would prove nothing of the whole pool
	part := newSearch(s.ctx, &Planner{problem: problem}, space, s.constraints, o)
	part.prepare()
	j, scored := part.newJudge(), make([]*layout, len(layouts))
	for k, l := range layouts {
		scored[k] = space.layoutOf(l.picks)
		j.rate(scored[k])
		part.keep(scored[k])
	}
	return part, scored
}

// improve returns the best design on a shortlist: by a whole search, or else by descent from the seeds.
func (s *search) improve(res *Result, seeds []*layout, whole bool) *layout {
	s.seeds = seeds
	switch {
	case s.stopped():
		return seeds[0]
	case whole || seeds[0].value.MissingDrift > 0 || s.Greedy && len(seeds[0].picks) <= smallDesign:
		return s.winner(res, s.explore(res)())
	case s.Greedy:
		return seeds[0]
	}
	return s.distinct(layoutsOf(s.descendFrom(seeds)))[0]
}

// copyOf returns the picks and the value of a layout under other rules, whose rows may be numbered otherwise.
func (r *rules) copyOf(l *layout) *layout {
	own := r.layoutOf(l.picks)
	own.value = l.value
	return own
}
