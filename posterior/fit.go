package posterior

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/infer/reml"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// FitOptions control Fit. The zero value fits the variance and the lengths.
type FitOptions struct {
	// Noise also fits one factor on all the noise standard deviations.
	Noise bool
	// MaxData limits the measurements used, since the cost grows as their cube.
	// Of more, a random subset is taken, with a warning. 0 means 2000.
	MaxData int
	// Seed draws that subset.
	Seed uint64
}

// Status says how far the data determine a fitted parameter.
type Status int

// The states of a fitted parameter.
const (
	Determined   Status = iota
	Undetermined        // its standard error exceeds its value
	AtLowerBound        // the likelihood still rises towards zero
	AtUpperBound        // the likelihood still rises towards infinity
)

// String gives the status in words.
func (s Status) String() string {
	switch s {
	case Determined:
		return "determined"
	case AtLowerBound:
		return "at its lower bound"
	case AtUpperBound:
		return "at its upper bound"
	}
	return "not determined"
}

// Parameter is one fitted value.
type Parameter struct {
	// Name is "variance"; "length", or "length[0]", "length[1]"… where the kernel
	// has several; or "noise", the factor on the noise standard deviations. With
	// nested structures each name but the last starts with "terms[0].", "terms[1]."…
	Name     string
	Value    float64
	StdError float64 // +Inf at a bound, or where the data say nothing
	Status   Status
}

// Fitted is the result of Fit.
type Fitted struct {
	Kernel        prior.Kernel // the starting kernel with the fitted variance and lengths
	NoiseScale    float64      // multiplies each noise standard deviation; 1 unless fitted
	Parameters    []Parameter  // the variance and lengths of each structure, then the noise if fitted
	LogLikelihood float64      // restricted, at the fitted values
	Measurements  int          // how many were used
	Iterations    int
	Converged     bool
	Warnings      []string
	Variograms    []Variogram // nil unless the data are samples of the field
}

// Fit estimates the variance and lengths of each structure of a kernel by restricted
// maximum likelihood. Their family, smoothness and direction, and the nugget, stay as
// they are. d.Prior gives the mean and the drift; its Covariance is not used.
//
// A nonlinear model is linearized at the estimate of the field, and the two are
// refined in turn until they agree. If the search stops short, Fit returns its
// best values and an error that wraps [ErrNotConverged].
func Fit(ctx context.Context, d Data, domain prior.Domain, start prior.Kernel, o FitOptions) (*Fitted, error) {
	f, err := newFitting(ctx, d, domain, start, o)
	if err != nil {
		return nil, err
	}
	at, err := f.linearize(ctx, f.mean, nil)
	if err != nil {
		return nil, err
	}
	if parameters := f.parameterNames(); len(f.rows) <= at.system.P+len(parameters) {
		return nil, fault.New("%d measurements are too few to fit %d parameters beside %d drift coefficients",
			len(f.rows), len(parameters), at.system.P)
	}
	var fitted *Fitted
	if f.seemsLinear(ctx, at) {
		if fitted, err = f.fitAbout(ctx, at, nil); err == nil {
			fitted.Variograms, err = f.variograms(ctx, at, fitted)
		}
	} else {
		fitted, err = f.alternate(ctx)
	}
	if err == nil && !fitted.Converged {
		err = fmt.Errorf("the fit %w after %d steps", ErrNotConverged, fitted.Iterations)
	}
	return fitted, err
}

// A fitting is a checked call of Fit.
type fitting struct {
	*inversion
	domain   prior.Domain
	kernel   prior.Kernel
	fitNoise bool
	rows     []int // the measurements in use
}

func newFitting(ctx context.Context, d Data, domain prior.Domain, start prior.Kernel, o FitOptions) (f *fitting, err error) {
	switch {
	case domain == nil:
		return nil, fault.Key("domain", "there is none to fit a kernel on")
	case o.MaxData < 0:
		return nil, fault.New("the limit on measurements is %d, and must be positive", o.MaxData)
	}
	if d.Prior.Covariance, err = prior.Stationary(ctx, domain, start); err != nil {
		return nil, err
	}
	f = &fitting{domain: domain, kernel: start, fitNoise: o.Noise}
	if f.inversion, err = newInversion(d, InvertOptions{Seed: o.Seed}); err != nil {
		return nil, err
	}
	f.rows = seed.Stream(o.Seed, "fit", 0).Perm(len(d.Values))[:min(len(d.Values), cmp.Or(o.MaxData, 2000))]
	slices.Sort(f.rows)
	n, matrices := float64(len(f.rows)), float64(10+2*len(f.parameterNames())+3*len(start.Nested))
	return f, memory.Check("", fmt.Sprintf("fitting %d measurements", len(f.rows)), 8*matrices*n*n)
}

func (f *fitting) parameterNames() (names []string) {
	for k, term := range append([]prior.Kernel{f.kernel}, f.kernel.Nested...) {
		prefix := ""
		if len(f.kernel.Nested) > 0 {
			prefix = fmt.Sprintf("terms[%d].", k)
		}
		if names = append(names, prefix+"variance"); len(term.Length) == 1 {
			names = append(names, prefix+"length")
			continue
		}
		for axis := range term.Length {
			names = append(names, fmt.Sprintf("%slength[%d]", prefix, axis))
		}
	}
	if f.fitNoise {
		names = append(names, "noise")
	}
	return names
}

// withValues returns a kernel with the variance and lengths of each structure from a list.
func withValues(k prior.Kernel, values []float64) prior.Kernel {
	terms := append([]prior.Kernel{k}, k.Nested...)
	for i, term := range terms {
		terms[i].Variance, terms[i].Length = values[0], slices.Clone(values[1:1+len(term.Length)])
		values = values[1+len(term.Length):]
	}
	if len(terms) > 1 {
		terms[0].Nested = terms[1:]
	}
	return terms[0]
}

// seemsLinear tries the model on a random field of the prior's size.
func (f *fitting) seemsLinear(ctx context.Context, at linearization) bool {
	field, rng := slices.Clone(at.field), seed.Stream(0, "linearity", 0)
	std := math.Sqrt(f.Prior.Covariance.Diagonal()[0])
	for i := range field {
		field[i] += std * rng.Float64()
	}
	other, err := f.linearize(ctx, field, nil)
	return err == nil && f.linearBetween(at, other)
}

// alternate inverts under the latest parameters and fits about that estimate,
// until no parameter moves by more than a fraction of its standard error.
func (f *fitting) alternate(ctx context.Context) (fitted *Fitted, err error) {
	const mostRounds, settled = 10, 0.1
	d := f.Data
	for range mostRounds {
		estimate, err := Invert(ctx, d, f.options)
		if err != nil && !errors.Is(err, ErrNotConverged) {
			return fitted, err
		}
		at, err := f.linearize(ctx, estimate.Field, offsets.At(estimate.Jacobian))
		if err != nil {
			return fitted, err
		}
		next, err := f.fitAbout(ctx, at, fitted)
		if err != nil {
			return fitted, err
		}
		if fitted != nil && next.Converged && estimate.Converged && slices.EqualFunc(fitted.Parameters, next.Parameters,
			func(a, b Parameter) bool { return math.Abs(a.Value-b.Value) <= settled*b.StdError }) {
			return next, nil
		}
		fitted, next.Converged = next, false
		d.NoiseStd = slices.Clone(f.NoiseStd)
		dense.Scale(d.NoiseStd, fitted.NoiseScale)
		if d.Prior.Covariance, err = prior.Stationary(ctx, f.domain, fitted.Kernel); err != nil {
			return fitted, err
		}
	}
	return fitted, nil
}

// fitAbout fits the linearized problem, from an earlier result if there is one.
func (f *fitting) fitAbout(ctx context.Context, at linearization, earlier *Fitted) (*Fitted, error) {
	fitted := &Fitted{Kernel: f.kernel, NoiseScale: 1, Measurements: len(f.rows)}
	if earlier != nil {
		fitted.Kernel, fitted.Iterations = earlier.Kernel, earlier.Iterations
	}
	problem, err := reml.ForKernel(ctx, at.system.Rows(f.rows), f.domain, fitted.Kernel)
	if err != nil {
		return nil, err
	}
	problem.Data, problem.FitNoise = operator.Pick(at.misfitAt(f.mean, nil), f.rows), f.fitNoise
	if at.columns != nil {
		if problem.Fixed.Rows == 0 {
			problem.Fixed = dense.New(len(f.rows), len(f.rows))
		}
		at.columns.AddCovariance(problem.Fixed, f.rows, f.rows)
	}
	result, err := problem.Fit(ctx, earlier == nil)
	if err != nil {
		return nil, err
	}
	fitted.LogLikelihood, fitted.Converged = result.LogLikelihood, result.Converged
	fitted.Iterations += result.Iterations
	for _, row := range f.rows {
		fitted.LogLikelihood -= math.Log(f.NoiseStd[row]) // undoes the whitening
	}
	if len(f.rows) < len(f.Values) {
		fitted.Warnings = []string{fmt.Sprintf("the fit uses a random %d of the %d measurements", len(f.rows), len(f.Values))}
	}
	if result.Shortfall != nil {
		fitted.Warnings = append(fitted.Warnings, fmt.Sprintf("the search for the likeliest values stopped short (%v)", result.Shortfall))
	}
	values := make([]float64, len(result.Parameters))
	for i, name := range f.parameterNames() {
		values[i] = result.Parameters[i].Value
		fitted.add(name, result.Parameters[i])
	}
	fitted.Kernel = withValues(fitted.Kernel, values)
	if f.fitNoise {
		fitted.NoiseScale = values[len(values)-1]
	}
	if lo, hi := f.domain.Bounds(); fitted.Parameters[0].Status == Undetermined && slices.Min(fitted.Kernel.Length) > floats.Distance(lo[:], hi[:], 2) {
		fitted.Warnings = append(fitted.Warnings,
			"the length exceeds the domain, where a larger variance makes up for a longer length: use the two together, and read nothing into either")
	}
	return fitted, nil
}

// add appends a parameter, with a warning unless the data determine it.
func (f *Fitted) add(name string, fit reml.Parameter) {
	const noInformation = 1e3
	p, why := Parameter{name, fit.Value, fit.Value * fit.RelativeError, Determined}, ""
	switch {
	case fit.AtLower:
		p.Status, why = AtLowerBound, "the data cannot tell it from zero"
	case fit.AtUpper:
		p.Status, why = AtUpperBound, "the data set no upper limit on it"
	case fit.RelativeError > 1:
		p.Status, why = Undetermined, "its standard error exceeds its value"
	}
	if fit.RelativeError > noInformation {
		p.StdError = math.Inf(1)
	}
	f.Parameters = append(f.Parameters, p)
	if p.Status != Determined {
		f.Warnings = append(f.Warnings, fmt.Sprintf("%s is %v: %s", name, p.Status, why))
	}
}
