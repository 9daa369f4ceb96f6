package eikonal

import "math"

// askew shifts, in steps of the lattice, where the wave's direction is read. Right
// behind a symmetric slow body two waves meet, and their mean direction leads
// through it; the shift tips the ray to one side.
var askew = vec{0.013, 0.021, 0.017}

// direction returns the time at a point, and a vector along the gradient there.
// The time is NaN if no node near by has one.
func (w *wave) direction(p vec) (time float64, along vec) {
	first, in := w.locate(p.add(1, askew.times(w.spacing)))
	var total, pace float64
	layers := [2]float64{1 - in.z, in.z}
	for k, layer := range layers[:w.dim-1] {
		for j, row := range [2]float64{layer * (1 - in.y), layer * in.y} {
			pair := w.nodes[first+j*w.stride[1]+k*w.stride[2]:][:2]
			for i, weight := range [2]float64{row * (1 - in.x), row * in.x} {
				if n := &pair[i]; n.time <= math.MaxFloat64 {
					total, pace = total+weight, pace+weight*n.pace
					along = along.add(weight, vec{float64(n.lean[0]), float64(n.lean[1]), float64(n.lean[2])})
				}
			}
		}
	}
	out := p.minus(w.source)
	r := out.norm()
	return r * pace / total, along.scaled(r).add(total, out)
}

// trace appends the points of the ray from a receiver back to the source, about
// one step of the lattice apart.
//
// Where a step down the gradient gains no time, as can happen at a sharp contrast,
// the ray goes from node to earlier node instead. So it always arrives.
func (w *wave) trace(path []vec, receiver vec) []vec {
	path = append(path, receiver)
	p := receiver
	time, along := w.direction(p)
	for smooth := 4 * (w.count[0] + w.count[1] + w.count[2]); !w.arrived(p); smooth-- {
		steps := along.times(w.perWidth)
		next := p.add(-1/steps.norm(), along)
		nextTime, nextAlong := w.direction(next)
		if !(nextTime < time) || smooth <= 0 {
			if path, nextTime = w.descend(path, p, time); nextTime == 0 {
				break
			}
			next, path = path[len(path)-1], path[:len(path)-1]
			_, nextAlong = w.direction(next)
		}
		p, time, along = next, nextTime, nextAlong
		path = append(path, p)
	}
	return append(path, w.source)
}

// arrived reports whether a straight line can end the ray.
func (w *wave) arrived(p vec) bool {
	steps := p.minus(w.source).times(w.perWidth)
	return steps.dot(steps) < 1.5*1.5
}

// descend appends the nodes that lead from p to the first that is earlier than a
// time, and returns its time, or 0 if they lead to the source's box.
func (w *wave) descend(path []vec, p vec, before float64) ([]vec, float64) {
	first, _ := w.locate(p)
	at := first
	earlier := func(i int) {
		if w.nodes[i].time < w.nodes[at].time {
			at = i
		}
	}
	for c := range 1 << w.dim {
		earlier(w.corner(first, c))
	}
	for w.nodes[at].time <= math.MaxFloat64 {
		path = append(path, w.position(at))
		if !(w.nodes[at].time >= before) {
			return path, w.nodes[at].time
		}
		from := at
		for _, stride := range w.stride[:w.dim] {
			earlier(from - stride)
			earlier(from + stride)
		}
		if at == from {
			break
		}
	}
	return path, 0
}
