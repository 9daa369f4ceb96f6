package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

// A gauge searches for the variance of an accuracy: in one problem, or across settings.
type gauge struct {
	accuracy Accuracy
	planner  *Planner // of the one problem
	panel    *panel
}

// newGauge also returns a planner with p's goal, which is the gauge's own if it can be.
func (p *Planner) newGauge(b Brief, items []Item) (g *gauge, teller *Planner, err error) {
	g = &gauge{accuracy: *b.Until, planner: p}
	own, same, err := g.accuracy.measure(p.problem)
	if err != nil {
		return nil, nil, err
	}
	if own.Pool.Items = items; !same || !slices.Equal(items, p.problem.Pool.Items) {
		g.planner = &Planner{problem: own}
	}
	if len(b.Across) == 0 {
		if same {
			return g, g.planner, nil
		}
		return g, p, nil
	}
	b.Across = slices.Clone(b.Across)
	for k, setting := range b.Across {
		if err = setting.check(); err == nil {
			b.Across[k], _, err = g.accuracy.measure(setting)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	g.panel, err = newPanel(own, b)
	return g, p, err
}

// variances returns that of some items under each setting.
func (g *gauge) variances(ctx context.Context, items []int) ([]float64, error) {
	p := g.panel
	if p == nil {
		p = &panel{Brief: Brief{Across: []Problem{g.planner.problem}}}
	}
	values, err := p.values(ctx, items, g.accuracy.Criterion())
	return reportedAll(values), err
}

func reportedAll(values []posterior.Value) []float64 {
	numbers := make([]float64, len(values))
	for k, v := range values {
		numbers[k] = reported(v)
	}
	return numbers
}

// allOf returns the criterion of all the candidates, or NaN.
func allOf(res *Result) float64 {
	if res.All == nil {
		return math.NaN()
	}
	return res.All.Criteria.Of(res.Criterion)
}

func (g *gauge) attempt(ctx context.Context, c Constraints, o Options) (rung, error) {
	if g.panel != nil {
		return g.attemptAcross(ctx, c, o)
	}
	res, err := g.planner.Search(ctx, c, o)
	if err != nil {
		return rung{}, err
	}
	return rung{Result: res, variance: res.Best.Score.Criteria.Of(o.Criterion), all: allOf(res)}, nil
}

// attemptAcross measures every setting by the same variance. It searches each by itself only
// for its baseline of all candidates, or where the joint search needs designs to set out from.
func (g *gauge) attemptAcross(ctx context.Context, c Constraints, o Options) (r rung, err error) {
	p, entries, all := g.panel, []entrant(nil), []float64{math.NaN()}
	if !o.noBaselines || p.planners == nil {
		bests, err := p.searchEach(ctx, c, o)
		if err == nil {
			entries, _, err = p.compare(ctx, bests, o.Criterion)
		}
		if err != nil {
			return r, err
		}
		all = all[:0]
		for _, best := range bests {
			all = append(all, allOf(best))
		}
	}
	yardsticks := slices.Repeat([]yardstick{{best: g.accuracy.Std * g.accuracy.Std}}, len(p.Across))
	res, values, err := p.searchAll(ctx, c, o, yardsticks, entries)
	return rung{Result: res, variance: p.combine(reportedAll(values)), all: p.combine(all)}, err
}

// addLosses measures a design against the best of its size under each setting.
func (g *gauge) addLosses(ctx context.Context, found *Result, c Constraints, o Options) error {
	p := g.panel
	values, err := p.valuesOf(progress.With(ctx, nil), found.Best, o.Criterion)
	if err != nil {
		return err
	}
	yardsticks := make([]yardstick, len(values))
	for k, v := range values {
		yardsticks[k] = newYardstick(o.Criterion, v.Criterion, 0)
	}
	if len(p.Across[0].Pool.picksOf(found.Best.Items)) > 0 {
		o.noBaselines, o.noCurve = true, true
		bests, err := p.searchEach(ctx, c, o)
		if err == nil {
			_, yardsticks, err = p.compare(ctx, bests, o.Criterion)
		}
		if err != nil {
			return err
		}
	}
	found.Losses = losses(values, yardsticks)
	for k := range found.Losses {
		found.Losses[k].Std = rootOf(found.Losses[k].Value)
	}
	return nil
}
