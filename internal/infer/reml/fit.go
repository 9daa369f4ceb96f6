package reml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
)

// A Parameter is a fitted value.
type Parameter struct {
	Value float64
	// RelativeError is the standard error of the logarithm, and +Inf at a bound.
	RelativeError    float64
	AtLower, AtUpper bool
}

// A Result is where a fit ended.
type Result struct {
	Parameters    []Parameter // the variance and the lengths of each term, then the noise if it was fitted
	LogLikelihood float64
	Iterations    int
	Converged     bool
	Shortfall     error // unless converged, why the optimizer stopped
}

// Fit maximizes the restricted likelihood. With scan set it first tries lengths
// far from the guess, since the likelihood is flat at both ends and may have
// several peaks.
func (m *Problem) Fit(ctx context.Context, scan bool) (*Result, error) {
	const (
		enough    = 2e-5 // leaves a hundredth of a standard error
		tolerable = 0.02 // leaves a fifth, where rounding ends the climb sooner
	)
	start, bounds, err := m.bestStart(ctx, scan)
	if err != nil {
		return nil, err
	}
	c := climb{ctx: ctx, problem: m, bounds: bounds, free: gram.Range(0, m.first(len(m.Terms))), enough: enough}
	if m.FitNoise {
		c.free = append(c.free, len(c.free))
	}
	if err := c.run(start, 60); err != nil {
		return nil, err
	}
	return c.result(tolerable)
}

// result describes a climb that has run. It has converged if at most the
// tolerable gain is left, whatever stopped it.
func (c *climb) result(tolerable float64) (*Result, error) {
	if c.slopes == nil {
		return nil, fmt.Errorf("the likelihood cannot be climbed from its starting point: %w", c.shortfall)
	}
	parameters, err := c.parameters()
	result := &Result{Parameters: parameters, LogLikelihood: -c.best.cost, Iterations: c.iterations, Converged: c.gain <= tolerable}
	if !result.Converged {
		result.Shortfall = cmp.Or(c.shortfall, errors.New("the likelihood is level there"))
	}
	return result, err
}

// parameters describes the best point. The errors hold those at a bound fixed.
func (c *climb) parameters() ([]Parameter, error) {
	const near = 0.05
	all := make([]Parameter, len(c.free))
	var inside []*Parameter
	var changes []dense.Matrix
	for i := range all {
		log, bounds := c.best.logs[i], c.bounds[i]
		all[i] = Parameter{math.Exp(log), math.Inf(1), log < bounds.lo+near, log > bounds.hi-near}
		if !all[i].AtLower && !all[i].AtUpper {
			inside, changes = append(inside, &all[i]), append(changes, c.slopes.changes[i])
		}
	}
	relative, err := standardErrors(c.slopes.precision, changes)
	for i, e := range relative {
		inside[i].RelativeError = e
	}
	return all, err
}

// guesses returns the logarithms to start from, but for the noise: those given, and
// for a scan the same with multiples of the lengths across their bounds.
func (m *Problem) guesses(bounds interval, scan bool) (all [][]float64) {
	var given []float64
	for _, term := range m.Terms {
		for _, length := range term.Lengths {
			given = append(given, math.Log(length))
		}
	}
	shifts := []float64{0}
	for _, share := range []float64{0.15, 0.3, 0.45, 0.6} {
		if shift := bounds.lo + share*(bounds.hi-bounds.lo) - stat.Mean(given, nil); scan && math.Abs(shift) > 0.5 {
			shifts = append(shifts, shift)
		}
	}
	for _, shift := range shifts {
		var logs []float64
		for k, term := range m.Terms {
			if logs = append(logs, 0); k > 0 && m.Terms[0].Variance > 0 {
				logs[len(logs)-1] = math.Log(term.Variance / m.Terms[0].Variance)
			}
			for _, length := range term.Lengths {
				logs = append(logs, bounds.inside(math.Log(length)+shift))
			}
		}
		all = append(all, logs)
	}
	return all
}

// scaled returns the point at a guess whose variances give the data a mean square.
func (m *Problem) scaled(ctx context.Context, logs []float64, logSquare float64) (*point, error) {
	guess, err := m.correlate(ctx, logs, nil)
	if err != nil {
		return nil, err
	}
	signal := 0.0
	for k, correlation := range guess.correlations {
		signal += math.Exp(logs[m.first(k)]) * correlation.Trace()
	}
	if !(signal > 0) {
		return nil, fault.Key("physics", "the measurements do not depend on the field, so they say nothing of its prior")
	}
	for k := range m.Terms {
		guess.logs[m.first(k)] += logSquare + math.Log(float64(len(m.Data))/signal)
	}
	return m.evaluate(ctx, guess.logs, guess)
}

// bestStart fits the variances and the noise, roughly, at each guess of the
// lengths. It returns the likeliest point, and bounds that suit the data's size.
func (m *Problem) bestStart(ctx context.Context, scan bool) (best *point, bounds []interval, err error) {
	residual := dense.Column(slices.Clone(m.Data))
	removeSpan(residual, m.Drift.Clone())
	squares := gram.Inner(residual, residual)
	spread := math.Log(max(squares/float64(len(m.Data)), 1)) / 2
	lengthBounds := interval{math.Log(m.Shortest), math.Log(m.Longest)}
	noiseBounds := interval{min(spread-12, -5), spread + 2}
	noise, cheap := 0.0, make([]int, len(m.Terms))
	for k := range cheap {
		cheap[k] = m.first(k)
	}
	if m.FitNoise {
		noise, cheap = spread-2, append(cheap, m.first(len(m.Terms)))
	}
	for _, logs := range m.guesses(lengthBounds, scan) {
		guess, err := m.scaled(ctx, append(logs, noise), 2*spread)
		if err != nil {
			return nil, nil, err
		}
		if math.IsInf(guess.cost, 1) {
			continue
		}
		c := climb{ctx: ctx, problem: m, free: cheap, enough: 0.5}
		c.bounds = append(slices.Repeat([]interval{lengthBounds}, len(logs)), noiseBounds)
		for _, parameter := range cheap[:len(m.Terms)] {
			c.bounds[parameter] = interval{guess.logs[parameter] - 16, guess.logs[parameter] + 20}
		}
		if err := c.run(guess, 10); err != nil {
			return nil, nil, err
		}
		if best == nil || c.best.cost < best.cost {
			best, bounds = c.best, c.bounds
		}
	}
	if best == nil {
		return nil, nil, fault.Key("noise", "is lost in rounding beside the data, so their covariance cannot be factored: raise it, or fit it too")
	}
	return best, bounds, nil
}
