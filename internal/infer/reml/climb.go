package reml

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/oed/oed/internal/num/dense"
)

// An interval bounds a logarithm. Written as middle + half·sin(angle), the
// logarithm stays inside whatever angle the optimizer tries, and a bound towards
// which the likelihood rises is an ordinary optimum.
type interval struct{ lo, hi float64 }

func (b interval) half() float64              { return (b.hi - b.lo) / 2 }
func (b interval) at(angle float64) float64   { return b.lo + b.half()*(1+math.Sin(angle)) }
func (b interval) angle(log float64) float64  { return math.Asin((b.inside(log)-b.lo)/b.half() - 1) }
func (b interval) inside(log float64) float64 { return min(max(log, b.lo+0.1), b.hi-0.1) }

// A climb is Newton's method on some of the parameters.
type climb struct {
	ctx     context.Context
	problem *Problem
	bounds  []interval
	free    []int
	enough  float64 // the gain in log likelihood that is not worth a step

	tried      *point  // the latest point of a line search
	best       *point  // where the latest line search ended
	slopes     *slopes // at best
	gain       float64 // what the step from best promises
	iterations int
	err        error // of the problem's functions
	shortfall  error // why the optimizer stopped before gain fell to enough
}

// run climbs from a point of finite cost, for at most limit steps. It reports a
// failure of the problem's functions. Where the optimizer gives up, best is still
// the best point, shortfall says why, and gain how much is left.
func (c *climb) run(from *point, limit int) error {
	c.tried, c.best, c.gain = from, from, math.Inf(1)
	angles := make([]float64, len(c.free))
	for i, parameter := range c.free {
		angles[i] = c.bounds[parameter].angle(from.logs[parameter])
	}
	problem := optimize.Problem{Func: c.cost, Grad: c.gradient, Hess: c.hessian, Status: c.status}
	settings := optimize.Settings{MajorIterations: limit + 1, FuncEvaluations: 3 * limit, Converger: optimize.NeverTerminate{}}
	method := optimize.Newton{Linesearcher: &optimize.Backtracking{ContractionFactor: 0.3}}
	result, err := optimize.Minimize(problem, angles, &settings, &method)
	if c.shortfall = err; err == nil {
		c.shortfall = result.Status.Err()
	}
	return c.err
}

func (c *climb) status() (optimize.Status, error) {
	if c.err == nil && c.gain <= c.enough {
		return optimize.Success, nil
	}
	return optimize.NotTerminated, c.err
}

func (c *climb) cost(angles []float64) float64 {
	logs := slices.Clone(c.best.logs)
	for i, parameter := range c.free {
		// Going through the angle must not make the starting point seem new.
		if log := c.bounds[parameter].at(angles[i]); math.Abs(log-logs[parameter]) > 1e-12 {
			logs[parameter] = log
		}
	}
	if c.err == nil && !slices.Equal(logs, c.tried.logs) {
		c.tried, c.err = c.problem.evaluate(c.ctx, logs, c.tried)
	}
	if c.err != nil {
		return math.Inf(1)
	}
	return c.tried.cost
}

// accept makes the angles the best point, and reports whether it has slopes.
func (c *climb) accept(angles []float64) bool {
	if math.IsInf(c.cost(angles), 1) {
		return false
	}
	if c.slopes == nil || c.best != c.tried {
		if c.slopes != nil {
			c.iterations++
		}
		c.best = c.tried
		c.slopes, c.err = c.problem.slopesAt(c.ctx, c.best, c.free)
	}
	return c.err == nil
}

// stretch returns the first and second derivative of a logarithm by its angle.
func (c *climb) stretch(i int, angles []float64) (first, second float64) {
	half := c.bounds[c.free[i]].half()
	return half * math.Cos(angles[i]), -half * math.Sin(angles[i])
}

func (c *climb) gradient(dst, angles []float64) {
	if !c.accept(angles) {
		return
	}
	for i, slope := range c.slopes.gradient {
		first, _ := c.stretch(i, angles)
		dst[i] = slope * first
	}
}

// hessian is the average information, damped until no logarithm would move far.
func (c *climb) hessian(dst *mat.SymDense, angles []float64) {
	const longestStep = 2
	if !c.accept(angles) {
		return
	}
	n := len(angles)
	gradient, stretches, step := make([]float64, n), make([]float64, n), make([]float64, n)
	c.gradient(gradient, angles)
	factor := dense.New(n, n)
	for damping := 1e-9; damping < 1e300; damping *= 2 {
		for i := range n {
			first, second := c.stretch(i, angles)
			stretches[i] = first
			for j := range i + 1 {
				v := c.slopes.curvature.At(i, j) * first * stretches[j]
				if i == j {
					v += damping*(1+first*first) + math.Abs(c.slopes.gradient[i]*second)
				}
				dst.SetSym(i, j, v)
				factor.Set(i, j, v)
			}
		}
		if dense.Cholesky(factor) != nil {
			continue
		}
		copy(step, gradient)
		dense.SolveLeft(dense.N, factor, dense.Column(step))
		c.gain = dense.Dot(step, step) / 2
		dense.SolveLeft(dense.T, factor, dense.Column(step))
		if floats.Mul(step, stretches); floats.Norm(step, math.Inf(1)) <= longestStep {
			return
		}
	}
}
