package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// A Brief asks more of a design than the least criterion under one set of assumptions.
type Brief struct {
	// Until, unless it is nil, asks for the cheapest design that is so accurate, or
	// for the smallest if nothing has a cost. Counts and budget are then ceilings,
	// and the accuracy decides the criterion.
	Until *Accuracy
	// Across has the problem under other assumptions, such as priors or noise levels,
	// all with the planner's items and needs. The design then has the least worst
	// [Loss] under those or, with Until, is accurate enough under each.
	Across []Problem
	// Mean takes the mean over those settings in place of the worst.
	Mean bool
}

// A Loss says how a design does under one setting of a [Brief].
type Loss struct {
	Value float64 // its criterion there
	Best  float64 // the least of any design found, under the same constraints
	// Loss is Value/Best − 1. For a logarithmic criterion it is exp((Value − Best)/n) − 1,
	// where the setting's own design has n measurements.
	Loss float64
	Std  float64 // what it reaches there of the brief's accuracy; NaN without one
}

// Meet is [Planner.Search] for a brief. The scores, baselines, curve and substitutes of
// the result are valued by the planner's own problem, though chosen for the brief.
//
// It fails, and says what can be reached, if no allowed design is accurate enough.
func (p *Planner) Meet(ctx context.Context, b Brief, c Constraints, o Options) (*Result, error) {
	if b.Until == nil && len(b.Across) == 0 {
		return p.Search(ctx, c, o)
	}
	if o.precise = true; b.Until != nil {
		return p.until(ctx, b, c, o)
	}
	if err := o.resolve(); err != nil {
		return nil, err
	}
	found, err := searchAcross(ctx, p.problem, b, c, o)
	if found == nil {
		return nil, err
	}
	return (&Planner{problem: p.problem}).restate(ctx, found, c, o)
}

// restate values a design that was found for other problems by the planner's own, and
// gives it the baselines of the constraints. The end of ctx leaves just its score.
func (p *Planner) restate(ctx context.Context, found *Result, c Constraints, o Options) (*Result, error) {
	halt.Keep(ctx, Result{Best: found.Best, Warnings: found.Warnings})
	if found.Best.injections != nil {
		return p.restateReadings(ctx, found, o)
	}
	o.Greedy, o.noCurve = true, true
	if err := p.problem.settle(); err != nil {
		return nil, err
	}
	res, err := p.Search(aside(ctx), c, o)
	if err != nil && !fault.Is(err) && ctx.Err() == nil {
		return nil, err
	}
	owed := progress.With(context.WithoutCancel(ctx), nil)
	if res == nil {
		res = &Result{Criterion: o.Criterion}
		if res.Before, err = p.problem.Score(owed, nil); err != nil {
			return nil, err
		}
	}
	res.Best, res.Curve, res.Substitutes, res.Losses, res.Until = found.Best, found.Curve, found.Substitutes, found.Losses, found.Until
	res.Evaluations, res.SurrogateError = found.Evaluations, found.SurrogateError
	res.Starts, res.StartsAtBest, res.StartsDropped = found.Starts, found.StartsAtBest, found.StartsDropped
	res.Enumerated, res.Proven, res.Warnings, res.Bound = found.Enumerated, found.Proven, found.Warnings, nil
	rows := res.Best.Measurements
	if rows == nil {
		rows = p.problem.Pool.rows(res.Best.Items)
	}
	if res.Best.Score, err = p.problem.score(owed, rows); err != nil {
		return nil, err
	}
	if err = p.revalue(ctx, res); ctx.Err() != nil {
		res.Interrupted, res.Proven, res.Curve, res.Substitutes = true, false, nil, nil
	} else if err != nil {
		return nil, err
	}
	res.setShare()
	return res, ctx.Err()
}

// revalue gives the curve and the substitutes the values of the planner's problem.
func (p *Planner) revalue(ctx context.Context, res *Result) error {
	if len(res.Curve) == 0 {
		return nil
	}
	if res.Best.Measurements != nil {
		// Where receivers move, the items do not tell a step's measurements. The curve stands
		// if it is in the problem's own terms.
		value := res.Best.Score.Criteria.Of(res.Criterion)
		if !slices.ContainsFunc(res.Curve, func(s Step) bool { return math.Abs(s.Value-value) <= roughAgreement*value }) {
			res.Curve, res.Substitutes = nil, nil
		}
		return nil
	}
	space, err := newRules(p.problem.Pool, Constraints{})
	if err != nil {
		return err
	}
	return space.layoutOf(space.picksOf(res.Best.Items)).revalue(res.Curve, res.Substitutes, res.Criterion,
		func(base []int, moves []surrogate.Move) ([]posterior.Criteria, error) {
			return p.problem.criterionAfter(progress.With(ctx, nil), res.Criterion, base, moves)
		})
}

// picksOf returns those of the items that are not fixed.
func (p Pool) picksOf(items []int) []int {
	return slices.DeleteFunc(slices.Clone(items), func(i int) bool { return p.Items[i].Fixed })
}

// combine returns the worst or the mean of a number for each setting.
func (b Brief) combine(numbers []float64) (combined float64) {
	for _, x := range numbers {
		if b.Mean {
			combined += x / float64(len(numbers))
		} else {
			combined = math.Max(combined, x)
		}
	}
	return combined
}

// aside returns the context of a search whose designs are not to be kept for the caller.
func aside(ctx context.Context) context.Context {
	ctx, _ = halt.Keeper[Result](ctx)
	return ctx
}
