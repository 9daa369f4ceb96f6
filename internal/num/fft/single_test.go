package fft

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/simd"
)

func singleLevels(t *testing.T) []simd.Level {
	levels := slices.DeleteFunc(simd.Levels(), func(l simd.Level) bool { return kernelsFor(l).single == nil })
	if len(levels) == 0 {
		t.Skip("this processor has no kernels in single precision")
	}
	return levels
}

// singleError multiplies x in place, and returns the largest relative error of a column.
func singleError(m *Toeplitz, x dense.Matrix) (worst float64) {
	want := dense.New(x.Rows, x.Cols)
	m.Apply(want, x)
	m.Single().Apply(x, x)
	for j := range x.Cols {
		worst = max(worst, floats.Distance(x.Col(j), want.Col(j), 2)/max(floats.Norm(want.Col(j), 2), 1e-300))
	}
	return worst
}

func TestSingleIsCloseToDouble(t *testing.T) {
	levels := singleLevels(t)
	rapid.Check(t, func(t *rapid.T) {
		cells := [3]int{rapid.IntRange(8, 45).Draw(t, "x"), rapid.IntRange(1, 30).Draw(t, "y"), rapid.IntRange(1, 7).Draw(t, "z")}
		m := build(t, testStencil(cells, rapid.Bool().Draw(t, "rotated")), rapid.SampledFrom(levels).Draw(t, "level"))
		for _, width := range rapid.SliceOfN(rapid.IntRange(1, 35), 2, 2).Draw(t, "widths") {
			whole := randomBlock(m.Len(), width+2)
			before := whole.Clone()
			if err := singleError(m, whole.ColRange(1, width+1)); !(err < 1e-5) || (err == 0) != (width <= lanes) {
				t.Fatalf("%d vectors are off by %g", width, err)
			}
			if !slices.Equal(whole.Col(0), before.Col(0)) || !slices.Equal(whole.Col(width+1), before.Col(width+1)) {
				t.Fatalf("a column beside the block changed")
			}
		}
	})
}

func TestSingleHasEveryRadix(t *testing.T) {
	for _, level := range singleLevels(t) {
		for n := 2; n <= 2100; n = sizeOf(radices(n)) + 1 {
			for _, cells := range [][3]int{{n, 2, 1}, {2, n, 1}} {
				m := build(t, testStencil(cells, true), level)
				if err := singleError(m, randomBlock(m.Len(), element)); !(err < 1e-5) {
					t.Errorf("%v cells are off by %g in %v", cells, err, level)
				}
			}
		}
	}
}

func TestSingleTakesAnyUnits(t *testing.T) {
	level := singleLevels(t)[0]
	for _, variance := range []float64{1e-60, 1, 1e60} {
		s := testStencil([3]int{20, 12, 1}, false)
		row := s.Row
		s.Row = func(dst []float64, y, z int) { row(dst, y, z); floats.Scale(variance, dst) }
		m := build(t, s, level)
		for _, size := range []float64{0, 1e-60, 1e-40, 1e-14, 1e14, 1e37, 1e60} {
			x := randomBlock(m.Len(), element)
			for i := range x.Rows {
				x.Row(i)[11] *= size
			}
			if err := singleError(m, x); math.IsNaN(err) || err > 1e-5 {
				t.Errorf("a vector of size %g under a variance of %g is off by %g", size, variance, err)
			}
		}
	}
}

func TestSingleSkipsRowsOfZeros(t *testing.T) {
	for _, level := range singleLevels(t) {
		m := build(t, testStencil([3]int{21, 9, 3}, true), level)
		for _, filled := range [][2]int{{0, 27}, {0, 1}, {8, 10}, {26, 27}} { // the first leaves the work space dirty
			x := randomBlock(m.Len(), element)
			x.RowRange(0, 21*filled[0]).Zero()
			x.RowRange(21*filled[1], x.Rows).Zero()
			if err := singleError(m, x); !(err > 0 && err < 1e-5) {
				t.Errorf("rows %v are off by %g in %v", filled, err, level)
			}
		}
	}
}
