package results

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/prior"
)

func TestInformedDepth(t *testing.T) {
	grid, err := prior.NewGrid([]float64{0, 100}, []float64{4, 6}, []int{4, 3})
	if err != nil {
		t.Fatal(err)
	}
	covariance, err := prior.Independent(slices.Repeat([]float64{1}, grid.Len()))
	if err != nil {
		t.Fatal(err)
	}
	// The columns cross a half at depths of 2, 3.5, nowhere, and past the bottom.
	layers := [][]float64{{0.25, 0.1, 0.9, 0.9}, {0.75, 0.4, 0.9, 0.2}, {0.9, 0.8, 0.9, 0.3}}
	sites := pick(design.Pool{Items: []design.Item{{At: prior.Point{0.2}}, {At: prior.Point{2.4}}}}, nil)
	for _, down := range []bool{true, false} {
		sc := scene{Setting{Domain: grid, Depth: down, Model: "eikonal"}}
		d := sc.informedDepth(prior.Prior{Covariance: covariance}, sites, slices.Concat(layers...))
		second := map[bool]float64{true: 103.5, false: 102.5}[down]
		if d.Max != 6 || d.Median != 2 || !d.Bottom || len(d.line) != 2 || math.Abs(d.line[0][1][1]-second) > 1e-12 {
			t.Errorf("with depth %v: %+v", down, d)
		}
		slices.Reverse(layers)
	}
}

func TestSitesOfASectionAreWrittenOnTheMap(t *testing.T) {
	files := Labels{Section: [][]float64{{100, 200}, {106, 208}}}.mapFile("m.csv", Sites{Sources: []Site{{Name: "S1", At: []float64{5, -2}}}})
	var out strings.Builder
	if err := files[0].fill(&out); err != nil || !strings.Contains(out.String(), "S1,source,103,204,-2,") {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
