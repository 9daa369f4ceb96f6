package eikonal

import (
	"math"
	"slices"
)

const (
	mostBends = 12
	// settled is the share of a ray's time below which a bend's gain is not worth it.
	settled = 2e-5
	// steep is the change in slowness along a segment, as a share of the lesser,
	// from which the trapezoid rule is too coarse.
	steep = 0.2
)

// A ray is a path with the medium along it.
type ray struct {
	points  []sample
	lengths []float64 // from each point to the next
	time    float64   // by the trapezoid rule
}

// lay puts the ray along a path, as far as that is inside the domain.
func (r *ray) lay(m *medium, path []vec) {
	r.points, r.lengths, r.time = resized(r.points, len(path)), resized(r.lengths, len(path)-1), 0
	m.probe(&r.points[0], path[0])
	for k := range r.lengths {
		a, b := &r.points[k], &r.points[k+1]
		m.probe(b, path[k+1])
		r.lengths[k] = b.at.minus(a.at).norm()
		r.time += r.lengths[k] * (a.slowness + b.slowness) / 2
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// A bender relaxes rays. Its arrays serve ray after ray.
type bender struct {
	*medium
	ray, trial ray
	joints     []joint
	path       []vec
}

// A joint is a point of a ray that is being bent.
type joint struct {
	tangent, force vec
	tension        float64 // of the segment to the next point: slowness over length
	stiffness      float64 // what the medium's curvature adds, as the last move showed it
	carry, move    vec     // of the elimination
}

// bend returns the ray of least time near a path, which it uses up. The ray holds
// until the next call.
func (b *bender) bend(path []vec) *ray {
	const mostParts = 6
	b.relax(path)
	b.path = append(b.path[:0], b.ray.points[0].at)
	for k := range b.ray.lengths {
		from, to := &b.ray.points[k], &b.ray.points[k+1]
		if change := math.Abs(to.slowness - from.slowness); change > steep*from.slowness || change > steep*to.slowness {
			parts := math.Ceil(min(mostParts, change/(steep*min(from.slowness, to.slowness))))
			for part := 1.0; part < parts; part++ {
				b.path = append(b.path, from.at.add(part/parts, to.at.minus(from.at)))
			}
		}
		b.path = append(b.path, to.at)
	}
	if len(b.path) > len(path) {
		b.relax(b.path)
	}
	return &b.ray
}

// relax lays the ray along a path and moves its points. Each move is a Newton step
// across the ray, with the tridiagonal Hessian of a taut string, and is kept only
// if it gains time.
func (b *bender) relax(path []vec) {
	b.ray.lay(b.medium, path)
	b.joints = resized(b.joints, len(path))
	clear(b.joints)
	share := 1.0
	for range mostBends {
		if gain := b.pull(); !(share*gain > settled*b.ray.time) {
			break
		}
		for k := range path {
			path[k] = b.ray.points[k].at.add(share, b.joints[k].move)
		}
		b.trial.lay(b.medium, path)
		b.stiffen()
		if b.trial.time < b.ray.time {
			b.ray, b.trial, share = b.trial, b.ray, min(1, 2*share)
		} else {
			share /= 2
		}
	}
}

// pull sets the move of each joint, and returns the time that it promises to gain.
func (b *bender) pull() (gain float64) {
	points, lengths, joints := b.ray.points, b.ray.lengths, b.joints
	last, least := len(points)-1, 1e-3/b.perWidth.norm() // points that the boundary has pushed together
	var before vec                                       // the last segment's direction, times its slowness
	for k := range last {
		p, next, j := &points[k], &points[k+1], &joints[k]
		j.tension = (p.slowness + next.slowness) / 2 / math.Max(lengths[k], least)
		after := next.at.minus(p.at).scaled(j.tension)
		if k > 0 {
			prev := &joints[k-1]
			j.tangent = next.at.minus(points[k-1].at)
			j.force = across(after.minus(before).add(-(lengths[k-1]+lengths[k])/2, p.gradient), j.tangent)
			sum := j.tension + prev.tension + j.stiffness
			pivot := vec{sum, sum, sum}.add(-prev.tension, prev.carry)
			inverse := b.freedom(p.cell, j.force).times(vec{1 / pivot.x, 1 / pivot.y, 1 / pivot.z})
			j.carry, j.move = inverse.scaled(j.tension), inverse.times(j.force.add(prev.tension, prev.move))
		}
		before = after
	}
	var move vec
	for k := last - 1; k > 0; k-- {
		j := &joints[k]
		move = j.move.add(1, j.carry.times(move))
		j.move = across(move, j.tangent)
		gain += j.move.dot(j.force) / 2
	}
	return gain
}

// across returns the part of v that is normal to a tangent.
func across(v, tangent vec) vec {
	return v.add(-v.dot(tangent)/(tangent.dot(tangent)+1e-300), tangent)
}

// freedom is 0 along each axis on which a force holds a point against the
// boundary, and otherwise 1.
func (b *bender) freedom(cell, force vec) vec {
	free := func(at, force float64, cells int) float64 {
		if at < 1e-9 && force < 0 || at > float64(cells)-1e-9 && force > 0 {
			return 0
		}
		return 1
	}
	f := vec{free(cell.x, force.x, b.cells[0]), free(cell.y, force.y, b.cells[1]), free(cell.z, force.z, b.cells[2])}
	if b.surface != nil {
		f.x *= f.y
	}
	return f
}

// stiffen estimates the medium's curvature at each joint from the change in its
// gradient between the ray and the trial. It holds a head wave to its interface.
func (b *bender) stiffen() {
	for k := 1; k < len(b.joints)-1; k++ {
		from, to, j := &b.ray.points[k], &b.trial.points[k], &b.joints[k]
		moved := to.at.minus(from.at)
		j.stiffness /= 2
		if rise := to.gradient.minus(from.gradient).dot(moved); rise > 0 {
			j.stiffness = math.Max(j.stiffness, b.ray.lengths[k]*rise/moved.dot(moved))
		}
	}
}
