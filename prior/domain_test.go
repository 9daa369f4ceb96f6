package prior

import (
	"math"
	"slices"
	"testing"
)

func TestGridIsCellCentredWithXFastest(t *testing.T) {
	g := must(NewGrid([]float64{-1, 10, 100}, []float64{8, 3, 1}, []int{4, 3, 2}))
	for i, want := range map[int]Point{0: {0, 10.5, 100.25}, 1: {2, 10.5, 100.25}, 4: {0, 11.5, 100.25}, 23: {6, 12.5, 100.75}} {
		if got := g.At(i); got != want {
			t.Errorf("cell %d is at %v, want %v", i, got, want)
		}
	}
	if lo, hi := g.Bounds(); g.Len() != 24 || lo != (Point{-1, 10, 100}) || hi != (Point{7, 13, 101}) || g.Spacing() != (Point{2, 1, 0.5}) {
		t.Errorf("%d cells of %v from %v to %v", g.Len(), g.Spacing(), lo, hi)
	}
}

func TestBadDomains(t *testing.T) {
	square := []float64{1, 1}
	wantFault(t, errorOf(NewGrid(nil, []float64{1}, []int{1})), "domain.size", "2 or 3")
	wantFault(t, errorOf(NewGrid(nil, []float64{1, -1}, []int{1, 1})), "domain.size", "-1")
	wantFault(t, errorOf(NewGrid(nil, square, []int{1, 1, 1})), "domain.cells", "got 3")
	wantFault(t, errorOf(NewGrid(nil, square, []int{4, 0})), "domain.cells", "at least 1")
	wantFault(t, errorOf(NewGrid(nil, square, []int{math.MaxInt32, math.MaxInt32})), "domain.cells", "memory")
	wantFault(t, errorOf(NewGrid([]float64{0}, square, []int{1, 1})), "domain.origin", "got 1")
	wantFault(t, errorOf(NewGrid([]float64{0, math.NaN()}, square, []int{1, 1})), "domain.origin", "NaN")
	wantFault(t, errorOf(NewGrid([]float64{0, 1e18}, square, []int{1, 1})), "domain.size", "too small")
	wantFault(t, errorOf(NewPoints(2, nil)), "domain.file", "no points")
	wantFault(t, errorOf(NewPoints(4, []Point{{}})), "domain.file", "got 4")
	wantFault(t, errorOf(NewPoints(2, []Point{{}, {math.Inf(1)}})), "domain.file", "point 2")
}

func TestWithAddsOnlyNewPositions(t *testing.T) {
	p := must(NewPoints(2, []Point{{0, 0}, {1, 2}, {0, 0}}))
	q := p.With([]Point{{1, 2}, {5, 5}, {5, 5}, {math.Copysign(0, -1), 0}})
	if _, hi := q.Bounds(); p.Len() != 3 || q.Len() != 4 || hi != (Point{1, 2}) {
		t.Errorf("%d points became %d, bounded by %v", p.Len(), q.Len(), hi)
	}
	for at, want := range map[Point]int{{0, 0}: 0, {1, 2}: 1, {5, 5}: 3} {
		if got, ok := q.Index(at); !ok || got != want {
			t.Errorf("%v is point %d, want %d", at, got, want)
		}
	}
	if _, ok := p.Index(Point{5, 5}); ok {
		t.Error("the original gained a point")
	}
}

func TestRoundingMakesNoNewPosition(t *testing.T) {
	var typed, computed []Point
	for i := range 1000 {
		typed = append(typed, Point{float64(i-300) / 10, 0.3})
		computed = append(computed, Point{-30 + 0.1*float64(i), math.Nextafter(0.3, float64(i%2))})
	}
	p := must(NewPoints(2, typed)).With(append(computed, Point{1e-9, 0.3}))
	for want, at := range computed {
		if got, ok := p.Index(at); !ok || got != want {
			t.Fatalf("%v is point %d, want %d", at, got, want)
		}
	}
	if p.Len() != len(typed)+1 {
		t.Errorf("%d points became %d, and only one is new", len(typed), p.Len())
	}
	if _, terms := must(Drift(must(NewPoints(2, computed)), Quadratic)).Dims(); terms != 3 {
		t.Errorf("a quadratic along a line has %d terms", terms)
	}
}

func TestDriftMapsTheBoundsToUnitSize(t *testing.T) {
	g := must(NewGrid([]float64{512000, 4210000}, []float64{40, 8}, []int{4, 8}))
	const x, y = -0.25, -0.875
	monomials := []float64{1, x, y, x * x, x * y, y * y}
	for trend, p := range map[Trend]int{Constant: 1, Linear: 3, Quadratic: 6} {
		if got := must(Drift(g, trend)).RawRowView(1); !slices.Equal(got, monomials[:p]) {
			t.Errorf("%v: got %v", trend, got)
		}
	}
	if must(Drift(g, NoTrend)) != nil {
		t.Error("no trend has a drift")
	}
}

func TestDriftLeavesOutWhatCannotVary(t *testing.T) {
	for cells, want := range map[[3]int]int{{3, 3, 3}: 10, {3, 3, 2}: 9, {3, 1, 3}: 6, {1, 1, 1}: 1} {
		if _, got := must(Drift(must(NewGrid(nil, []float64{1, 1, 1}, cells[:])), Quadratic)).Dims(); got != want {
			t.Errorf("grid %v: %d columns, want %d", cells, got, want)
		}
	}
	wantFault(t, errorOf(Drift(must(NewPoints(0, make([]Point, 3))), Linear)), "prior.drift", "coordinates")
	wantFault(t, errorOf(Drift(scatter(2, 3), Trend(7))), "prior.drift", "Trend(7)")
}
