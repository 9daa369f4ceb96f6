package surrogate

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/posterior"
)

// Options tune a Model.
type Options struct {
	// Seed fixes the random vectors.
	Seed uint64
	// MaxExact is the largest pool whose matrices are stored whole, memory
	// permitting. Zero means 9,000 measurements, which take 0.7 GB.
	MaxExact int
	// Models is the number of models like this one that are held at a time, and
	// share the memory limit. Zero means one.
	Models int
	// Tolerance, if positive, lets a pool of 1,500 measurements or more be prepared
	// approximately, often in half the time. It is the relative error that the criteria may
	// then have, and a hundredth of D's absolute one. For A it holds up to a few hundred
	// rows, and for any number that [Model.SomeCriteria] scores alone.
	Tolerance float64
}

// A Model holds what all subsets of a pool share. It is safe for concurrent use.
type Model struct {
	pool      posterior.Problem
	goal      posterior.Goal
	seed      uint64
	models    int // that share the memory limit
	tolerance float64
	system    *gram.System
	shared    offsets.Columns // Z, so that the measurements have the covariance I + K + ZZᵀ
	target    *gram.Target

	matrices      matrices
	patterns      *patterns    // if they stand for B
	measuredDrift dense.Matrix // HX
	// driftInformation is the most that one measurement tells of the drift.
	driftInformation float64
	// weightedDrift borders B as HX borders K: it is [HΓWX; XᵀWX + W_β].
	weightedDrift dense.Matrix
	predictions   dense.Matrix // their block of the constraints
	// unweighted is the same before the predictions are given their importance, and
	// priorUnweighted has their variances before any measurement.
	unweighted      dense.Matrix
	priorUnweighted []float64
	// priorTrace and priorPredictions are N·A and N·C before any measurement.
	priorTrace, priorPredictions float64

	bases   basisCache
	watched watchCache
	// keptLimit is the number of values beyond which a scorer makes its borders anew.
	keptLimit int
}

// New prepares a pool, for two products with Γ for each of its measurements or,
// if they are too many, four for each of its dominant modes.
func New(ctx context.Context, pool posterior.Problem, goal posterior.Goal, o Options) (*Model, error) {
	system, shared, err := gram.NewApart(pool.Prior, pool.Jacobian, pool.NoiseStd)
	if err != nil {
		return nil, err
	}
	target, err := gram.TargetOf(system, goal.Weights, goal.Predictions)
	if err != nil {
		return nil, err
	}
	if o.MaxExact <= 0 {
		o.MaxExact = gram.MostWhole
	}
	o.Models = max(o.Models, 1)
	m := &Model{
		pool: pool, goal: goal, seed: o.Seed, models: o.Models, tolerance: o.Tolerance, system: system, shared: shared, target: target,
		measuredDrift: system.MeasuredDrift(), priorTrace: system.PriorTrace(target),
		keptLimit: int(min(32<<20, memory.Limit()/32/8/float64(o.Models))),
	}
	if _, err = gram.NewDriftCovariance(m.measuredDrift); err != nil {
		return nil, err
	}
	observed, err := m.observeGoal(ctx)
	if err != nil {
		return nil, err
	}
	if m.matrices, err = m.newMatrices(ctx, o); err != nil {
		return nil, err
	}
	m.matrices.restrict(observed.RowRange(0, system.N))
	m.driftInformation = m.mostDriftInformation()
	return m, nil
}

// Exact reports whether the pool's matrices are known up to rounding or [Options.Tolerance],
// and not by their dominant modes.
func (m *Model) Exact() bool { return m.matrices.exact() }

// reader returns a source of entries whose K includes ZZᵀ.
func (m *Model) reader() reader {
	read := m.matrices.reader()
	if m.shared == nil {
		return read
	}
	return func(k, b dense.Matrix, rows, cols []int) {
		read(k, b, rows, cols)
		m.shared.AddCovariance(k, rows, cols)
	}
}

// mostDriftInformation returns the largest trace of S for a single measurement.
func (m *Model) mostDriftInformation() (most float64) {
	if m.system.P == 0 {
		return 0
	}
	read, k, row := m.reader(), dense.New(1, 1), make([]int, 1)
	for i := range m.system.N {
		row[0] = i
		read(k, dense.Matrix{}, row, row)
		seen := m.measuredDrift.Row(i)
		most = max(most, dense.Dot(seen, seen)/(1+k.At(0, 0)))
	}
	return most
}

// observeGoal computes how the measurements bear on the drift and the predictions. It returns
// the block of the constraints that the model's views share.
func (m *Model) observeGoal(ctx context.Context) (dense.Matrix, error) {
	s := m.system
	vectors := make([][]float64, s.P)
	for j := range vectors {
		vectors[j] = append(s.Drift.Col(j), make([]float64, s.P)...)
		vectors[j][s.M+j] = 1
		floats.Mul(vectors[j], m.target.Weights)
	}
	constraints, variances, err := s.Observe(ctx, slices.Concat(vectors, m.target.Forms, m.target.Unweighted))
	if err != nil {
		return constraints, err
	}
	end := s.P + len(m.target.Forms)
	m.weightedDrift, m.predictions = constraints.ColRange(0, s.P), constraints.ColRange(s.P, end)
	m.priorPredictions = floats.Sum(variances[s.P:end])
	last := len(variances) - len(m.target.Forms)
	m.unweighted, m.priorUnweighted = constraints.ColRange(last, constraints.Cols), variances[last:]
	return constraints, nil
}

// gather sets dst to some rows of a block of the pool's constraints, then those of the drift.
func (m *Model) gather(dst, constraints dense.Matrix, rows []int) {
	dst.Gather(constraints, rows)
	dst.RowRange(len(rows), dst.Rows).CopyFrom(constraints.RowRange(m.system.N, constraints.Rows))
}
