package design

import (
	"context"
	"math"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
)

// until finds the cheapest design that meets a brief's accuracy, by searches at one size
// after another.
func (p *Planner) until(ctx context.Context, b Brief, c Constraints, o Options) (*Result, error) {
	o.Criterion = b.Until.Criterion()
	if err := b.Until.check(); err != nil {
		return nil, err
	}
	if err := o.resolve(); err != nil {
		return nil, err
	}
	if err := p.problem.check(); err != nil {
		return nil, err
	}
	l, err := newLadder(p.problem.Pool, c)
	if err != nil {
		return nil, err
	}
	found, teller, err := p.cheapest(ctx, b, l, o)
	if found == nil {
		return nil, err
	}
	res, err := teller.restate(ctx, found, l.around(found.Best), o)
	if res != nil {
		res.reprice(p.problem.Pool)
	}
	return res, err
}

// cheapest returns the design, as it was found for the accuracy's own problem, and a planner
// of p's problem but for its prices. What else it has built is then free to go.
func (p *Planner) cheapest(ctx context.Context, b Brief, l *ladder, o Options) (found *Result, teller *Planner, err error) {
	g, teller, err := p.newGauge(b, l.items)
	if err != nil {
		return nil, nil, err
	}
	c := &climb{ladder: l, Options: o, attempt: g.attempt, wanted: b.Until.Std * b.Until.Std, all: math.NaN()}
	fixed := p.problem.Pool.fixed()
	before, err := g.variances(progress.With(ctx, nil), fixed)
	switch variance := b.combine(before); {
	case err != nil:
		return nil, nil, err
	case variance <= c.wanted:
		c.floor, c.enough = -l.unit, &rung{variance: variance, Result: &Result{
			Best: Design{Items: fixed}, Curve: []Step{{}}, Enumerated: true, Proven: true,
			Warnings: []string{"The design adds nothing: what is known already is accurate enough."},
		}}
	case l.most == 0:
		c.all = variance
	default:
		err = c.run(ctx)
	}
	switch {
	case err != nil && (c.enough == nil || ctx.Err() == nil):
		return nil, nil, err
	case c.enough == nil:
		return nil, nil, c.unreachable(b)
	}
	found = c.enough.Result
	found.Evaluations, found.Proven = c.evaluations, found.Proven && c.proven()
	found.Enumerated = found.Enumerated && (c.short == nil || c.short.Result == nil || c.short.Enumerated)
	found.Until = &Reached{Accuracy: *b.Until, Design: rootOf(c.enough.variance), Short: math.NaN(), All: rootOf(c.all)}
	if c.short != nil && c.short.explained {
		found.Until.Short = rootOf(c.short.variance)
	}
	if len(b.Across) > 0 && err == nil {
		if err = g.addLosses(aside(ctx), found, l.around(found.Best), o); err != nil && ctx.Err() == nil {
			return nil, nil, err
		}
	}
	return found, teller, err
}

// unreachable says what can be reached instead.
func (c *climb) unreachable(b Brief) error {
	under := ""
	if len(b.Across) > 0 {
		if under = " under the worst setting"; b.Mean {
			under = " in the mean of the settings"
		}
	}
	what, advice := b.Until.words(), "add candidates, lower the noise, or ask for less"
	switch {
	case c.all > c.wanted:
		return fault.Key("design.until", "even all the candidates together leave %s of %.4g%s, above the %g asked for: %s",
			what, rootOf(c.all), under, b.Until.Std, advice)
	case c.short.failure != nil:
		return c.short.failure
	case math.IsNaN(c.all):
		return fault.Key("design.until", "the best design that the constraints allow leaves %s of %.4g%s, above the %g asked for: loosen them, %s",
			what, rootOf(c.short.variance), under, b.Until.Std, advice)
	}
	return fault.Key("design.until", "the best design that the constraints allow leaves %s of %.4g%s, above the %g asked for; "+
		"all the candidates together would reach %.4g: raise the counts or the budget, or lower the spacing",
		what, rootOf(c.short.variance), under, b.Until.Std, rootOf(c.all))
}

// reprice gives a result the costs of the pool, where its search had others.
func (r *Result) reprice(pool Pool) {
	r.Best.Cost = pool.cost(r.Best.Items)
	for _, b := range []*Baseline{r.Even, r.Random, r.All} {
		if b != nil {
			b.Cost = pool.cost(b.Items)
		}
	}
	var items []int
	for n, step := range r.Curve {
		items = append(items, step.Added...)
		r.Curve[n].Cost = pool.cost(items)
	}
}
