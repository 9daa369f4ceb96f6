package design

import (
	"cmp"
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

// A Planner searches one problem, under any constraints and criteria. It keeps
// what its searches have in common: the surrogate, and the criteria of all
// candidates. It is safe for concurrent use.
type Planner struct {
	problem  Problem
	leeway   float64                    // the tolerance of a race's surrogates
	models   cache[float64, surrogates] // by their tolerance
	all      cache[allKey, posterior.Criteria]
	rows     cache[struct{}, gains.Pool] // for bounds
	readings cache[struct{}, *sequence.Space]
}

// NewPlanner checks the problem. It computes nothing heavy.
func NewPlanner(p Problem) (*Planner, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	return &Planner{problem: p, leeway: p.leeway()}, nil
}

// leeway returns the tolerance that a surrogate may have. That is the engine's, if it has one, and
// if the pool is large enough to gain by it, and small enough to be held exactly besides.
func (p Problem) leeway() float64 {
	const usual = 1e-3
	if n := len(p.Pool.Needs); p.Engine.Exact || p.truncated() || n < gram.LeastPatterned || n > min(gram.MostWhole, gram.WholeRows(3*p.sharers())) {
		return 0
	}
	return min(cmp.Or(p.Engine.Tolerance, usual), usual)
}

// Search returns the best design that it finds. It names a constraint that
// cannot be met, and fails if no design identifies the drift.
//
// If ctx ends during the search, it returns the best design so far, scored,
// together with the context's error. The result is nil if there is none.
func (p *Planner) Search(ctx context.Context, c Constraints, o Options) (*Result, error) {
	if err := o.resolve(); err != nil {
		return nil, err
	}
	if err := p.problem.check(); err != nil {
		return nil, err
	}
	if p.problem.sequenced(c, o) {
		return p.searchReadings(ctx, c, o)
	}
	space, err := feasibleRules(p.problem.Pool, c)
	if err != nil {
		return nil, err
	}
	if err := p.checkDrift(space); err != nil {
		return nil, err
	}
	before, err := p.problem.score(progress.With(ctx, nil), p.problem.Pool.rows(nil))
	if err != nil {
		return nil, err
	}
	s := newSearch(ctx, p, space, c, o)
	defer s.stop(nil)
	return s.run(before)
}

func (o *Options) resolve() error {
	if o.Starts < 0 || o.Starts > maxStarts {
		return fault.Key("design.starts", "is %d, and must be from 1 to %d", o.Starts, maxStarts)
	}
	if o.Starts == 0 {
		o.Starts = defaultStarts
	}
	return criteria.Check(o.Criterion)
}

// checkDrift refuses a drift that all the candidates together cannot identify,
// before the pool's matrices are computed.
func (p *Planner) checkDrift(space *rules) error {
	if p.problem.Prior.Drift == nil {
		return nil
	}
	usable := slices.DeleteFunc(slices.Clone(space.candidates), func(i int) bool { return space.limit[space.Items[i].Kind] == 0 })
	for _, c := range p.problem.cases(space.rows(usable)) {
		system, err := gram.New(c.Prior, c.Jacobian, c.NoiseStd)
		if err != nil {
			return err
		}
		drift, err := gram.NewDriftCovariance(system.MeasuredDrift())
		if err != nil {
			return err
		}
		if drift.Missing > 0 {
			return fault.Key("prior.drift", "even all the candidates together cannot identify %d of the drift's %d coefficients: "+
				"choose a simpler drift, or add sites elsewhere", drift.Missing, system.P)
		}
	}
	return nil
}
