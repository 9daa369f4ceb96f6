package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A sequencing is one call of [Planner.Search] on the readings of a resistivity survey.
// The count of experiments is then that of injections.
type sequencing struct {
	Options
	planner *Planner
	Problem
	count int
	space *sequence.Space
	base  []int
	bound float64
	found *sequence.Outcome
	res   *Result
}

// buysInjections reports whether the constraints count injections: each candidate is one reading.
func (p Pool) buysInjections(c Constraints) bool {
	if _, counted := c.Count[Experiment]; p.Meter == nil || !counted || c.Budget > 0 || len(p.Meter.Readings) != len(p.Needs) {
		return false
	}
	free := 0
	for _, need := range p.Needs {
		if !p.Items[need[0]].Fixed {
			free++
		}
	}
	return free == len(p.Items)-len(p.fixed())
}

func (p Pool) checkInjections(count int) error {
	switch free := len(p.Items) - len(p.fixed()); {
	case count <= 0:
		return fault.Key(countKey(Experiment), "is %d, and must be 1 or more", count)
	case count > free:
		return fault.Key(countKey(Experiment), "asks for %d injections, but there are only %d candidate readings", count, free)
	}
	return nil
}

// sequenced reports whether a pool is searched in the space of pairs of electrodes.
func (p Problem) sequenced(c Constraints, o Options) bool {
	direct := func(j prior.Operator) bool { _, combines := j.(*operator.Combination); return !combines }
	return p.Pool.buysInjections(c) && !slices.ContainsFunc(p.Pool.Jacobians, direct) && (!o.Rebuild || p.Pool.Meter.Channels > 1)
}

// sequenceSpace prepares problems that have the same readings, with their cases in one list.
func sequenceSpace(ctx context.Context, problems ...Problem) (*sequence.Space, error) {
	m := problems[0].Pool.Meter
	q := sequence.Problem{Electrodes: len(m.Electrodes), Channels: max(m.Channels, 1), AsListed: m.AsListed, Readings: quadrupoles(m.Readings), Base: problems[0].Pool.rows(nil)}
	q.Pairs = quadrupole.UsedPairs(q.Readings, q.Electrodes)
	for _, p := range problems {
		for _, c := range p.cases(gram.Range(0, len(m.Readings))) {
			poles, ok := c.Jacobian.(*operator.Combination)
			if !ok || poles.Order() != len(q.Pairs) {
				return nil, fault.New("a Jacobian does not combine the %d pairs of electrodes that the readings use", len(q.Pairs))
			}
			q.Cases = append(q.Cases, sequence.Case{Prior: c.Prior, Goal: p.Goal, Poles: poles.Basis, NoiseStd: c.NoiseStd, Weight: c.weight})
		}
	}
	return sequence.NewSpace(ctx, q)
}

// sequenceOptions returns those of a search for so many injections, under the cases of some problems.
func (o Options) sequenceOptions(count int, problems ...Problem) sequence.Options {
	solve := func(ctx context.Context, rows []int) (all []*posterior.Posterior, _ error) {
		for _, p := range problems {
			own, err := p.posteriors(progress.With(ctx, nil), rows)
			if err != nil {
				return nil, err
			}
			all = append(all, own...)
		}
		return all, nil
	}
	return sequence.Options{Count: count, Criterion: o.Criterion, Greedy: o.Greedy, Starts: o.Starts, Thrifty: o.Starts == defaultStarts, Seed: o.Seed, Solve: solve}
}

// designOf lists injections in their order, unscored.
func (p Pool) designOf(injections []sequence.Injection) Design {
	d := Design{Items: append(p.fixed(), p.itemsOf(injections...)...), injections: injections}
	for _, in := range injections {
		for _, r := range in.Readings {
			d.Readings = append(d.Readings, Reading(r))
		}
	}
	d.Score.Measurements = len(p.rows(nil)) + len(d.Readings)
	return d
}

// itemsOf returns the item of each reading of some injections.
func (p Pool) itemsOf(injections ...sequence.Injection) (items []int) {
	for _, row := range sequence.RowsOf(injections) {
		items = append(items, p.Needs[row][0])
	}
	return items
}

func quadrupoles(readings []Reading) []quadrupole.Reading {
	all := make([]quadrupole.Reading, len(readings))
	for i, r := range readings {
		all[i] = quadrupole.Reading(r)
	}
	return all
}

func (p *Planner) searchReadings(ctx context.Context, c Constraints, o Options) (*Result, error) {
	s := &sequencing{Options: o, planner: p, Problem: p.problem, count: c.Count[Experiment], bound: math.NaN(), res: &Result{Criterion: o.Criterion}}
	if err := s.Pool.checkInjections(s.count); err != nil {
		return nil, err
	}
	if o.Rebuild {
		return nil, fault.Key("design.scoring", "rebuild cannot choose chains of readings; the surrogate scores them exactly")
	}
	if s.base = s.Pool.rows(nil); s.byItems() {
		return s.searchByItems(ctx, c)
	}
	var err error
	if s.space, err = p.readings.get(ctx, struct{}{}, func() (*sequence.Space, error) { return sequenceSpace(ctx, s.Problem) }); err != nil {
		return nil, err
	}
	// The score of all the candidates fills what the search leaves idle.
	errs := make([]error, 2)
	par.Do(2, func(k int) {
		if k == 0 {
			errs[k] = s.choose(ctx)
		} else if !s.noBaselines || !s.noCurve {
			errs[k] = s.addAll(progress.With(ctx, nil))
		}
	})
	if s.found == nil || len(s.found.Injections) == 0 || ctx.Err() == nil && cmp.Or(errs...) != nil {
		return nil, cmp.Or(errs...)
	}
	if err := s.finish(ctx); err != nil {
		return nil, err
	}
	return s.res, ctx.Err()
}

// A greatest variance is searched by items among so few readings, for so few of them.
const fewReadings, fewInjections = 600, 30

// byItems reports whether the search that knows no physics is the better. It scores a
// greatest variance itself, where that for readings lowers means that lean towards it.
func (s *sequencing) byItems() bool {
	return s.given == nil && criteria.Of(s.Criterion).Costly && s.Pool.Meter.Channels <= 1 && len(s.Pool.Needs) <= fewReadings && s.count <= fewInjections
}

func (s *sequencing) searchByItems(ctx context.Context, c Constraints) (*Result, error) {
	plain, o := s.Problem, s.Options
	plain.Pool.Meter, o.noBaselines, o.noCurve = nil, true, true
	found, err := (&Planner{problem: plain}).Search(ctx, c, o)
	if err != nil {
		return found, err
	}
	o = s.Options
	o.given = new(Design)
	for _, row := range s.Pool.rows(found.Best.Items) {
		if _, taken := slices.BinarySearch(s.base, row); !taken {
			o.given.injections = append(o.given.injections, sequence.Injection{Readings: quadrupoles(s.Pool.Meter.Readings[row : row+1]), Rows: []int{row}})
		}
	}
	res, err := s.planner.searchReadings(ctx, c, o)
	if res != nil {
		res.Evaluations, res.Enumerated, res.Proven = found.Evaluations, found.Enumerated, found.Proven
		res.Starts, res.StartsAtBest, res.StartsDropped = found.Starts, found.StartsAtBest, found.StartsDropped
	}
	return res, err
}

func (s *sequencing) choose(ctx context.Context) error {
	o := s.sequenceOptions(s.count, s.Problem)
	if s.given != nil {
		o.From, o.Keep, o.Greedy = s.given.injections, true, false
	}
	var err error
	if s.found, err = s.space.Search(ctx, o); s.found == nil || len(s.found.Injections) == 0 {
		return cmp.Or(err, fault.Key("design.base", "has every candidate reading already"))
	}
	if n := len(s.found.Injections); n < s.count {
		cause := "The candidate readings are used up after %d of the %d injections."
		if err != nil {
			cause = "The search was interrupted after %d of the %d injections."
		}
		s.res.Warnings = append(s.res.Warnings, fmt.Sprintf(cause, n, s.count))
		s.count = n
	}
	halt.Keep(ctx, Result{Best: s.Pool.designOf(s.found.Injections), Warnings: s.res.Warnings})
	return err
}

func (s *sequencing) addAll(ctx context.Context) error {
	all := &Baseline{Items: gram.Range(0, len(s.Pool.Items))}
	var err error
	all.Criteria, err = s.planner.all.get(ctx, allKey{}, func() (posterior.Criteria, error) {
		score, err := s.quickScore(ctx, gram.Range(0, len(s.Pool.Needs)), false)
		return score.Criteria, err
	})
	if err == nil {
		s.res.All = all
	}
	return err
}

// finish scores and explains what was found. After an interruption only the scores are owed.
func (s *sequencing) finish(ctx context.Context) error {
	res, loud := s.res, ctx
	ctx = progress.With(ctx, nil)
	tasks := []func(context.Context) error{func(ctx context.Context) error { return s.addBest(context.WithoutCancel(ctx)) }}
	if !s.noCurve {
		tasks = append(tasks, s.addArrays, s.addBound, s.addCurve, s.addRandom)
	}
	_, step := progress.Start(loud, "comparing", len(tasks))
	errs := make([]error, len(tasks))
	par.Do(len(tasks), func(k int) {
		if k == 0 || ctx.Err() == nil {
			errs[k] = tasks[k](ctx)
			step()
		}
	})
	if res.Interrupted = ctx.Err() != nil; res.Interrupted {
		errs = errs[:1]
	}
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	if missing := res.Best.Score.MissingDrift; missing > 0 && !res.Interrupted {
		return fault.Key("prior.drift", "the best design found cannot identify %d of the drift's coefficients: choose more injections, or a simpler drift", missing)
	}
	if res.Curve != nil {
		res.Curve[0].Value = res.Before.Criteria.Of(s.Criterion)
		res.Curve[slices.IndexFunc(res.Curve, func(step Step) bool { return step.Count == s.count })].Value = res.Best.Score.Criteria.Of(s.Criterion)
	}
	res.Evaluations, res.Starts, res.StartsAtBest = s.found.Evaluations(), s.found.Starts, s.found.StartsAtBest
	res.setShare()
	res.setBound(false, s.bound)
	return nil
}

// rowsOf returns the rows of the base and of some injections, ascending. They may repeat.
func (s *sequencing) rowsOf(injections []sequence.Injection) []int {
	return slices.Sorted(slices.Values(slices.Concat(s.base, sequence.RowsOf(injections))))
}

// quickScore returns the criteria of a baseline, and its variances if it is to be drawn.
func (s *sequencing) quickScore(ctx context.Context, rows []int, drawn bool) (posterior.Score, error) {
	if s.truncated() { // a baseline is scored as the design is
		return s.part(rows).score(ctx, gram.Range(0, len(rows)))
	}
	scores := make([]weighted[posterior.Score], len(s.space.Cases))
	for k, c := range s.space.Cases {
		score, err := s.space.Score(ctx, k, rows, drawn)
		if err != nil {
			return score, err
		}
		scores[k] = weighted[posterior.Score]{score, c.Weight}
	}
	return meanScore(scores), nil
}

// addBest lists the design in the order of measuring, and scores it.
func (s *sequencing) addBest(ctx context.Context) (err error) {
	injections := s.found.Injections
	if !s.noCurve {
		var readings [][]quadrupole.Reading
		for _, in := range injections {
			readings = append(readings, in.Readings)
		}
		injections = operator.Pick(injections, quadrupole.Order(readings))
	}
	s.res.Best = s.Pool.designOf(injections)
	exact := s.Problem
	if !s.truncated() { // chosen readings leave no mode to spare, so a sketch would be in vain
		exact.Engine = posterior.Options{Exact: true, Seed: s.Engine.Seed}
	}
	if s.res.Before, err = s.score(ctx, s.base); err == nil {
		s.res.Best.Score, err = exact.score(ctx, s.rowsOf(injections))
	}
	return err
}
