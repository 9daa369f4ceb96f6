package dense

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

func factor(t *testing.T, a Matrix) Matrix {
	t.Helper()
	l, checkFence := fenced(t, lowerOnly(a))
	if err := Cholesky(l); err != nil {
		t.Fatalf("order %d: %v", a.Rows, err)
	}
	checkFence()
	return l
}

func TestCholeskyAndItsInverses(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range orders() {
			a := positive(rng, n)
			l := factor(t, a)
			expectClose(t, "L·Lᵀ", times(l, turned(T, l)), a, 1e-13)

			inverse, checkFence := fenced(t, lowerOnly(l))
			InvertLower(inverse)
			inverse.clearUpper()
			expectClose(t, "L·L⁻¹", times(l, inverse), Identity(n), 1e-14)

			inverse.CopyFrom(lowerOnly(l))
			InvertCholesky(inverse)
			expectClose(t, "a·a⁻¹", times(a, inverse), Identity(n), 1e-13)
			expectClose(t, "transposed inverse", turned(T, inverse), inverse, 0)
			checkFence()
		}
	})
}

func TestCholeskyRefusesWhatIsNotPositive(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{1, 5, 8, 20, 130} {
			for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
				a, at := positive(rng, n), rng.IntN(n)
				a.Set(at, at, bad)
				if err := Cholesky(a); !errors.Is(err, ErrNotPositive) {
					t.Errorf("order %d with %v at %d: error %v", n, bad, at, err)
				}
			}
		}
	})
}

func TestSolves(t *testing.T) {
	shapes := [][2]int{{90, 1100}, {5, 300}}
	for _, n := range orders() {
		shapes = append(shapes, [2]int{n, 1}, [2]int{n, n * 11 % 53})
	}
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range shapes {
			l, want := factor(t, positive(rng, s[0])), random(rng, s[0], s[1])
			for _, way := range bothWays {
				b := times(turned(way, l), want)
				left, checkLeft := fenced(t, b)
				SolveLeft(way, lowerOnly(l), left)
				expectClose(t, "SolveLeft", left, want, 1e-13)
				checkLeft()

				right, checkRight := fenced(t, turned(T, b))
				SolveRight(!way, lowerOnly(l), right)
				expectClose(t, "SolveRight", right, turned(T, want), 1e-13)
				checkRight()
			}
		}
	})
}

func TestPivotedCholeskyRevealsTheRank(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][2]int{{0, 0}, {1, 1}, {5, 0}, {9, 4}, {30, 30}, {100, 64}, {330, 150}, {140, 140}} {
			root := random(rng, s[0], s[1])
			a := times(root, turned(T, root))
			work, checkFence := fenced(t, lowerOnly(a))
			l, pivots := PivotedCholesky(work, 1e-10)
			checkFence()
			if len(pivots) != s[1] {
				t.Fatalf("order %d: rank %d, want %d", s[0], len(pivots), s[1])
			}
			taken := New(len(pivots), root.Cols)
			taken.Gather(root, pivots)
			expectClose(t, "l·lᵀ", times(l, turned(T, l)), times(taken, turned(T, taken)), 1e-12)
			for i := 1; i < l.Rows; i++ {
				if l.At(i, i) > l.At(i-1, i-1) {
					t.Fatalf("order %d: pivot %d exceeds the one before", s[0], i)
				}
			}
		}
	})
}
