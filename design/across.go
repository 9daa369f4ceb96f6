package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

// mostJointRows is the largest pool that settings are searched over together.
const mostJointRows = 9000

// A panel is the settings of a brief, which share one memory limit.
type panel struct {
	Brief
	// planners keep the surrogates of the whole pool under every setting. They are nil if
	// those would not be exact, and a joint search then takes a part of the pool.
	planners []*Planner
	readings cache[struct{}, *sequence.Space] // of all the settings
}

func newPanel(own Problem, b Brief) (*panel, error) {
	cases := 0
	for k, setting := range b.Across {
		if err := setting.check(); err != nil {
			return nil, err
		}
		if !sameChoices(own.Pool, setting.Pool) {
			return nil, fault.Key("design.across", "setting %d has other candidates or measurements than the scenario: one design needs the same under each", k+1)
		}
		cases += setting.caseCount()
	}
	p := &panel{Brief: b}
	p.Across = slices.Clone(b.Across)
	for k := range p.Across {
		p.Across[k].Pool.Items, p.Across[k].sharing = own.Pool.Items, cases
		cases -= p.Across[k].caseCount() // the limit is what the earlier settings have left
	}
	most := min(mostJointRows, p.Across[0].exactRows())
	if len(own.Pool.Needs) <= len(own.Pool.Items) {
		most = min(most, nearbyRows) // a sweep takes a move for each item
	}
	if len(own.Pool.Needs) <= most {
		for _, setting := range p.Across {
			p.planners = append(p.planners, &Planner{problem: setting})
		}
	}
	return p, nil
}

// sameChoices reports whether two pools offer the same items for the same measurements.
func sameChoices(a, b Pool) bool {
	return slices.Equal(a.Needs, b.Needs) && slices.EqualFunc(a.AlsoNeeds, b.AlsoNeeds, slices.Equal) &&
		slices.EqualFunc(a.Items, b.Items, func(x, y Item) bool { return x.Name == y.Name && x.Kind == y.Kind && x.Fixed == y.Fixed })
}

// searchAcross finds the design of least loss. It is nil only with an error.
func searchAcross(ctx context.Context, own Problem, b Brief, c Constraints, o Options) (*Result, error) {
	p, err := newPanel(own, b)
	if err != nil {
		return nil, err
	}
	o.noBaselines = true
	bests, err := p.searchEach(ctx, c, o)
	var (
		entries    []entrant
		yardsticks []yardstick
	)
	if err == nil {
		entries, yardsticks, err = p.compare(ctx, bests, o.Criterion)
	}
	if err != nil {
		if len(bests) == 0 || ctx.Err() == nil {
			return nil, err
		}
		bests[0].Warnings = []string{"The search was interrupted before it could weigh the settings, so the design is that for the first."}
		return bests[0], err
	}
	res, values, err := p.searchAll(ctx, c, o, yardsticks, entries)
	if res == nil {
		return nil, err
	}
	res.Losses = losses(values, yardsticks)
	for _, best := range bests {
		res.Evaluations, res.Proven = res.Evaluations+best.Evaluations, res.Proven && best.Proven
	}
	return res, err
}

// searchEach returns the design for each setting alone, as far as it gets.
func (p *panel) searchEach(ctx context.Context, c Constraints, o Options) (bests []*Result, err error) {
	for k, setting := range p.Across {
		setting.sharing = 0
		planner := &Planner{problem: setting} // has all the memory, for a while
		if p.planners != nil {
			planner = p.planners[k]
		} else if err := setting.settle(); err != nil {
			return bests, err
		}
		res, err := planner.Search(ctx, c, o)
		if res != nil {
			bests = append(bests, res)
		}
		if err != nil {
			return bests, err
		}
	}
	return bests, nil
}

// An entrant is a setting's own design, with the engine's value of it under each setting.
type entrant struct {
	*Result
	values []posterior.Value
}

// compare scores each setting's design under every setting, as a study does, and takes the
// best under each as its yardstick.
func (p *panel) compare(ctx context.Context, bests []*Result, c posterior.Criterion) (entries []entrant, yardsticks []yardstick, err error) {
	ctx, step := progress.Start(ctx, "trying designs under other settings", len(bests))
	for _, best := range bests {
		e := entrant{Result: best}
		if e.values, err = p.valuesOf(ctx, best.Best, c); err != nil {
			return nil, nil, err
		}
		entries = append(entries, e)
		step()
	}
	for k, best := range bests {
		lowest := math.Inf(1)
		for _, e := range entries {
			lowest = min(lowest, reported(e.values[k]))
		}
		yardsticks = append(yardsticks, newYardstick(c, lowest, best.Best.Score.Measurements))
	}
	return entries, yardsticks, nil
}

// values returns the engine's criterion of some items under each setting.
func (p *panel) values(ctx context.Context, items []int, c posterior.Criterion) ([]posterior.Value, error) {
	return p.valuesOf(ctx, Design{Items: items}, c)
}

// valuesOf is values for a design, whose receivers may move.
func (p *panel) valuesOf(ctx context.Context, d Design, c posterior.Criterion) ([]posterior.Value, error) {
	values, rows := make([]posterior.Value, len(p.Across)), d.Measurements
	if rows == nil {
		rows = p.Across[0].Pool.rows(d.Items)
	}
	for k, setting := range p.Across {
		var err error
		if values[k], err = setting.value(ctx, rows, c); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// losses measures a design's values by the yardsticks, which it may itself improve on.
func losses(values []posterior.Value, yardsticks []yardstick) []Loss {
	all := make([]Loss, len(values))
	for k, y := range yardsticks {
		value := reported(values[k])
		if all[k] = (Loss{Value: value, Best: min(value, y.best), Loss: math.Inf(1), Std: math.NaN()}); values[k].MissingDrift == 0 {
			all[k].Loss = max(y.ratio(value)-1, 0)
		}
	}
	return all
}
