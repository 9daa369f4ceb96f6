package posterior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/halt"
)

// kinked reports whether a model says that its Jacobian jumps.
func kinked(m Model) bool {
	if wrapped, ok := m.(*offsets.Model); ok {
		m = wrapped.Forward
	}
	k, ok := m.(interface{ Kinked() bool })
	return ok && k.Kinked()
}

// runDamped is run for a model with kinks, such as the least of many rays' times.
//
// Its optimum lies on kinks, where the linearization of either side goes on
// promising a gain that crossing over takes back. So the Gauss–Newton step never
// gets small. Steps are damped instead, as Levenberg and Marquardt do, and follow
// the kinks that they meet, until several in a row gain next to nothing. Then an
// undamped step is tried. The estimate has converged if that gains nothing either,
// and promises less than noise alone moves the objective by.
func (g *gaussNewton) runDamped(ctx context.Context) error {
	const window = 3
	damping, objectives := 1.0, []float64{g.current.objective(1)}
	for g.steps < g.options.MaxIterations {
		from := g.current.objective(1)
		negligible := g.options.Tolerance * max(from, float64(len(g.Values))/2)
		testing := len(objectives) > window && objectives[len(objectives)-1-window]-from <= negligible
		leastShare := 1.0 / 8
		if testing {
			damping, leastShare = 1, 1.0/64
		}
		plain := g.beyond == nil // if such a step fails, the next follows the kink before it is damped
		promised, share, err := g.dampedStep(ctx, damping, leastShare)
		if err != nil {
			return err
		}
		halt.Keep(ctx, *g.estimate())
		gain := from - g.current.objective(1)
		switch {
		case promised <= negligible && damping == 1 && plain, testing && gain <= negligible && promised <= g.scatter():
			return nil
		case testing && gain <= negligible:
			return fmt.Errorf("the estimate %w: after %d Gauss–Newton steps none improves it, though the next promises to lower the objective from %.4g to %.4g; "+
				"the noise may be too small for the model, or the prior too loose", ErrNotConverged, g.steps, from, from-promised)
		}
		if objectives = append(objectives, from-gain); share > 0 || !plain {
			damping = nextDamping(damping, share, gain/promised)
		}
	}
	return fmt.Errorf("the estimate %w within the limit of %d Gauss–Newton steps", ErrNotConverged, g.steps)
}

// scatter returns the standard deviation of the objective's least value over
// draws of the data. Twice that value is χ² with n degrees of freedom, scaled up
// where it shows the noise to be larger than was said. With few data that would
// excuse anything, so it stops at a share of the objective.
func (g *gaussNewton) scatter() float64 {
	const mostShare = 0.15
	root := math.Sqrt(float64(len(g.Values)) / 2)
	return max(root, g.current.objective(1)*min(1/root, mostShare))
}

// nextDamping follows a step of which a share was taken, and which kept a share of its promise.
func nextDamping(damping, share, kept float64) float64 {
	const most = 100
	switch {
	case share == 0:
		damping *= 8
	case share < 1:
		damping /= share
	case kept > 0.3:
		damping /= 2
	}
	return min(max(damping, 1), most)
}

// dampedStep moves towards the minimum of the linearized objective plus damping − 1
// times half the step's square in the prior's norm. That is the usual problem, with
// the prior's covariance divided by the damping, and its mean moved towards the
// current iterate. It returns the gain that the whole step promised, and the share taken.
func (g *gaussNewton) dampedStep(ctx context.Context, damping, leastShare float64) (promised, share float64, err error) {
	from, moved := g.current, 1-1/damping
	field, shared := slices.Clone(g.mean), slices.Clone(from.shared)
	dense.Axpy(field, moved, from.smooth)
	dense.Scale(shared, moved)
	at, err := g.astride()
	if err != nil {
		return 0, 0, err
	}
	goal, err := g.solveAbout(ctx, at, field, shared, math.Sqrt(damping))
	if errors.Is(err, kriging.ErrStalled) {
		return 0, 0, fmt.Errorf("the estimate %w: %w", ErrNotConverged, err)
	} else if err != nil {
		return 0, 0, err
	}
	dense.Axpy(goal.rough, moved, from.rough)
	dense.Axpy(goal.smooth, moved, from.smooth)
	dense.Axpy(goal.shared, moved, from.shared)
	promised = from.objective(1) - goal.objectiveWith(at.misfitAt(g.fieldOf(goal), goal.shared), 1)
	if share, err = g.lineSearch(ctx, goal, promised, leastShare); err == nil {
		g.steps, g.best = g.steps+1, g.current
	}
	return promised, share, err
}

// astride returns the current linearization or, if the last step met a kink, one
// with the mean of the Jacobians on its two sides. That leads along the kink.
func (g *gaussNewton) astride() (at linearization, err error) {
	at = g.current.linearization
	if g.beyond == nil {
		return at, nil
	}
	if here, shifted := at.jacobian.(*offsets.Jacobian); shifted {
		both := *here
		both.Operator = operator.Mean(here.Operator, g.beyond.(*offsets.Jacobian).Operator)
		at.jacobian = &both
	} else {
		at.jacobian = operator.Mean(at.jacobian, g.beyond)
	}
	at.system, _, err = gram.NewApart(g.Prior, at.jacobian, g.NoiseStd)
	return at, err
}
