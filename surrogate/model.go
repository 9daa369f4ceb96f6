package surrogate

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/posterior"
)

// Options tune a Model.
type Options struct {
	// Seed fixes the random vectors.
	Seed uint64
	// MaxExact is the largest pool whose matrices are stored whole, memory
	// permitting. Zero means 9,000 measurements, which take 1.3 GB.
	MaxExact int
}

const defaultMaxExact = 9000

// A Model holds what all subsets of a pool share. It is safe for concurrent use.
type Model struct {
	pool   posterior.Problem
	goal   posterior.Goal
	seed   uint64
	system *gram.System
	target *gram.Target

	matrices      matrices
	measuredDrift dense.Matrix // HX
	// driftInformation is the most that one measurement tells of the drift.
	driftInformation float64
	// weightedDrift borders B as HX borders K: it is [HΓWX; XᵀWX + W_β].
	weightedDrift dense.Matrix
	predictions   dense.Matrix // their block of the constraints
	// priorTrace and priorPredictions are N·A and N·C before any measurement.
	priorTrace, priorPredictions float64

	bases basisCache
}

// matrices give the entries of K and B.
type matrices interface {
	// reader returns a source of entries for one goroutine.
	reader() reader
	// restrict replaces HΓz by what it is under the matrices' own approximation of H.
	restrict(covariances dense.Matrix)
}

// A reader sets k to K[rows, cols] and b to B[rows, cols]. It skips a matrix that has no rows.
type reader func(k, b dense.Matrix, rows, cols []int)

// New prepares a pool, for two products with Γ for each of its measurements or,
// if they are too many, four for each of its dominant modes.
func New(ctx context.Context, pool posterior.Problem, goal posterior.Goal, o Options) (*Model, error) {
	system, err := gram.New(pool.Prior, pool.Jacobian, pool.NoiseStd)
	if err != nil {
		return nil, err
	}
	target, err := gram.TargetOf(system, goal.Weights, goal.Predictions)
	if err != nil {
		return nil, err
	}
	m := &Model{
		pool: pool, goal: goal, seed: o.Seed, system: system, target: target,
		measuredDrift: system.MeasuredDrift(), priorTrace: system.PriorTrace(target),
	}
	if _, err = gram.NewDriftCovariance(m.measuredDrift); err != nil {
		return nil, err
	}
	if o.MaxExact <= 0 {
		o.MaxExact = defaultMaxExact
	}
	// The two matrices, and as much again to score the whole pool.
	if n := float64(system.N); system.N <= o.MaxExact && 4*8*n*n < memory.Limit() {
		var whole wholeMatrices
		whole.k, whole.b, err = system.Matrices(ctx, target.Weights[:system.M])
		m.matrices = whole
	} else {
		m.matrices, err = dominantModes(ctx, system, target, o.Seed)
	}
	if err != nil {
		return nil, err
	}
	m.driftInformation = m.mostDriftInformation()
	if err = m.observeGoal(ctx); err != nil {
		return nil, err
	}
	return m, nil
}

// Exact reports whether the pool's matrices are stored whole.
func (m *Model) Exact() bool {
	_, whole := m.matrices.(wholeMatrices)
	return whole
}

// mostDriftInformation returns the largest trace of S for a single measurement.
func (m *Model) mostDriftInformation() (most float64) {
	if m.system.P == 0 {
		return 0
	}
	read, k, row := m.matrices.reader(), dense.New(1, 1), make([]int, 1)
	for i := range m.system.N {
		row[0] = i
		read(k, dense.Matrix{}, row, row)
		seen := m.measuredDrift.Row(i)
		most = max(most, dense.Dot(seen, seen)/(1+k.At(0, 0)))
	}
	return most
}

// observeGoal computes how the measurements bear on the drift and the predictions.
func (m *Model) observeGoal(ctx context.Context) error {
	s := m.system
	vectors := make([][]float64, s.P, s.P+len(m.target.Forms))
	for j := range vectors {
		vectors[j] = append(s.Drift.Col(j), make([]float64, s.P)...)
		vectors[j][s.M+j] = 1
		floats.Mul(vectors[j], m.target.Weights)
	}
	constraints, variances, err := s.Observe(ctx, append(vectors, m.target.Forms...))
	if err != nil {
		return err
	}
	m.matrices.restrict(constraints.RowRange(0, s.N))
	m.weightedDrift, m.predictions = constraints.ColRange(0, s.P), constraints.ColRange(s.P, constraints.Cols)
	m.priorPredictions = floats.Sum(variances[s.P:])
	return nil
}

// gather sets dst to some rows of a block of the pool's constraints, then those of the drift.
func (m *Model) gather(dst, constraints dense.Matrix, rows []int) {
	dst.Gather(constraints, rows)
	dst.RowRange(len(rows), dst.Rows).CopyFrom(constraints.RowRange(m.system.N, constraints.Rows))
}

// wholeMatrices are K and B themselves.
type wholeMatrices struct{ k, b dense.Matrix }

func (wholeMatrices) restrict(dense.Matrix) {}

func (w wholeMatrices) reader() reader {
	return func(k, b dense.Matrix, rows, cols []int) {
		pick(k, w.k, rows, cols)
		pick(b, w.b, rows, cols)
	}
}

// pick sets dst = src[rows, cols], if dst has any rows. It waits on memory, so it
// reads four rows at a time.
func pick(dst, src dense.Matrix, rows, cols []int) {
	i := 0
	for ; i+4 <= dst.Rows; i += 4 {
		n := src.Cols
		from0, from1, from2, from3 := src.Row(rows[i])[:n], src.Row(rows[i+1])[:n], src.Row(rows[i+2])[:n], src.Row(rows[i+3])[:n]
		n = len(cols)
		to0, to1, to2, to3 := dst.Row(i)[:n], dst.Row(i + 1)[:n], dst.Row(i + 2)[:n], dst.Row(i + 3)[:n]
		for j, c := range cols {
			to0[j], to1[j], to2[j], to3[j] = from0[c], from1[c], from2[c], from3[c]
		}
	}
	for ; i < dst.Rows; i++ {
		from, to := src.Row(rows[i]), dst.Row(i)
		for j, c := range cols {
			to[j] = from[c]
		}
	}
}
