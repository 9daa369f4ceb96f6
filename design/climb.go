package design

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/halt"
)

const (
	// firstStepDown is the share of its size by which exchange first tries to undercut greedy.
	firstStepDown = 0.06
	// mostShavings limits the unproven searches for a design that is only a little cheaper.
	mostShavings = 6
)

// A rung is the outcome of a search at one size.
type rung struct {
	*Result           // nil if no design of that size measures anything or identifies the drift
	failure   error   // why not
	allowed   float64 // the size that was searched
	size      float64 // of its design
	variance  float64 // that the accuracy is about
	all       float64 // the same for all the candidates, or NaN
	explained bool    // it comes from the full search, with its curve
}

// An attempt searches under some constraints, and sets a rung's Result, variance and all.
type attempt func(ctx context.Context, c Constraints, o Options) (rung, error)

// A climb looks for the least size at which a design leaves at most a variance.
type climb struct {
	*ladder
	Options
	attempt attempt
	wanted  float64

	// The best design that is accurate enough, and the largest search that found none.
	enough, short *rung
	all           float64
	evaluations   int
}

// try searches at a size, by greedy choice alone if quick, and reports whether the design
// is accurate enough.
func (c *climb) try(ctx context.Context, size float64, quick bool) (bool, error) {
	o := c.Options
	o.Greedy, o.noCurve, o.noBaselines = o.Greedy || quick, quick, c.evaluations > 0
	r, err := c.attempt(aside(ctx), c.at(size), o)
	if mistake, ok := errors.AsType[*fault.Error](err); ok && slices.Contains([]string{"prior.drift", "design.budget", "design"}, mistake.Key) {
		r, err = rung{failure: err, variance: math.Inf(1), all: math.NaN()}, nil
	}
	if err != nil {
		return false, err
	}
	if r.allowed, r.explained = size, !quick; r.Result != nil {
		c.evaluations += r.Evaluations
		if r.size = r.Best.Cost; c.byCount {
			r.size = size
		}
	}
	if !math.IsNaN(r.all) {
		c.all = r.all
	}
	if !(r.variance <= c.wanted) {
		c.short = &r
		return false, nil
	}
	c.enough = &r
	best := r.Best
	best.Cost = c.pool.cost(best.Items)
	halt.Keep(ctx, Result{Best: best})
	return true, nil
}

// run leaves enough nil if no design is accurate enough.
func (c *climb) run(ctx context.Context) error {
	// Greedy designs, which are quick, double in size until one will do.
	low := c.floor
	for size := min(c.cheapest, c.most); ; low, size = size, min(2*size, c.most) {
		met, err := c.try(ctx, size, true)
		if err != nil || !met && c.all > c.wanted {
			return err
		}
		if !met && size == c.most {
			if met, err = c.try(ctx, size, false); err != nil || !met {
				return err
			}
		}
		if met {
			break
		}
	}
	for c.enough.size-low > max(1.5*c.cheapest, firstStepDown/2*c.enough.size) {
		size := c.snap((low+c.enough.size)/2, low)
		if met, err := c.try(ctx, size, true); err != nil {
			return err
		} else if !met {
			low = size
		}
	}
	if err := c.descend(ctx); err != nil || c.enough.explained {
		return err
	}
	return c.explain(ctx)
}

// snap returns a size that a design can have, above low and at most the given one if possible.
func (c *climb) snap(size, low float64) float64 {
	return max(math.Floor(size/c.unit+1e-6)*c.unit, low+c.unit)
}

// descend undercuts the design by full searches: by ever longer steps, then by halves, and
// at last by the least that would be cheaper.
func (c *climb) descend(ctx context.Context) error {
	c.short = nil
	step, shavings := firstStepDown*c.enough.size, 0
	for low := c.floor; c.enough.size-low > 1.5*c.unit && shavings < mostShavings; {
		high := c.enough.size
		size := c.snap(min(max(high-step, (low+high)/2), high-c.unit), low)
		if high-low <= c.cheapest {
			size = high - c.unit
		}
		met, err := c.try(ctx, size, false)
		switch {
		case err != nil:
			return err
		case !met:
			low = size
		case high-low <= c.cheapest && !c.enough.Enumerated:
			shavings++
		}
		step *= 2
	}
	return nil
}

// explain replaces a quick design by the best of its size, or else by itself with its curve.
func (c *climb) explain(ctx context.Context) error {
	short, quick := c.short, c.enough
	defer func() { c.short = short }()
	met, err := c.try(ctx, quick.size, false)
	if err == nil && !met {
		c.Greedy = true
		_, err = c.try(ctx, quick.allowed, false)
	}
	return err
}

// proven reports whether no design is both cheaper and accurate enough.
func (c *climb) proven() bool {
	if c.short == nil {
		return c.enough.size-c.floor <= 1.5*c.unit
	}
	return c.enough.size-c.short.allowed <= 1.5*c.unit && (c.short.Result == nil || c.short.Proven)
}
