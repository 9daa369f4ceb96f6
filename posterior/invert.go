package posterior

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Model maps a field to measurements. The models of package physics satisfy it.
type Model interface {
	// Linearize returns the measurements of the field and their Jacobian there.
	Linearize(ctx context.Context, field []float64) (values []float64, jacobian prior.Operator, err error)
}

// Data are measured values, with what explains them.
type Data struct {
	Prior    prior.Prior
	Model    Model
	Values   []float64
	NoiseStd []float64
}

// Solver says how the ξ–β system is solved.
type Solver int

// The solvers.
const (
	Automatic Solver = iota // Direct for few data, GMRES for many
	Direct                  // forms and factors the n × n matrix
	GMRES                   // restarted and preconditioned; forms no n × n matrix
)

// InvertOptions control Invert. The zero value suits most problems.
type InvertOptions struct {
	Solver Solver
	// Tolerance ends the Gauss–Newton iteration, once a full step would change
	// both the objective and the field's departure from the prior mean by less
	// than this share. 0 means 1e-3.
	Tolerance float64
	// MaxIterations limits the Gauss–Newton steps. 0 means 50.
	MaxIterations int
	// Seed draws the sketch that preconditions GMRES.
	Seed uint64
}

// Estimate is the most probable field given the data.
type Estimate struct {
	Field []float64 // m values
	// Drift holds the p coefficients of the whole trend: the part of the prior
	// mean that the drift's columns span is included.
	Drift            []float64
	Predicted        []float64      // the model's measurements of Field
	Jacobian         prior.Operator // at Field, not whitened
	MisfitRMS        float64        // in noise standard deviations
	Iterations       int            // Gauss–Newton steps; 1 for a linear model
	SolverIterations int            // GMRES iterations in all; 0 for Direct
	Converged        bool

	inversion *inversion
	solver    *kriging.Solver // kept where the model is linear
}

// ErrNotConverged is wrapped by the error of an iteration that stopped short.
// The best result so far is returned with it.
var ErrNotConverged = errors.New("did not converge")

// Invert returns the maximum a posteriori estimate of field and drift.
//
// A linear model takes one solution of the ξ–β system. Any other is linearized
// again and again from the prior mean on: the quasi-linear Gauss–Newton
// iteration, with a line search. If that stops short, or ctx ends after the first
// step, Invert returns the best estimate so far together with the error.
//
// A model whose Jacobian jumps, as that of first arrivals does, can say so with
//
//	Kinked() bool
//
// Its steps are damped, and it has converged once none gains any more, and the
// gain that its linearization still promises is within the noise of the objective.
func Invert(ctx context.Context, d Data, o InvertOptions) (*Estimate, error) {
	v, err := newInversion(d, o)
	if err != nil {
		return nil, err
	}
	search, err := v.start(ctx)
	if err != nil {
		return nil, err
	}
	err = search.run(ctx)
	if err != nil && search.steps == 0 && !errors.Is(err, ErrNotConverged) {
		return nil, err
	}
	e := search.estimate()
	if e.Converged = err == nil; search.linear {
		e.solver = search.solver
	}
	return e, err
}

// estimate returns the best iterate so far.
func (g *gaussNewton) estimate() *Estimate {
	at := g.best
	drift := slices.Clone(at.drift)
	dense.Axpy(drift, 1, trendOf(g.mean, at.system.Drift))
	return &Estimate{
		Field: at.field, Drift: drift, Predicted: at.values, Jacobian: at.jacobian, MisfitRMS: at.misfitRMS(),
		Iterations: g.steps, SolverIterations: g.solverIterations, inversion: g.inversion,
	}
}

// trendOf returns the least-squares coefficients of a field on the drift's columns.
func trendOf(field []float64, drift dense.Matrix) []float64 {
	basis := drift.Clone()
	dense.Orthonormalize(basis, 0)
	coefficients := dense.Mul(dense.T, dense.N, basis, dense.Column(field))
	dense.SolveLeft(dense.T, dense.Mul(dense.T, dense.N, drift, basis), coefficients)
	return coefficients.Data
}

// An inversion is checked data with resolved options.
type inversion struct {
	Data
	options InvertOptions
	mean    []float64
}

func newInversion(d Data, o InvertOptions) (*inversion, error) {
	switch {
	case o.Solver < Automatic || o.Solver > GMRES:
		return nil, fault.New("solver %d is none of Automatic, Direct and GMRES", o.Solver)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return nil, fault.New("the tolerance is %g, and must lie between 0 and 1", o.Tolerance)
	case o.MaxIterations < 0:
		return nil, fault.New("the limit on iterations is %d, and must be positive", o.MaxIterations)
	case d.Prior.Covariance == nil:
		return nil, fault.Key("prior", "has no covariance")
	case d.Model == nil:
		return nil, fault.Key("physics", "there is no model")
	case len(d.Values) == 0:
		return nil, fault.New("there are no measured values")
	case len(d.NoiseStd) != len(d.Values):
		return nil, fault.Key("noise", "has %d standard deviations for %d measured values", len(d.NoiseStd), len(d.Values))
	}
	if i := slices.IndexFunc(d.Values, notFinite); i >= 0 {
		return nil, fault.New("measured value %d is %g, and must be finite", i+1, d.Values[i])
	}
	mean, cells := d.Prior.Mean, d.Prior.Covariance.Len()
	switch {
	case mean == nil:
		mean = make([]float64, cells)
	case len(mean) != cells:
		return nil, fault.Key("prior.mean", "has %d values for %d unknowns", len(mean), cells)
	case slices.ContainsFunc(mean, notFinite):
		return nil, fault.Key("prior.mean", "has a value that is not finite")
	}
	o.Tolerance, o.MaxIterations = cmp.Or(o.Tolerance, 1e-3), cmp.Or(o.MaxIterations, 50)
	return &inversion{d, o, mean}, nil
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// newSolver prepares the ξ–β system in the way that the options ask for.
func (v *inversion) newSolver(ctx context.Context, system *gram.System) (*kriging.Solver, error) {
	switch v.options.Solver {
	case Automatic:
		return kriging.Automatic(ctx, system, v.options.Seed)
	case Direct:
		return kriging.Direct(ctx, system)
	}
	return kriging.Iterative(ctx, system, v.options.Seed)
}

// A linearization is the model about one field.
type linearization struct {
	field, values []float64
	misfit        []float64 // the data less the values, whitened
	jacobian      prior.Operator
	system        *gram.System    // without the offsets
	columns       offsets.Columns // theirs, whitened
	shifted       []float64       // their values
}

// linearize takes the model at a field and at its offsets, where nil is all zeros.
func (v *inversion) linearize(ctx context.Context, field, shifted []float64) (linearization, error) {
	if shifted == nil {
		shifted = make([]float64, offsets.Count(v.Model))
	}
	values, jacobian, err := offsets.Linearize(ctx, v.Model, field, shifted)
	if err != nil {
		return linearization{}, err
	}
	if len(values) != len(v.Values) {
		return linearization{}, fault.Key("physics", "the model makes %d measurements, and there are %d measured values", len(values), len(v.Values))
	}
	system, columns, err := gram.NewApart(v.Prior, jacobian, v.NoiseStd)
	if err != nil {
		return linearization{}, err
	}
	misfit := make([]float64, len(values))
	for i, value := range values {
		misfit[i] = (v.Values[i] - value) / v.NoiseStd[i]
	}
	if notFinite(dense.Dot(misfit, misfit)) {
		return linearization{}, fault.Key("physics", "the model's misfit is not finite: check the units of the data and the noise")
	}
	return linearization{field, slices.Clone(values), misfit, jacobian, system, columns, shifted}, nil
}

func (l linearization) misfitRMS() float64 {
	return math.Sqrt(dense.Dot(l.misfit, l.misfit) / float64(len(l.misfit)))
}

// misfitAt returns the misfit of another field and other offsets, where nil is all
// zeros, as the linearization predicts it.
func (l linearization) misfitAt(field, shifted []float64) []float64 {
	back, misfit := slices.Clone(l.field), make([]float64, len(l.misfit))
	dense.Axpy(back, -1, field)
	l.system.Measure(dense.Column(misfit), dense.Column(back))
	dense.Axpy(misfit, 1, l.misfit)
	l.columns.Apply(dense.Column(misfit), 1, dense.Column(l.shifted))
	if shifted != nil {
		l.columns.Apply(dense.Column(misfit), -1, dense.Column(shifted))
	}
	return misfit
}

// linearBetween reports whether the model at to is, to rounding, what from predicts.
func (v *inversion) linearBetween(from, to linearization) bool {
	var surprise, change, size float64
	for i, predicted := range from.misfitAt(to.field, to.shifted) {
		surprise += math.Abs(to.misfit[i] - predicted)
		change += math.Abs(to.misfit[i] - from.misfit[i])
		size += math.Abs(to.values[i]) / v.NoiseStd[i]
	}
	return surprise <= 1e-9*change+1e-13*size
}
