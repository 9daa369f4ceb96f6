package cholesky

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/num/sparse/sparsetest"
)

var even = [3]float64{1, 1, 1}

func (n *node) entries() int {
	sum := n.columns.Rows * n.columns.Cols
	for _, child := range n.children {
		sum += child.entries()
	}
	return sum
}

func TestSolveInvertsTheMatrixOnAnyGrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		cells := [3]int{rapid.IntRange(1, 40).Draw(t, "x"), rapid.IntRange(1, 14).Draw(t, "y"), rapid.IntRange(1, 7).Draw(t, "z")}
		a := sparsetest.Diffusion(cells, 2, even, rng)
		f, err := New(context.Background(), a, cells)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := f.root.entries(), Estimate(cells).Entries; float64(got) != want {
			t.Fatalf("the factor has %d entries, and the estimate is %g", got, want)
		}
		// One column is a point source, and both are zero on most boxes.
		n, _ := a.Dims()
		b := dense.New(n, 2)
		b.Set(rng.IntN(n), 0, 1)
		for range rapid.IntRange(0, 200).Draw(t, "sources") {
			b.Set(rng.IntN(n), 1, rng.NormFloat64())
		}
		x, back := b.Clone(), dense.New(n, 2)
		if err := f.Solve(context.Background(), x); err != nil {
			t.Fatal(err)
		}
		a.Apply(back.Mat(), x.Mat())
		operatortest.Near(t, "A·A⁻¹b", back.Mat(), b.Mat(), 1e-9)
	})
}

func TestFailures(t *testing.T) {
	indefinite := sparse.FromTriplets(2, 2, []int32{0, 0, 1, 1}, []int32{0, 1, 0, 1}, []float64{1, -2, -2, 1})
	if _, err := New(t.Context(), indefinite, [3]int{2, 1, 1}); !errors.Is(err, dense.ErrNotPositive) {
		t.Errorf("an indefinite matrix gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	cells := [3]int{30, 30, 1}
	if _, err := New(ctx, sparsetest.Diffusion(cells, 0, even, rand.New(rand.NewPCG(1, 1))), cells); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}
