package design

import (
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// nearbyRows is the size of the pool around a design, whose surrogate is exact.
	nearbyRows = 3000
	// sharpenWork is what may be spent on kicks within it.
	sharpenWork = 200_000
)

// sharpen improves a design that an approximate surrogate found, by exchange on
// an exact one over the most promising part of the pool.
func (s *search) sharpen(best *layout, others []*layout) *layout {
	_, step := progress.Start(s.loud, "refining", 1)
	defer step()
	items := s.newJudge().nearby(best, others)
	if len(items) == len(best.picks) || s.stopped() {
		return best
	}
	part := &search{Options: s.Options, problem: s.problem.part(s.space.rows(items)), caller: s.caller, ctx: s.ctx, stop: s.stop}
	defer func() { s.evaluations.Add(part.evaluations.Load()) }()
	part.space = s.space.within(part.problem.Pool, items)
	var err error
	if part.models, err = newSurrogates(s.ctx, part.problem, gram.Range(0, len(part.problem.Pool.Needs)), 0); err != nil {
		s.stop(err)
	}
	if err != nil || !part.models.exact() {
		return best
	}
	t := startAt(part.space.layoutOf(best.picks))
	part.method, part.typical = part.models, t.appendRows(nil)
	part.walk(&t, func(w *walker) {
		w.rate(w.layout)
		w.descend()
		w.polish(seed.Stream(s.Seed, "sharpen", 0), sharpenWork, w.patience())
	})
	if t.value == worst {
		return best
	}
	sharp := s.space.layoutOf(t.picks)
	sharp.value = t.value
	return sharp
}

// nearby returns the picks of a design and as many further items as make a pool
// of nearbyRows: the best substitute of each pick, the picks of the runner-up,
// then the second best substitutes, and so on.
func (j *judge) nearby(best *layout, others []*layout) []int {
	var wishes [][]int
	probe := best.clone()
	for _, i := range best.picks {
		swaps := probe.appendSwaps(nil, i, best.ofKind[best.Items[i].Kind])
		values, order := j.score(best, swaps), gram.Range(0, len(swaps))
		slices.SortStableFunc(order, func(a, b int) int { return compareValues(values[a], values[b]) })
		var substitutes []int
		for _, swap := range operator.Pick(swaps, order) {
			substitutes = append(substitutes, swap.add[0])
		}
		wishes = append(wishes, substitutes)
	}
	pool, rows, most := best.clone(), len(best.appendRows(nil)), min(nearbyRows, j.problem.exactRows()/2)
	others = slices.DeleteFunc(j.distinct(others), func(l *layout) bool { return l.hash == best.hash })
	for turn := range len(best.candidates) {
		var round []int
		for _, substitutes := range wishes {
			if turn < len(substitutes) {
				round = append(round, substitutes[turn])
			}
		}
		if turn == 0 && len(others) > 0 {
			round = append(round, others[0].picks...)
		}
		for _, i := range round {
			if pool.has[i] {
				continue
			}
			if rows += pool.measures(i); rows > most {
				return pool.picks
			}
			pool.add(i)
		}
	}
	return pool.picks
}

// part returns the problem with the same items and only some of the measurements.
func (p Problem) part(rows []int) Problem {
	cases := p.cases(rows)
	p.Pool = p.Pool.needsOf(rows)
	for _, c := range cases {
		p.Pool.Jacobians, p.Pool.NoiseStd = append(p.Pool.Jacobians, c.Jacobian), c.NoiseStd
	}
	return p
}

// within returns the rules for a part of the pool, in which only the given items
// are candidates.
func (r *rules) within(part Pool, items []int) *rules {
	narrow := *r
	narrow.Pool, narrow.witness = part, [kinds][]int{}
	narrow.links, narrow.mostNeeded = part.links()
	narrow.ofKind = [kinds][]int{}
	for _, i := range slices.Sorted(slices.Values(items)) {
		narrow.ofKind[r.Items[i].Kind] = append(narrow.ofKind[r.Items[i].Kind], i)
	}
	narrow.gather()
	return &narrow
}
