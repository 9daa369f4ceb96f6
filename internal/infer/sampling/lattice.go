package sampling

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/clusters"
	"github.com/oed/oed/posterior"
)

// cellsPerSample is how many clusters of the target place each sample of a lattice.
const cellsPerSample = 100

// A plot is a part of the target, with its place along a row and across the rows.
type plot struct{ along, across, weight float64 }

// Lattices returns a few sets of n of the offered rows, or fewer where two fall
// together, that lie in staggered lines over a plane target. Under the kernel's own
// distance such triangles are the best cover, and moving one sample at a time does not
// lead to them. It returns none for a target that is no plane.
func (a *Atlas) Lattices(n int) (lattices [][]int) {
	if a.cells == nil || a.field.Domain().Dim() != 2 || len(a.cells.unknowns) < 4*n {
		return nil
	}
	parts := a.cells.Within(nil, clusters.Point{}, math.Inf(1), cellsPerSample*n)
	for axis := range 2 {
		plots := make([]plot, len(parts))
		for i, k := range parts {
			c := &a.cells.Clusters[k]
			plots[i] = plot{c.Centre[axis], c.Centre[1-axis], c.Weight}
		}
		slices.SortFunc(plots, func(p, q plot) int { return cmp.Or(cmp.Compare(p.along, q.along), cmp.Compare(p.across, q.across)) })
		ideal := idealLines(plots, n)
		for lines := max(ideal-1, 2); ideal > 0 && lines <= ideal+1; lines++ {
			var rows []int
			for _, p := range wind(plots, lines, n) {
				var at clusters.Point
				at[axis], at[1-axis] = p.along, p.across
				rows = append(rows, a.spokesman[a.offered.Nearest(at)])
			}
			slices.Sort(rows)
			lattices = append(lattices, slices.Compact(rows))
		}
	}
	return lattices
}

func acrossRange(plots []plot) (lo, hi float64) {
	order := func(p, q plot) int { return cmp.Compare(p.across, q.across) }
	return slices.MinFunc(plots, order).across, slices.MaxFunc(plots, order).across
}

// idealLines returns the number of lines that makes the triangles of n samples
// equilateral, or 0 if the plots, which ascend along the lines, have no area.
func idealLines(plots []plot, n int) int {
	lo, hi := acrossRange(plots)
	length := plots[len(plots)-1].along - plots[0].along
	if !(hi > lo && length > 0) {
		return 0
	}
	// The share of the bounding box that the target fills.
	const boxes = 16
	filled := map[[2]int]bool{}
	for _, p := range plots {
		filled[[2]int{min(int(boxes*(p.along-plots[0].along)/length), boxes-1), min(int(boxes*(p.across-lo)/(hi-lo)), boxes-1)}] = true
	}
	area := length * (hi - lo) * float64(len(filled)) / (boxes * boxes)
	return min(int(math.Round((hi-lo)/math.Sqrt(area/float64(n)*math.Sqrt(3)/2))), n)
}

// wind goes to and fro along some lines, and sets down n places with equal weights
// between them. Starting a quarter of the way to the first staggers the lines.
func wind(plots []plot, lines, n int) (places []plot) {
	lo, hi := acrossRange(plots)
	width, strips, total := (hi-lo)/float64(lines), make([][]plot, lines), 0.0
	for _, p := range plots {
		k := min(int((p.across-lo)/width), lines-1)
		strips[k], total = append(strips[k], p), total+p.weight
	}
	passed := 0.0
	for k, strip := range strips {
		if k%2 == 1 {
			slices.Reverse(strip)
		}
		for _, p := range strip {
			if passed += p.weight; passed*float64(n) >= total*(float64(len(places))+0.25) && len(places) < n {
				places = append(places, plot{along: p.along, across: lo + (float64(k)+0.5)*width})
			}
		}
	}
	return places
}

// Uniform reports whether the criterion is the mean variance over cells of one weight.
func (a *Atlas) Uniform() bool {
	if a.criterion != posterior.A || a.cells == nil {
		return false
	}
	w := a.target.Weights
	return !slices.ContainsFunc(a.cells.unknowns, func(i int) bool { return w[i] != w[a.cells.unknowns[0]] })
}
