package posterior

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/prior"
)

// An anomaly is a field less the prior mean, X·β + Γ·z. Keeping z beside Γ·z gives
// the prior's part of the objective without Γ⁻¹.
type anomaly struct {
	drift  []float64 // β
	rough  []float64 // z
	smooth []float64 // Γ·z
	shared []float64 // the offsets that measurements share, whose prior is N(0, I)
}

// towards returns the anomaly a share of the way to b.
func (a anomaly) towards(b anomaly, share float64) anomaly {
	blend := func(x, y []float64) []float64 {
		mix := slices.Clone(x)
		dense.Scale(mix, 1-share)
		dense.Axpy(mix, share, y)
		return mix
	}
	return anomaly{blend(a.drift, b.drift), blend(a.rough, b.rough), blend(a.smooth, b.smooth), blend(a.shared, b.shared)}
}

// objectiveWith returns the negative log posterior, less its constant, with the
// noise inflated by a factor.
func (a anomaly) objectiveWith(misfit []float64, inflation float64) float64 {
	return (dense.Dot(a.rough, a.smooth) + dense.Dot(a.shared, a.shared) + dense.Dot(misfit, misfit)/(inflation*inflation)) / 2
}

// An iterate is an estimate, with the model about it.
type iterate struct {
	anomaly
	linearization
}

func (it iterate) objective(inflation float64) float64 { return it.objectiveWith(it.misfit, inflation) }

// A gaussNewton is the state of the quasi-linear iteration.
//
// Far from the optimum, precise data make the linearized problem fit its own
// error, and the line search then only creeps. So once a step has had to be
// shortened, the noise is inflated to a share of the misfit, and comes down to its
// true size as the fit improves.
type gaussNewton struct {
	*inversion
	current, best           iterate
	beyond                  prior.Operator // the Jacobian at the nearest trial that the latest line search refused, or nil
	inflation               float64
	swing                   *swing          // the latest step, once whole steps have begun to overshoot
	shortened               bool            // whether any step has been
	solver                  *kriging.Solver // of the latest step
	linear                  bool            // whether that step showed the model to be
	steps, solverIterations int
}

func (v *inversion) start(ctx context.Context) (*gaussNewton, error) {
	at, err := v.linearize(ctx, slices.Clone(v.mean), nil)
	if err != nil {
		return nil, err
	}
	none := anomaly{make([]float64, at.system.P), make([]float64, len(v.mean)), make([]float64, len(v.mean)), at.shifted}
	return &gaussNewton{inversion: v, current: iterate{none, at}, best: iterate{none, at}, inflation: 1}, nil
}

func (g *gaussNewton) run(ctx context.Context) error {
	if kinked(g.Model) {
		return g.runDamped(ctx)
	}
	for g.steps < g.options.MaxIterations {
		converged, err := g.step(ctx)
		if converged || g.current.objective(1) < g.best.objective(1) {
			g.best = g.current
		}
		if converged || err != nil {
			return err
		}
		halt.Keep(ctx, *g.estimate())
	}
	return fmt.Errorf("the estimate %w within the limit of %d Gauss–Newton steps", ErrNotConverged, g.steps)
}

// step moves towards the minimum of the linearized problem.
func (g *gaussNewton) step(ctx context.Context) (converged bool, err error) {
	from := g.current
	goal, stalled := g.solveAbout(ctx, from.linearization, g.mean, nil, g.inflation)
	if stalled != nil && !errors.Is(stalled, kriging.ErrStalled) {
		return false, stalled
	}
	field, tolerance := g.fieldOf(goal), g.options.Tolerance
	promised := from.objective(g.inflation) - goal.objectiveWith(from.misfitAt(field, goal.shared), g.inflation)
	small := promised <= tolerance*max(from.objective(g.inflation), 1) &&
		floats.Distance(field, from.field, 2) <= tolerance*floats.Distance(field, g.mean, 2)

	leastShare := 1e-6
	if small { // the last step is taken whole or not at all
		leastShare = 1
	}
	share, err := g.advance(ctx, goal, field, promised, leastShare)
	if err != nil {
		return false, err
	}
	g.steps++
	g.linear = g.steps == 1 && share == 1 && g.linearBetween(from.linearization, g.current.linearization)
	switch {
	case stalled != nil:
		return false, fmt.Errorf("the estimate %w: %w", ErrNotConverged, stalled)
	case g.inflation > 1:
	case g.linear || small || share == 0 && promised <= tolerance:
		return true, nil
	case share == 0:
		return false, fmt.Errorf("the estimate %w: no part of Gauss–Newton step %d improves it; the Jacobian may be wrong, or the noise too small for the model",
			ErrNotConverged, g.steps)
	}
	g.adjustNoise(share == 1)
	return false, nil
}

// adjustNoise sets the inflation of the next step.
func (g *gaussNewton) adjustNoise(wholeStep bool) {
	const shareOfMisfit, quickFall, slowFall = 0.3, 3, 1.5
	switch {
	case wholeStep:
		g.inflation /= quickFall
	case g.shortened:
		g.inflation /= slowFall
	default:
		g.inflation, g.shortened = math.Inf(1), true
	}
	g.inflation = max(1, min(g.inflation, shareOfMisfit*g.current.misfitRMS()))
}

// solveAbout solves the ξ–β system of a linearization, with the noise inflated,
// for the departure from a field and from offsets, where nil is all zeros.
func (g *gaussNewton) solveAbout(ctx context.Context, at linearization, field, shifted []float64, inflation float64) (a anomaly, err error) {
	if err = operator.Prepare(ctx, g.current.jacobian); err != nil {
		return a, err
	}
	noise, data := slices.Clone(g.NoiseStd), at.misfitAt(field, shifted)
	dense.Scale(noise, inflation)
	dense.Scale(data, 1/inflation)
	system, err := gram.New(g.Prior, at.jacobian, noise)
	if err != nil {
		return a, err
	}
	if g.solver, err = g.newSolver(ctx, system); err != nil {
		return a, err
	}
	system.Decorrelate(dense.Column(data))
	x, err := g.solver.Solve(ctx, dense.Column(data))
	g.solverIterations += x.Iterations
	a = anomaly{drift: x.Drift.Data, rough: make([]float64, system.M)}
	system.Adjoint(dense.Column(a.rough), x.Weights)
	a.smooth = slices.Clone(a.rough)
	system.Smooth(dense.Column(a.smooth))
	a.shared = make([]float64, len(at.shifted))
	system.Decorrelate(x.Weights)
	at.columns.Collect(dense.Column(a.shared), x.Weights)
	dense.Scale(a.shared, 1/inflation)
	return a, err
}

func (g *gaussNewton) fieldOf(a anomaly) []float64 {
	field := slices.Clone(g.mean)
	dense.Axpy(field, 1, a.smooth)
	dense.Gemv(dense.N, 1, g.current.system.Drift, a.drift, 1, field)
	return field
}

// lineSearch moves the current iterate a share of the way to the goal, at which
// the linearization promises a given decrease. It returns the share, or 0 if none
// down to the least helps.
func (g *gaussNewton) lineSearch(ctx context.Context, goal anomaly, promised, leastShare float64) (float64, error) {
	const sufficient = 0.1
	from := g.current
	g.beyond = nil
	for share := 1.0; share >= leastShare; share /= 2 {
		trial := iterate{anomaly: from.towards(goal, share)}
		var failed error // a field that the model refuses is a step too long
		trial.linearization, failed = g.linearize(ctx, g.fieldOf(trial.anomaly), trial.shared)
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if failed == nil && from.objective(g.inflation)-trial.objective(g.inflation) >= sufficient*share*max(promised, 0) {
			g.current = trial
			return share, nil
		}
		g.beyond = trial.jacobian
	}
	return 0, nil
}
