package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// The curve runs on past a design by this part of its picks, and at least minBeyond.
const (
	beyondPart = 0.25
	minBeyond  = 3
)

// curve builds the design up greedily from its own picks, or in their order if
// they have one, and goes on past it without counts or budget.
func (j *judge) curve(design *layout, ordered bool) []Step {
	by := policy(!design.exact)
	b := build(design.unlimited().empty())
	j.rate(b.layout)
	steps := []Step{{Value: reported(b.value)}}
	record := func() {
		count := steps[len(steps)-1].Count
		steps = append(steps, Step{
			Added: slices.Clone(b.picks[count:]), Count: len(b.picks), Cost: b.cost, Value: reported(b.value), Beyond: count >= len(design.picks),
		})
	}
	for i := range b.barred {
		b.barred[i] = !design.has[i]
	}
	for len(b.picks) < len(design.picks) && !j.stopped() {
		if ordered || !j.takeBest(b, b.singles, by, worst) && !j.takeBest(b, b.groups, by, worst) {
			j.takeNext(b, design.picks)
		}
		record()
	}
	clear(b.barred)
	end := len(design.picks) + max(minBeyond, int(beyondPart*float64(len(design.picks))))
	for len(b.picks) < end && j.pick(b, by) {
		record()
	}
	return steps
}

// takeNext adds the first of the picks that is missing, and those after it if it
// takes them too to make a measurement.
func (j *judge) takeNext(b *builder, picks []int) {
	at, keep := slices.IndexFunc(picks, func(i int) bool { return !b.has[i] }), len(b.picks)+1
	for _, i := range picks[at:min(len(picks), at+max(2, b.mostNeeded))] {
		if b.has[i] {
			break
		}
		if b.add(i); b.measures(i) > 0 {
			keep = len(b.picks)
			break
		}
	}
	b.truncate(keep)
	j.rate(b.layout)
}

// substitute sets the best stand-in for each pick of a kind, in a list of all the picks.
func (j *judge) substitute(list []Substitute, design *layout, kind Kind) {
	if design.count[kind] == 0 {
		return
	}
	now, probe := j.score(design, []change{{}})[0], design.clone()
	for n, i := range design.picks {
		if design.Items[i].Kind != kind {
			continue
		}
		swaps := probe.appendSwaps(nil, i, design.ofKind[kind])
		if len(swaps) == 0 {
			swaps = []change{{drop: design.one(i)}}
		}
		best, value := j.favourite(design, swaps, byGain, worst)
		list[n] = Substitute{Item: i, By: none, Loss: reported(value) - reported(now)}
		if best >= 0 && len(swaps[best].add) > 0 {
			list[n].By = swaps[best].add[0]
		}
	}
}

// account returns a design's curve, and the substitutes in the order of its picks.
func (s *search) account(design *layout) (curve []Step, substitutes []Substitute) {
	substitutes = make([]Substitute, len(design.picks))
	s.problem.sideBySide(kinds+1, func(k int) {
		s.withJudge(func(j *judge) {
			if k == 0 {
				curve = j.curve(design, s.Greedy)
			} else {
				j.substitute(substitutes, design, Kind(k-1))
			}
		})
	})
	return curve, substitutes
}

// explain adds the curve and the substitutes to a result, and orders its items.
func (s *search) explain(design *layout, res *Result) {
	curve, substitutes := s.account(design)
	var err error
	switch {
	case s.Rebuild || s.stopped():
	case !s.traits().Costly && s.models.exact() && s.needsEngine(res, design, len(curve)+len(substitutes), design.samplesOf(curve)):
		err = design.revalue(curve, substitutes, s.Criterion, s.engineCriteria)
	case s.traits().Costly || !s.trusted():
		err = design.revalue(curve, substitutes, s.Criterion, s.exactCriteria)
	}
	if err != nil {
		s.stop(err)
	}
	if !s.stopped() {
		res.setCurve(design, curve, substitutes)
	}
}

// setCurve also puts the design's items and their substitutes in the order of the curve.
func (r *Result) setCurve(design *layout, curve []Step, substitutes []Substitute) {
	r.Curve, r.Best.Items = curve, slices.Clone(design.installed)
	for _, step := range curve {
		if step.Beyond {
			break
		}
		for _, i := range step.Added {
			r.Best.Items = append(r.Best.Items, i)
			r.Substitutes = append(r.Substitutes, substitutes[slices.Index(design.picks, i)])
		}
	}
}

// revalue replaces the values of a design's curve and substitutes, such as those that
// the search's scorer only approximates.
func (l *layout) revalue(curve []Step, substitutes []Substitute, c posterior.Criterion,
	criteriaOf func(base []int, moves []surrogate.Move) ([]posterior.Criteria, error)) error {
	changes := []change{{}}
	grown := change{drop: slices.Clone(l.picks)}
	for _, step := range curve {
		if step.Beyond {
			grown.add = slices.Concat(grown.add, step.Added)
		} else {
			grown.drop = slices.DeleteFunc(slices.Clone(grown.drop), func(i int) bool { return slices.Contains(step.Added, i) })
		}
		changes = append(changes, grown)
	}
	for _, sub := range substitutes {
		swap := change{drop: l.one(sub.Item)}
		if sub.By != none {
			swap.add = l.one(sub.By)
		}
		changes = append(changes, swap)
	}
	criteria, err := criteriaOf(l.appendRows(nil), l.moves(changes))
	if err != nil {
		return err
	}
	for n := range curve {
		curve[n].Value = criteria[1+n].Of(c)
	}
	for n := range substitutes {
		substitutes[n].Loss = difference(criteria[1+len(curve)+n].Of(c), criteria[0].Of(c))
	}
	return nil
}

// trusted reports whether the surrogates' values are fit to be reported.
func (s *search) trusted() bool { return s.models.exact() && !s.strayed }

func (s *search) exactCriteria(base []int, moves []surrogate.Move) ([]posterior.Criteria, error) {
	if s.trusted() {
		return s.models.criteria(s.ctx, base, moves, s.Criterion)
	}
	return s.problem.criterionAfter(s.ctx, s.Criterion, base, moves)
}

// criterionAfter gives one criterion of each move without the pool's surrogate.
func (p Problem) criterionAfter(ctx context.Context, c posterior.Criterion, base []int, moves []surrogate.Move) ([]posterior.Criteria, error) {
	return appraiser{Problem: p, criterion: c, brief: true}.criteriaAfter(ctx, base, moves)
}

func (a appraiser) criteriaAfter(ctx context.Context, base []int, moves []surrogate.Move) ([]posterior.Criteria, error) {
	appraisals, err := a.appraise(ctx, base, moves)
	criteria := make([]posterior.Criteria, len(appraisals))
	for n, one := range appraisals {
		criteria[n] = one.criteria
	}
	return criteria, err
}

// moves returns the changes as rows.
func (l *layout) moves(changes []change) []surrogate.Move {
	moves := make([]surrogate.Move, len(changes))
	for n, c := range changes {
		moves[n] = surrogate.Move{Drop: l.appendLost(nil, c), Add: l.appendGained(nil, c)}
	}
	return moves
}

// difference returns a − b, or 0 if that is mere rounding.
func difference(a, b float64) float64 {
	if math.Abs(a-b) < margin*min(math.Abs(a), math.Abs(b)) {
		return 0
	}
	return a - b
}
