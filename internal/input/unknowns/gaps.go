package unknowns

import (
	"math"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

// FillGaps gives each NaN of a field the value of the nearest unknown that has one,
// and returns the unknowns that it filled. On a grid nearness is counted in steps
// along x and y.
func FillGaps(d prior.Domain, field []float64) (filled []int) {
	grid, ok := d.(*prior.Grid)
	if !ok {
		return fillPoints(d, field)
	}
	var front []int
	for i, v := range field {
		if !math.IsNaN(v) {
			front = append(front, i)
		}
	}
	cols, rows := grid.Cells()[0], grid.Cells()[1]
	for next := 0; next < len(front) && len(front) < len(field); next++ {
		i := front[next]
		for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			col, row, j := i%cols+step[0], i/cols%rows+step[1], i+step[0]+cols*step[1]
			if col < 0 || col >= cols || row < 0 || row >= rows || !math.IsNaN(field[j]) {
				continue
			}
			field[j], front, filled = field[i], append(front, j), append(filled, j)
		}
	}
	return filled
}

func fillPoints(d prior.Domain, field []float64) (filled []int) {
	var known []int
	for i, v := range field {
		if math.IsNaN(v) {
			filled = append(filled, i)
		} else {
			known = append(known, i)
		}
	}
	par.Do(len(filled), func(k int) {
		to, least := d.At(filled[k]), math.Inf(1)
		for _, i := range known {
			at := d.At(i)
			if dx, dy := at[0]-to[0], at[1]-to[1]; dx*dx+dy*dy < least {
				field[filled[k]], least = field[i], dx*dx+dy*dy
			}
		}
	})
	return filled
}
