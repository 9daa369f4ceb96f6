package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Problem is a pool of measurements with what is known and wanted of the field.
type Problem struct {
	Prior  prior.Prior
	Goal   posterior.Goal
	Engine posterior.Options
	Pool   Pool
	// Domain may place the first of the unknowns. The even baseline then covers
	// those that the goal cares for.
	Domain prior.Domain

	sharing int // the cases of all the problems that are held with it, if there are others
}

// Score scores the given items together with the fixed ones. Where many sites joined
// the domain that these do not use, its Variance covers the domain's own unknowns only.
func (p Problem) Score(ctx context.Context, items []int) (posterior.Score, error) {
	if err := p.check(); err != nil {
		return posterior.Score{}, err
	}
	for _, i := range items {
		if i < 0 || i >= len(p.Pool.Items) {
			return posterior.Score{}, fault.New("there is no item %d in a pool of %d items", i, len(p.Pool.Items))
		}
	}
	return p.score(ctx, p.Pool.rows(items))
}

// Compare scores each layout with all the measurements of its pool.
func Compare(ctx context.Context, layouts []Problem) ([]posterior.Score, error) {
	for _, p := range layouts {
		if err := p.check(); err != nil {
			return nil, err
		}
	}
	step := func() {}
	if len(layouts) > 1 {
		ctx, step = progress.Start(ctx, "scoring layouts", len(layouts))
	}
	// The engine fills the cores, so taking layouts in turn only saves memory.
	scores := make([]posterior.Score, len(layouts))
	for i, p := range layouts {
		var err error
		if scores[i], err = p.score(ctx, gram.Range(0, len(p.Pool.Needs))); err != nil {
			return nil, err
		}
		step()
	}
	return scores, nil
}

func (p Problem) check() error {
	if p.Prior.Covariance == nil {
		return fault.Key("prior", "has no covariance")
	}
	if err := p.Pool.checkItems(); err != nil {
		return err
	}
	return p.Pool.checkMeasurements(p.Prior.Covariance.Len())
}

// truncated reports whether the engine stops at a rank or cutoff, whatever the
// error. Its numbers may then be far from those of the surrogate.
func (p Problem) truncated() bool {
	return p.Engine.Rank > 0 || p.Engine.MaxRank > 0 || p.Engine.Cutoff > 0
}

// score runs the engine on the given rows.
func (p Problem) score(ctx context.Context, rows []int) (posterior.Score, error) {
	part, rows := p.narrowed(rows)
	scores, err := solve(ctx, part, rows, func(post *posterior.Posterior) (posterior.Score, error) { return post.Score(ctx) })
	if err != nil {
		return posterior.Score{}, err
	}
	score := meanScore(scores)
	score.Variance = sampling.Own(p.Prior.Covariance, score.Variance)
	return score, nil
}

// value runs the engine on the given rows for one criterion.
func (p Problem) value(ctx context.Context, rows []int, c posterior.Criterion) (posterior.Value, error) {
	p, rows = p.narrowed(rows)
	values, err := solve(ctx, p, rows, func(post *posterior.Posterior) (posterior.Value, error) { return post.Value(ctx, c) })
	if err != nil {
		return worst, err
	}
	var mean posterior.Value
	for _, v := range values {
		addValue(&mean, v.of, v.weight)
	}
	return mean, nil
}

// checkItems validates Items and Needs.
func (p Pool) checkItems() error {
	for i, item := range p.Items {
		switch {
		case item.Kind < 0 || int(item.Kind) >= kinds:
			return fault.New("item %d (%q) is of an unknown kind, %d", i, item.Name, int(item.Kind))
		case !isAmount(item.Cost):
			return fault.New("the cost of %s %q is %g, and must be a finite number, 0 or more", item.Kind, item.Name, item.Cost)
		case item.Borehole != nil && !isAmount(item.Borehole.SetupCost):
			return fault.New("the setup cost of %q is %g, and must be a finite number, 0 or more", item.Borehole.Name, item.Borehole.SetupCost)
		case item.Kind != Experiment && slices.ContainsFunc(item.At[:], func(x float64) bool { return !isAmount(math.Abs(x)) }):
			return fault.New("the position of %s %q is %v, and must be finite", item.Kind, item.Name, item.At)
		}
	}
	return p.checkNeeds()
}

// checkMeasurements validates Jacobians and NoiseStd for a field of so many cells.
func (p Pool) checkMeasurements(cells int) error {
	n := len(p.Needs)
	if len(p.NoiseStd) != n {
		return fault.New("the pool has %d measurements and %d noise levels", n, len(p.NoiseStd))
	}
	for row, std := range p.NoiseStd {
		if !isAmount(std) || std == 0 {
			return fault.Key("noise", "the standard deviation of measurement %d is %g, and must be positive and finite", row, std)
		}
	}
	if n > 0 && (len(p.Jacobians) == 0 || slices.Contains(p.Jacobians, nil)) {
		return fault.New("the pool has %d measurements and lacks a Jacobian", n)
	}
	for _, jacobian := range p.Jacobians {
		if jacobian == nil {
			continue
		}
		if rows, cols := jacobian.Dims(); rows != n || cols != cells {
			return fault.New("a Jacobian is %d × %d, but there are %d measurements and %d unknowns", rows, cols, n, cells)
		}
	}
	return nil
}

// rows returns, ascending, the measurements of the given items and the fixed ones.
func (p Pool) rows(items []int) []int {
	has := make([]bool, len(p.Items))
	for _, i := range slices.Concat(p.fixed(), items) {
		has[i] = true
	}
	var rows []int
	for row := range p.Needs {
		if hasAll(has, p.Needed(row)) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (p Pool) fixed() []int {
	return slices.DeleteFunc(gram.Range(0, len(p.Items)), func(i int) bool { return !p.Items[i].Fixed })
}

// cost returns the price of those of the items that are not fixed, with the
// boreholes that they open.
func (p Pool) cost(items []int) (cost float64) {
	drilled := map[*Borehole]bool{nil: true}
	for _, i := range p.fixed() {
		drilled[p.Items[i].Borehole] = true
	}
	for _, i := range items {
		item := p.Items[i]
		if !item.Fixed {
			cost += item.Cost
		}
		if !drilled[item.Borehole] {
			cost, drilled[item.Borehole] = cost+item.Borehole.SetupCost, true
		}
	}
	return cost
}

// isAmount reports whether x is finite and not negative.
func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
