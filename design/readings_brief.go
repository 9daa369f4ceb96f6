package design

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

// restateReadings is restate for a design of injections.
func (p *Planner) restateReadings(ctx context.Context, found *Result, o Options) (*Result, error) {
	o.given = &found.Best
	res, err := p.searchReadings(aside(ctx), Constraints{Count: map[Kind]int{Experiment: len(found.Best.injections)}}, o)
	if res == nil {
		return nil, err
	}
	res.Losses, res.Until, res.Warnings = found.Losses, found.Until, found.Warnings
	res.Evaluations, res.Starts, res.StartsAtBest, res.Bound = found.Evaluations, found.Starts, found.StartsAtBest, nil
	return res, err
}

// weighings is how often the weights of the settings are moved towards the worst of them.
const weighings = 5

// searchAllReadings is searchAll for injections. It lowers a weighted sum of the settings'
// ratios: with equal weights for their mean, and for their worst with weights that grow,
// round after round, for the settings that fare worst.
func (p *panel) searchAllReadings(ctx context.Context, count int, o Options, yardsticks []yardstick, entries []entrant) (*Result, []posterior.Value, error) {
	res, best := &Result{Criterion: o.Criterion, Starts: 1, StartsAtBest: 1}, contender{blend: worst}
	consider := func(d Design, values []posterior.Value) {
		if blend := p.blend(yardsticks, values); blend.Less(best.blend) {
			res.Best, best.values, best.blend = d, values, blend
		}
	}
	for _, e := range entries {
		consider(e.Best, e.values)
	}
	space, err := p.readings.get(ctx, struct{}{}, func() (*sequence.Space, error) { return sequenceSpace(ctx, p.Across...) })
	options, shares := o.sequenceOptions(count, p.Across...), slices.Repeat([]float64{1}, len(p.Across))
	for round := 0; err == nil && (round == 0 || round < weighings && !p.Mean); round++ {
		options.Weights, options.Starts = p.caseWeights(space, shares, yardsticks), 1
		var found *sequence.Outcome
		if found, err = space.Search(ctx, options); err != nil {
			break
		}
		d := p.Across[0].Pool.designOf(found.Injections)
		var values []posterior.Value
		if values, err = p.values(progress.With(ctx, nil), d.Items, o.Criterion); err != nil {
			break
		}
		consider(d, values)
		if res.Evaluations += found.Evaluations(); !o.Greedy {
			options.From = found.Injections
		}
		reweigh(shares, values, yardsticks)
	}
	if best.values == nil || err != nil && ctx.Err() == nil {
		return nil, nil, err
	}
	return res, best.values, err
}

// caseWeights returns the weight of each case of each setting, given the settings' shares.
func (p *panel) caseWeights(space *sequence.Space, shares []float64, yardsticks []yardstick) (weights []float64) {
	for k, setting := range p.Across {
		unit := cmp.Or(yardsticks[k].measurements, yardsticks[k].best)
		for range setting.caseCount() {
			weights = append(weights, space.Cases[len(weights)].Weight*shares[k]/unit)
		}
	}
	return weights
}

// reweigh doubles the share of the setting that fares worst, against that of the best.
func reweigh(shares []float64, values []posterior.Value, yardsticks []yardstick) {
	ratios := make([]float64, len(values))
	for k, v := range values {
		ratios[k] = yardsticks[k].ratio(v.Criterion)
	}
	lowest, highest := slices.Min(ratios), slices.Max(ratios)
	for k, ratio := range ratios {
		if highest > lowest {
			shares[k] *= math.Exp2((ratio - highest) / (highest - lowest))
		}
	}
}
