package eikonal

import (
	"math"
	"slices"
)

// onFace is the distance, in cells, at which a ray runs along a face.
const onFace = 1e-5

// A row is the derivative of one time: minus the time spent in each of some cells.
type row struct {
	cells []int32 // ascending
	times []float64
}

// A tally adds up the time that a ray spends in each cell. Its arrays serve ray after ray.
type tally struct {
	*frame
	visits []uint64 // a cell, then an index of times
	times  []float64
}

// row returns a ray's row of the Jacobian, in new arrays. Its sum is minus the ray's time.
func (t *tally) row(r *ray) row {
	t.visits, t.times = t.visits[:0], t.times[:0]
	for k, length := range r.lengths {
		a, b := &r.points[k], &r.points[k+1]
		t.share(a.cell.array(), b.cell.array(), length*a.slowness, length*b.slowness, 0)
	}
	slices.Sort(t.visits)
	out := row{make([]int32, 0, len(t.visits)), make([]float64, 0, len(t.visits))}
	for _, visit := range t.visits {
		cell, time := int32(visit>>32), t.times[uint32(visit)]
		if n := len(out.cells); n > 0 && out.cells[n-1] == cell {
			out.times[n-1] -= time
		} else {
			out.cells, out.times = append(out.cells, cell), append(out.times, -time)
		}
	}
	return out
}

// share walks a segment. If it runs along a face, on an axis from first on, the
// cells on both sides share it equally, as with straight rays. The segment would
// take the time start at the slowness of its start, and end at that of its end.
func (t *tally) share(from, to [3]float64, start, end float64, first int) {
	for axis := first; axis < t.dim; axis++ {
		if math.Abs(to[axis]-from[axis]) > onFace {
			continue
		}
		if face := math.Round(from[axis]); math.Abs(from[axis]-face) <= onFace {
			for _, side := range [2]float64{face - 0.5, face + 0.5} {
				from[axis], to[axis] = side, side
				t.share(from, to, start/2, end/2, axis+1)
			}
			return
		}
	}
	t.walk(from, to, start, end)
}

// walk follows a segment from face to face.
func (t *tally) walk(from, to [3]float64, start, end float64) {
	var exits, paces [3]float64
	var left, steps [3]int // faces to cross, and what each adds to the cell
	cell, stride := 0, 1
	for axis, n := range t.cells[:t.dim] {
		i, last := min(int(from[axis]), n-1), min(int(to[axis]), n-1)
		if i != last {
			face := i + 1
			if left[axis], steps[axis] = last-i, stride; last < i {
				face, left[axis], steps[axis] = i, i-last, -stride
			}
			paces[axis] = 1 / math.Abs(to[axis]-from[axis])
			exits[axis] = math.Abs(float64(face)-from[axis]) * paces[axis]
		}
		cell, stride = cell+i*stride, stride*n
	}
	for entered := 0.0; ; {
		next, exit := -1, 1.0
		for axis, faces := range left {
			if faces > 0 && exits[axis] < exit {
				next, exit = axis, exits[axis]
			}
		}
		t.add(cell, (exit-entered)*(start+(end-start)*(exit+entered)/2))
		if next < 0 {
			return
		}
		cell, entered = cell+steps[next], exit
		exits[next] += paces[next]
		left[next]--
	}
}

func (t *tally) add(cell int, time float64) {
	switch n := len(t.visits); {
	case n > 0 && int(t.visits[n-1]>>32) == cell:
		t.times[n-1] += time
	case time > 0:
		t.visits, t.times = append(t.visits, uint64(cell)<<32|uint64(n)), append(t.times, time)
	}
}
