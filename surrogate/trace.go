package surrogate

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
)

const (
	// traceError is the most by which a low-rank trace may be off, as a share of the result.
	traceError = 0.9e-6
	// pivotBlock is the most columns that a low-rank factor gains at a time, chosen
	// among pivotChoice rows.
	pivotBlock, pivotChoice = 96, 256
	// leastPivot is the smallest pivot of a block, as a share of its first. Smaller ones
	// would magnify the rounding in the rows that were not on offer.
	leastPivot = 1e-3
)

// lessExplained returns total − trace((I + K)⁻¹B), and may spoil the factor.
//
// B is smooth twice over, so B = FFᵀ + R with few columns in F and a small R that is
// positive semi-definite. Since I + K ≥ I, the share of R lies between 0 and its trace.
// Where F would need too many columns, the whole inverse is cheaper.
func (f *loneFactor) lessExplained(ctx context.Context, total float64) (float64, error) {
	low, left := newLowRank(f.model.reader(), f.rows), total
	for rest := low.rest(); ctx.Err() == nil; {
		if rest/2 <= traceError*(left-rest) {
			return left - rest/2, nil
		}
		block := low.grow()
		f.root.Solve(dense.N, block)
		left -= gram.Inner(block, block)
		last := rest
		if rest = low.rest(); block.Cols == 0 || !low.promises(block.Cols, last, rest, 2*traceError*left) {
			break
		}
	}
	if err := f.root.InvertCholesky(ctx); err != nil {
		return 0, err
	}
	terms := make([]float64, len(f.rows)/dense.StepRows+1)
	f.root.EachStep(func(lo, hi int, inverse dense.Matrix) {
		b := dense.New(hi-lo, hi)
		f.model.reader()(dense.Matrix{}, b, f.rows[lo:hi], f.rows[:hi])
		terms[lo/dense.StepRows] = symmetricInner(inverse, b)
	})
	return total - floats.Sum(terms), nil
}

// symmetricInner returns what some rows, which end with their diagonal block, add to
// the inner product of two symmetric matrices.
func symmetricInner(a, b dense.Matrix) float64 {
	lo := a.Cols - a.Rows
	return 2*gram.Inner(a.ColRange(0, lo), b.ColRange(0, lo)) + gram.Inner(a.ColRange(lo, a.Cols), b.ColRange(lo, a.Cols))
}

// A lowRank is a pivoted Cholesky factor F of a subset's B, which grows by blocks of columns.
type lowRank struct {
	read      reader
	rows      []int
	blocks    []dense.Matrix // of F
	rank      int
	remaining []float64 // the diagonal of B − FFᵀ

	spare dense.Matrix
}

func newLowRank(read reader, rows []int) *lowRank {
	return &lowRank{read: read, rows: rows, remaining: weightedDiagonal(read, rows)}
}

// weightedDiagonal returns that of a subset's B.
func weightedDiagonal(read reader, rows []int) []float64 {
	diagonal := make([]float64, len(rows))
	for i := range rows {
		read(dense.Matrix{}, dense.Column(diagonal[i:i+1]), rows[i:i+1], rows[i:i+1])
	}
	return diagonal
}

// rest returns the trace of B − FFᵀ, with what rounding has made negative counted against it.
func (l *lowRank) rest() float64 { return floats.Norm(l.remaining, 1) }

// promises reports whether the rest, which the last columns took from before to after,
// may come down to the goal at a rank that is cheaper than the inverse. It falls about as
// a power of the rank, but for the first columns.
func (l *lowRank) promises(columns int, before, after, goal float64) bool {
	most := float64(len(l.rows)) / 2.5
	if l.rank == columns || 4*float64(l.rank) < most || after <= goal {
		return true
	}
	power := math.Log(before/after) / math.Log(float64(l.rank)/float64(l.rank-columns))
	return after*math.Pow(float64(l.rank)/most, power) <= goal && float64(l.rank) < most
}

// grow adds a block of columns, and returns a copy of it that lasts until the next call.
func (l *lowRank) grow() dense.Matrix {
	offered := l.offer()
	schur := dense.New(len(offered), len(offered))
	l.read(dense.Matrix{}, schur, operator.Pick(l.rows, offered), operator.Pick(l.rows, offered))
	for _, block := range l.blocks {
		part := l.rowsOf(block, offered)
		dense.GemmLower(dense.N, dense.T, -1, part, part, 1, schur)
	}
	root, pivots := dense.PivotedCholesky(schur, leastPivot*floats.Max(l.remaining))
	pivots = operator.Pick(offered, pivots[:min(len(pivots), pivotBlock)])

	fresh := dense.New(len(l.rows), len(pivots))
	l.read(dense.Matrix{}, fresh, l.rows, operator.Pick(l.rows, pivots))
	for _, block := range l.blocks {
		dense.Gemm(dense.N, dense.T, -1, block, l.rowsOf(block, pivots), 1, fresh)
	}
	dense.SolveRight(dense.T, root.View(0, len(pivots), 0, len(pivots)), fresh)
	for i := range l.remaining {
		l.remaining[i] -= dense.Dot(fresh.Row(i), fresh.Row(i))
	}
	l.blocks, l.rank = append(l.blocks, fresh), l.rank+fresh.Cols
	l.spare.Resize(fresh.Rows, fresh.Cols)
	l.spare.CopyFrom(fresh)
	return l.spare
}

// rowsOf returns some rows of a block, in the spare storage.
func (l *lowRank) rowsOf(block dense.Matrix, rows []int) dense.Matrix {
	l.spare.Resize(len(rows), block.Cols)
	l.spare.Gather(block, rows)
	return l.spare
}

// offer returns the rows to choose pivots among: the one with most remaining, and others
// at even steps of the running sum, since the greatest alone tend to be alike.
func (l *lowRank) offer() []int {
	sums, sum := make([]float64, len(l.remaining)), 0.0
	for i, v := range l.remaining {
		sum += max(v, 0)
		sums[i] = sum
	}
	offered := []int{floats.MaxIdx(l.remaining)}
	for k := 1; k < pivotChoice; k++ {
		offered = append(offered, sort.SearchFloat64s(sums, sum*float64(k)/pivotChoice))
	}
	slices.Sort(offered)
	return slices.Compact(offered)
}
