package physics

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/prior"
)

// clipped returns a ray's length in each cell by clipping it to each closed cell in
// turn. A ray in a face lies in all the cells there, so lengths are then scaled.
func clipped(g *prior.Grid, from, to prior.Point) []float64 {
	lengths, width := make([]float64, g.Len()), g.Spacing()
	for cell := range lengths {
		enter, leave := 0.0, 1.0
		for axis := range g.Dim() {
			lo, hi := g.At(cell)[axis]-width[axis]/2-from[axis], g.At(cell)[axis]+width[axis]/2-from[axis]
			if lag := to[axis] - from[axis]; lag != 0 {
				enter, leave = max(enter, min(lo/lag, hi/lag)), min(leave, max(lo/lag, hi/lag))
			} else if lo > 1e-9 || hi < -1e-9 {
				leave = 0
			}
		}
		lengths[cell] = max(leave-enter, 0)
	}
	floats.Scale(floats.Distance(from[:], to[:], 2)/floats.Sum(lengths), lengths)
	return lengths
}

func rayLengths(g *prior.Grid, from, to prior.Point) []float64 {
	_, jacobian := linearize(must(Rays(g, allPairs(g, []prior.Point{from}, []prior.Point{to}))), make([]float64, g.Len()))
	return operatortest.Entries(jacobian).RawRowView(0)
}

// Half of the coordinates fall on faces or centres, so that many rays run along
// faces, edges and the boundary, or through corners.
func TestRaysMatchClipping(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(2, 3).Draw(t, "dim")
		cells := rapid.SliceOfN(rapid.IntRange(1, 6), dim, dim).Draw(t, "cells")
		g := must(prior.NewGrid([]float64{-3, 10, 0.5}[:dim], []float64{7, 2.1, 30}[:dim], cells))
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		lo, _ := g.Bounds()
		sites := randomSites(rng, g, 12)
		for i := range sites {
			for axis := range dim {
				if rng.IntN(3) > 0 {
					sites[i][axis] = lo[axis] + float64(rng.IntN(2*cells[axis]+1))/2*g.Spacing()[axis]
				}
			}
		}
		s := allPairs(g, sites[:6], sites[6:])
		want := mat.NewDense(len(s.Pairs), g.Len(), nil)
		for i, pair := range s.Pairs {
			want.SetRow(i, clipped(g, s.Sources[pair[0]], s.Receivers[pair[1]]))
		}
		field := roughField(rng, g.Len(), 3, 1)
		values, jacobian := linearize(must(Rays(g, s)), field)
		operatortest.Conform(t, jacobian, want, 1e-10)
		var times mat.VecDense
		times.MulVec(want, mat.NewVecDense(len(field), field))
		operatortest.Near(t, "values", mat.NewVecDense(len(values), values), &times, 1e-10)
	})
}

func TestRaysNearFaces(t *testing.T) {
	square := newGrid([]float64{2, 2}, 2, 2)
	onMap := must(prior.NewGrid([]float64{512000, 4210000.1}, []float64{2, 0.02}, []int{2, 2}))
	for _, c := range []struct {
		name     string
		grid     *prior.Grid
		from, to prior.Point
		want     []float64
	}{
		{"within the tolerance", square, prior.Point{0, 1 + 5e-9}, prior.Point{2, 1 - 2e-9}, []float64{.5, .5, .5, .5}},
		{"beyond it", square, prior.Point{0, 1 + 5e-8}, prior.Point{2, 1 + 5e-8}, []float64{0, 0, 1, 1}},
		{"just outside", square, prior.Point{2 + 1e-12, 2}, prior.Point{2, 0}, []float64{0, 1, 0, 1}},
		{"through a corner", square, prior.Point{2, 0}, prior.Point{0, 2}, []float64{0, math.Sqrt2, math.Sqrt2, 0}},
		{"map coordinates", onMap, prior.Point{512000, 4210000.11}, prior.Point{512002, 4210000.11}, []float64{.5, .5, .5, .5}},
	} {
		if got := rayLengths(c.grid, c.from, c.to); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestTracesAscendWithoutASort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, g := range []*prior.Grid{newGrid([]float64{1, 1}, 19, 7), newGrid([]float64{1, 1, 1}, 19, 11, 5)} {
		m := must(newMesh(g))
		for range 200 {
			ends := must(m.locateAll("site", randomSites(rng, g, 2)))
			r := m.ray(ends[0], ends[1])
			cells := make([]int32, r.room())
			if n := r.trace(cells, make([]float64, len(cells))); !slices.IsSorted(cells[:n]) {
				t.Fatalf("the ray between %v gives %v", ends, cells[:n])
			}
		}
	}
}

func TestRaysRefuseBadSurveys(t *testing.T) {
	g := newGrid([]float64{2, 2}, 2, 2)
	sites := []prior.Point{{0, 0}, {1, 1}}
	wantFaults(t, map[string]error{
		"receiver 1 at [2.1 1] is outside": second(Rays(g, allPairs(g, sites, []prior.Point{{2.1, 1}}))),
		"source 1 at [NaN 1] is outside":   second(Rays(g, allPairs(g, []prior.Point{{math.NaN(), 1}}, sites))),
		"has no pair":                      second(Rays(g, Survey{sites, sites, nil})),
		"pair 1 is [0 2]":                  second(Rays(g, Survey{sites, sites, [][2]int{{0, 2}}})),
		"both at [1 1]":                    second(Rays(g, Survey{sites, sites, [][2]int{{1, 1}}})),
	})
	if _, err := Rays(nil, allPairs(g, sites, sites)); err == nil {
		t.Error("no grid gave no error")
	}
}

func TestRaysTraceAgainAfterAnInterruption(t *testing.T) {
	g := newGrid([]float64{2, 2}, 2, 2)
	m := must(Rays(g, allPairs(g, []prior.Point{{0, 1}}, []prior.Point{{2, 1}})))
	field := []float64{1, 2, 3, 4}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := m.Linearize(ctx, field); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if values, _ := linearize(m, field); values[0] != 5 {
		t.Errorf("got %v, want 5", values)
	}
}
