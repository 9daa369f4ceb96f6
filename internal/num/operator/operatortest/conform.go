// Package operatortest holds the checks that every prior.Operator must pass.
package operatortest

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

// T is the part of testing.T and rapid.T that the checks use.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Block returns a random block whose stride exceeds its width, with NaN in the gap.
func Block(rng *rand.Rand, rows, cols int) dense.Matrix {
	m := Blank(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, rng.NormFloat64())
		}
	}
	return m
}

// Blank returns a block of NaN whose stride exceeds its width.
func Blank(rows, cols int) dense.Matrix {
	return dense.Shape(rows, cols+3, slices.Repeat([]float64{math.NaN()}, rows*(cols+3))).ColRange(1, 1+cols)
}

// Near fails unless no entry differs by more than tolerance times want's largest.
func Near(t T, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	rows, cols := want.Dims()
	bound := tolerance * max(mat.Max(want), -mat.Min(want))
	for i := range rows {
		for j := range cols {
			if !(math.Abs(got.At(i, j)-want.At(i, j)) <= bound) {
				t.Fatalf("%s: entry (%d, %d) of %d×%d is %.15g, want %.15g", what, i, j, rows, cols, got.At(i, j), want.At(i, j))
			}
		}
	}
}

// Entries returns the matrix of an operator.
func Entries(op prior.Operator) *mat.Dense {
	rows, cols := op.Dims()
	transpose := mat.NewDense(cols, rows, nil)
	op.ApplyTranspose(transpose, dense.Identity(rows).Mat())
	return mat.DenseCopyOf(transpose.T())
}

// Conform checks that op acts as want does on blocks of several widths, and that
// selections of its rows do too: a range, a shuffle with repeats, and one of that.
func Conform(t T, op prior.Operator, want *mat.Dense, tolerance float64) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 3, 16, 31} {
		products(t, op, want, Block(rng, want.RawMatrix().Cols, width), Block(rng, want.RawMatrix().Rows, width), tolerance)
	}
	n, cols := want.Dims()
	var tail []int
	for i := n / 3; i < n; i++ {
		tail = append(tail, i)
	}
	shuffled := rng.Perm(len(tail))
	for _, rows := range [][]int{tail, append(shuffled, shuffled[0]), {len(tail), 0}} {
		picked := dense.New(len(rows), cols)
		picked.Gather(dense.Of(want), rows)
		op, want = operator.Rows(op, rows), picked.Mat()
		products(t, op, want, Block(rng, cols, 5), Block(rng, len(rows), 5), tolerance)
	}
}

func products(t T, op prior.Operator, want *mat.Dense, x, y dense.Matrix, tolerance float64) {
	t.Helper()
	if rows, cols := op.Dims(); rows != y.Rows || cols != x.Rows {
		t.Fatalf("the operator is %d×%d, want %d×%d", rows, cols, y.Rows, x.Rows)
	}
	var forward, back mat.Dense
	forward.Mul(want, x.Mat())
	back.Mul(want.T(), y.Mat())
	gotForward, gotBack := Blank(y.Rows, y.Cols).Mat(), Blank(x.Rows, x.Cols).Mat()
	op.Apply(gotForward, x.Mat())
	op.ApplyTranspose(gotBack, y.Mat())
	Near(t, "Apply", gotForward, &forward, tolerance)
	Near(t, "ApplyTranspose", gotBack, &back, tolerance)
}
