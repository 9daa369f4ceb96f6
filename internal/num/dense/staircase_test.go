package dense

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// staircaseOf copies the lower triangle of a.
func staircaseOf(a Matrix) Staircase {
	s := NewStaircase(a.Rows)
	s.EachStep(func(lo, hi int, step Matrix) { step.CopyFrom(lowerOnly(a).View(lo, hi, 0, hi)) })
	return s
}

func TestStaircasesFactorSolveAndInvert(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 50, StepRows, 2*StepRows + 7} {
		a, want := positive(rng, n), random(rng, n, 3)
		s, b := staircaseOf(a), times(a, want)
		if err := s.Cholesky(t.Context()); err != nil {
			t.Fatal(err)
		}
		s.Solve(N, b)
		s.Solve(T, b)
		expectClose(t, "the solution", b, want, 1e-12)
		if err := s.InvertCholesky(t.Context()); err != nil {
			t.Fatal(err)
		}
		expectClose(t, "the inverse's product", times(tabulate(n, n, s.At), times(a, want)), want, 1e-12)
	}
}

func TestAStaircaseThatIsNotPositiveIsRefused(t *testing.T) {
	a := Identity(StepRows + 5)
	a.Set(StepRows+2, 3, 2)
	if err := staircaseOf(a).Cholesky(t.Context()); !errors.Is(err, ErrNotPositive) {
		t.Errorf("the error is %v", err)
	}
}

func TestSelectionsCopyTheirEntries(t *testing.T) {
	const n = StepRows + 60
	rng := rand.New(rand.NewPCG(1, 2))
	a := positive(rng, n)
	src := staircaseOf(a)
	var s Selection
	for trial := range 60 {
		rows, cols := rng.Perm(n)[:1+rng.IntN(n)], rng.Perm(n)[:1+rng.IntN(n)]
		if trial%4 > 0 {
			slices.Sort(rows)
		}
		if trial%3 == 0 {
			slices.Sort(cols)
		}
		got, check := fenced(t, New(len(rows), len(cols)))
		s.Select(rows, cols)
		s.Copy(got, src)
		check()
		expectClose(t, "the selection", got, tabulate(len(rows), len(cols), func(i, j int) float64 { return a.At(rows[i], cols[j]) }), 0)
	}
}
