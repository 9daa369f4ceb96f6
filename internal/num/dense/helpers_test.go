package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/num/simd"
)

// atEveryLevel runs a test on each set of kernels that this processor has.
func atEveryLevel(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	defer func(set kernelSet) { kernels = set }(kernels)
	for _, level := range simd.Levels() {
		kernels = kernelSets[level]
		t.Run(level.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = 2*rng.Float64() - 1
	}
	return m
}

// fenced returns a copy of m amid NaN, which spoils the result of any read
// outside it, and a check that nothing was written there.
func fenced(t *testing.T, m Matrix) (inside Matrix, check func()) {
	field := New(m.Rows+2, m.Cols+3)
	fill := func(m Matrix) {
		for i := range m.Rows {
			for j := range m.Cols {
				m.Set(i, j, math.NaN())
			}
		}
	}
	fill(field)
	inside = field.View(1, m.Rows+1, 1, m.Cols+1)
	inside.CopyFrom(m)
	return inside, func() {
		t.Helper()
		written := 0
		for i, v := range field.Data {
			row, col := i/field.Stride, i%field.Stride
			if (row == 0 || row > m.Rows || col == 0 || col > m.Cols) && math.Float64bits(v) != math.Float64bits(math.NaN()) {
				written++
			}
		}
		if written > 0 {
			t.Fatalf("%d values were written outside a %d×%d matrix", written, m.Rows, m.Cols)
		}
	}
}

// lowerOnly returns a copy of m with NaN above the diagonal.
func lowerOnly(m Matrix) Matrix {
	l := m.Clone()
	for i := range l.Rows {
		for j := i + 1; j < l.Cols; j++ {
			l.Set(i, j, math.NaN())
		}
	}
	return l
}

// turned returns op(m), entry by entry.
func turned(t Trans, m Matrix) Matrix {
	if !t {
		return m
	}
	result := New(m.Cols, m.Rows)
	for i := range m.Rows {
		for j := range m.Cols {
			result.Set(j, i, m.At(i, j))
		}
	}
	return result
}

// times returns a·b by the definition.
func times(a, b Matrix) Matrix {
	c := New(a.Rows, b.Cols)
	for i := range a.Rows {
		row := c.Row(i)
		for k, factor := range a.Row(i) {
			for j, v := range b.Row(k) {
				row[j] += factor * v
			}
		}
	}
	return c
}

// positive returns a well-conditioned positive definite matrix.
func positive(rng *rand.Rand, n int) Matrix {
	a := random(rng, n, n)
	for i := range n {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
	}
	a.AddDiagonal(2 + 2*math.Sqrt(float64(n)))
	return a
}

func expectClose(t *testing.T, what string, got, want Matrix, tolerance float64) {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Fatalf("%s is %d×%d, want %d×%d", what, got.Rows, got.Cols, want.Rows, want.Cols)
	}
	for i := range want.Rows {
		for j, v := range want.Row(i) {
			if !(math.Abs(got.At(i, j)-v) <= tolerance) {
				t.Fatalf("%s, %d×%d: entry (%d, %d) is %g, want %g within %g", what, got.Rows, got.Cols, i, j, got.At(i, j), v, tolerance)
			}
		}
	}
}

// orders covers every edge of the kernels, and both sides of smallOrder.
func orders() []int {
	all := []int{47, 96, 97, 203}
	for n := range 34 {
		all = append(all, n)
	}
	return all
}

var bothWays = []Trans{N, T}

func tabulate(rows, cols int, entry func(i, j int) float64) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = entry(i/cols, i%cols)
	}
	return m
}
