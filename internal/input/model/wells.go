package model

import (
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/prior"
)

// warnOfCloseWells reports wells whose distance the grid cannot resolve: drawdown
// changes fastest beside the pump, and there it depends on the cell size.
func warnOfCloseWells(s Setting, warn func(format string, args ...any)) {
	grid := s.grid()
	for _, pool := range s.Pools {
		var first [2]design.Item
		count := 0
		for _, pair := range closeWells(grid, pool) {
			if count++; count == 1 {
				first = [2]design.Item{pool.Items[pair[0]], pool.Items[pair[1]]}
			}
		}
		if count > 0 {
			a, b := first[0].At, first[1].At
			warn("the wells %s and %s are %.3g apart, which is within one cell (%d such %s); the grid cannot resolve the drawdown between them, so use more cells, or leave such pairs out with pairs.min_distance",
				text.Quote(first[0].Name), text.Quote(first[1].Name), math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]), count, text.Plural(count, "pair", "pairs"))
			return
		}
	}
}

// closeWells returns the measured pairs that are less than a cell apart or share
// one, and then the wells of one kind that share a cell.
func closeWells(grid *prior.Grid, pool *catalog.Pool) [][2]int {
	lo, _ := grid.Bounds()
	width := grid.Spacing()
	type cell struct {
		kind  design.Kind
		index prior.Point
	}
	var pairs, alike [][2]int
	cells, firstIn := make([]prior.Point, len(pool.Items)), map[cell]int{}
	for i, item := range pool.Items {
		for axis := range grid.Dim() {
			cells[i][axis] = math.Floor((item.At[axis] - lo[axis]) / width[axis])
		}
		if j, taken := firstIn[cell{item.Kind, cells[i]}]; !taken {
			firstIn[cell{item.Kind, cells[i]}] = i
		} else if pool.Items[j].At != item.At {
			alike = append(alike, [2]int{j, i})
		}
	}
	for _, m := range pool.Measurements {
		a, b, square := pool.Items[m.Needs[0]].At, pool.Items[m.Needs[1]].At, 0.0
		for axis := range grid.Dim() {
			square += (a[axis] - b[axis]) * (a[axis] - b[axis]) / (width[axis] * width[axis])
		}
		again := len(pairs) > 0 && pairs[len(pairs)-1] == m.Needs // at another time
		if !again && (square < 1-1e-9 || cells[m.Needs[0]] == cells[m.Needs[1]]) {
			pairs = append(pairs, m.Needs)
		}
	}
	return append(pairs, alike...)
}

// warnOfBoundaryWells reports wells on or beside a side where the drawdown is held
// at 0. Beside is within two cells, but from 5% to 10% of the domain's extent.
func warnOfBoundaryWells(s Setting, warn func(format string, args ...any)) {
	grid := s.grid()
	lo, hi := grid.Bounds()
	var nearest design.Item
	var nearestSide string
	least, near := math.Inf(1), map[prior.Point]bool{}
	for side := range 2 * grid.Dim() {
		axis, name := side/2, "xyz"[side/2:][:1]+[...]string{"min", "max"}[side%2]
		if slices.Contains(s.Physics.NoFlow, name) {
			continue
		}
		extent, edge := hi[axis]-lo[axis], [...]float64{lo[axis], hi[axis]}[side%2]
		reach := min(max(2*grid.Spacing()[axis], extent/20), extent/10)
		for _, pool := range s.Pools {
			for _, item := range pool.Items {
				distance := math.Abs(item.At[axis] - edge)
				if distance >= reach*(1-1e-9) {
					continue
				}
				if near[item.At] = true; distance < least {
					least, nearest, nearestSide = distance, item, name
				}
			}
		}
	}
	if len(near) > 0 {
		warn("%d %s on or near a fixed-head boundary, where the drawdown is 0 whatever the aquifer: %s is %.3g from the side %s; unless that side is a river or a lake, enlarge the domain or close the side with physics.no_flow",
			len(near), text.Plural(len(near), "well is", "wells are"), text.Quote(nearest.Name), least, nearestSide)
	}
}
