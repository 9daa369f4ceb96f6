package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// Rank orders the items that are not fixed by what each adds to the fixed ones,
// or the fixed ones by what the loss of each costs. The criteria of a candidate
// are those that [Problem.Score] gives for the base with it, or without it.
//
// Where the drift is unidentified, gains are infinite or undefined. Candidates
// then come in the order of how many of its directions they leave unidentified,
// and next of the criterion as if those were known.
func Rank(ctx context.Context, p Problem, o RankOptions) (*Ranking, error) {
	if err := criteria.Check(o.Criterion); err != nil {
		return nil, err
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	r, err := newRules(p.Pool, Constraints{MinSpacing: o.MinSpacing, Exclude: o.Exclude})
	if err != nil {
		return nil, err
	}
	base := r.empty()
	candidates, changes, err := base.toRank(o.Remove)
	if err != nil {
		return nil, err
	}
	rows, moves := base.appendRows(nil), base.moves(changes)
	ranking := &Ranking{Criterion: o.Criterion, Remove: o.Remove}
	if ranking.Base, err = p.score(progress.With(ctx, nil), rows); err != nil {
		return nil, err
	}
	asked, answers := questions(candidates, moves)
	appraisals, warnings, err := appraiser{Problem: p, criterion: o.Criterion, rebuild: o.Rebuild || p.truncated()}.appraiseAdditions(ctx, r, rows, asked)
	if err != nil {
		return nil, err
	}
	own := operator.Pick(appraisals, answers)
	byPairs := len(rows) == 0 && len(asked) == 1 && !o.Remove
	if byPairs {
		if err := valueByPairs(ctx, p, base, o.Criterion, candidates, own); err != nil {
			return nil, err
		}
	}
	ranking.fill(candidates, appraisals[0], own)
	ranking.warn(byPairs)
	ranking.Warnings = append(ranking.Warnings, warnings...)
	return ranking, nil
}

// questions counts each candidate's measurements, and returns the moves to
// appraise, and which of them answers for each candidate. The first is the base
// itself, so that gains are free of the engine's tolerance. It also answers for
// the candidates that change no measurement.
func questions(candidates []Candidate, moves []surrogate.Move) (asked []surrogate.Move, answers []int) {
	asked, answers = []surrogate.Move{{}}, make([]int, len(moves))
	for n, move := range moves {
		if candidates[n].Measurements = len(move.Add) + len(move.Drop); candidates[n].Measurements > 0 {
			answers[n], asked = len(asked), append(asked, move)
		}
	}
	return asked, answers
}

// valueByPairs orders candidates that measure nothing alone, beside a base that
// measures nothing: each gets the value of the best measurement that it is part of.
func valueByPairs(ctx context.Context, p Problem, base *layout, c posterior.Criterion, candidates []Candidate, own []appraisal) error {
	best := slices.Repeat([]posterior.Value{worst}, len(base.Items))
	for rows := range slices.Chunk(base.rows(base.candidates), p.chunkRows()) {
		models, err := newSurrogates(ctx, p, rows, 0)
		if err != nil {
			return err
		}
		s, err := models.scorer(ctx, c, []int{0})
		if err != nil {
			return err
		}
		moves := make([]surrogate.Move, len(rows))
		for n := range moves {
			moves[n].Add = []int{n}
		}
		for n, v := range s.Score(nil, moves) {
			for _, i := range base.Needed(rows[n]) {
				if v.Less(best[i]) {
					best[i] = v
				}
			}
		}
	}
	for n, candidate := range candidates {
		own[n].value = best[candidate.Index]
	}
	return nil
}

// toRank returns the candidates of a ranking, and the change that each stands for.
func (l *layout) toRank(remove bool) (candidates []Candidate, changes []change, err error) {
	switch {
	case remove && len(l.installed) == 0:
		return nil, nil, fault.New("the base is empty, so there is nothing to remove: name a base, or mark items as fixed")
	case !remove && len(l.installed) == len(l.Items):
		return nil, nil, fault.New("every item is in the base, so there is nothing to add")
	case !remove && len(l.candidates) == 0:
		return nil, nil, fault.Key("design", "exclude and min_spacing leave no candidate to rank")
	case remove:
		for _, i := range l.installed {
			candidates = append(candidates, Candidate{Index: i, Cost: l.Items[i].Cost})
			changes = append(changes, change{drop: l.one(i)})
		}
	default:
		for _, i := range slices.Sorted(slices.Values(l.candidates)) {
			candidates = append(candidates, Candidate{Index: i, Cost: l.price(i)})
			changes = append(changes, change{add: l.one(i)})
		}
	}
	return candidates, changes, nil
}

// RankLayouts orders campaigns by what each adds to a base. The base and each
// union, which is the base with one campaign, count with all the measurements
// of their pools. A campaign's cost is that of its union's items that are not
// fixed, so the base's items should be fixed there.
func RankLayouts(ctx context.Context, base Problem, unions []Problem, c posterior.Criterion) (*Ranking, error) {
	if err := criteria.Check(c); err != nil {
		return nil, err
	}
	if len(unions) == 0 {
		return nil, fault.Key("layouts", "has no layout to rank")
	}
	problems := append([]Problem{base}, unions...)
	scores, err := Compare(ctx, problems)
	if err != nil {
		return nil, err
	}
	appraisals := make([]appraisal, len(problems))
	for n, p := range problems {
		if appraisals[n], err = (appraiser{Problem: p, criterion: c}).complete(ctx, gram.Range(0, len(p.Pool.Needs)), scores[n]); err != nil {
			return nil, err
		}
	}
	candidates := make([]Candidate, len(unions))
	for n, union := range unions {
		candidates[n] = Candidate{
			Index: n, Cost: union.Pool.cost(gram.Range(0, len(union.Pool.Items))), Measurements: len(union.Pool.Needs) - len(base.Pool.Needs),
		}
	}
	ranking := &Ranking{Criterion: c, Base: scores[0]}
	ranking.fill(candidates, appraisals[0], appraisals[1:])
	ranking.warn(false)
	return ranking, nil
}

// fill gives each candidate its criteria and gain, and puts them in order.
func (r *Ranking) fill(candidates []Candidate, base appraisal, own []appraisal) {
	sign := 1
	if r.Remove {
		sign = -1
	}
	order := gram.Range(0, len(candidates))
	slices.SortStableFunc(order, func(a, b int) int { return sign * compareValues(own[a].value, own[b].value) })
	for from, to := 0, 1; from < len(order); from, to = to, to+1 {
		for to < len(order) && tie(own[order[from]].value, own[order[to]].value) {
			to++
		}
		slices.Sort(order[from:to])
	}
	for _, n := range order {
		c := candidates[n]
		c.Criteria, c.GainPerCost = own[n].criteria, math.NaN()
		without, with := base.criteria.Of(r.Criterion), c.Criteria.Of(r.Criterion)
		if r.Remove {
			without, with = with, without
		}
		if c.Gain = difference(without, with); c.Cost > 0 {
			c.GainPerCost = c.Gain / c.Cost
		}
		r.Candidates = append(r.Candidates, c)
		if len(base.predictions) > 0 {
			r.Predictions = append(r.Predictions, worthFor(base.predictions, own[n].predictions, r.Remove))
		}
	}
}

// worthFor compares the variances of the predictions under the base and under a candidate.
func worthFor(base, own []float64, remove bool) []Worth {
	worth := make([]Worth, min(len(base), len(own)))
	for i := range worth {
		if worth[i] = (Worth{own[i], difference(base[i], own[i])}); remove {
			worth[i].Gain = difference(own[i], base[i])
		}
	}
	return worth
}

func tie(a, b posterior.Value) bool {
	return a.MissingDrift == b.MissingDrift && difference(a.Criterion, b.Criterion) == 0
}

func (r *Ranking) warn(byPairs bool) {
	switch {
	case byPairs:
		r.Warnings = append(r.Warnings, "No candidate makes a measurement without a partner in the base, so none gains anything. "+
			"They are ordered by the best pair that each could form.")
	case !slices.ContainsFunc(r.Candidates, func(c Candidate) bool { return c.Measurements > 0 }):
		r.Warnings = append(r.Warnings, "No candidate changes the measurements by itself, so their order means nothing.")
	case r.Base.MissingDrift > 0:
		r.Warnings = append(r.Warnings, "What is in place cannot determine the unknown mean or trend, so no gain can be measured. Candidates are ordered by the criterion that they reach.")
	}
}
