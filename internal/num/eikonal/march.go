package eikonal

import (
	"context"
	"math"
)

// A node is the wave at a point of the lattice.
type node struct {
	time float64 // +Inf until it is final
	pace float64 // τ = T/r
	// lean is r·∇τ/τ, so that ∇T = τ·(∇r + lean). It is 0 in uniform ground.
	lean [3]float32
	slot int32 // its place in the front, if it is there; else 0
}

// A wave is the first arrivals from one source. Its arrays serve source after source.
type wave struct {
	*lattice
	slowness []float64
	nodes    []node
	source   vec
	front    front
}

// nodeBytes is the memory of a wave for each node of its lattice.
const nodeBytes = 32

func newWave(l *lattice, slowness []float64) *wave {
	w := &wave{lattice: l, slowness: slowness, nodes: make([]node, len(slowness))}
	w.front = newFront(w.nodes)
	return w
}

// march spreads the wave from a source until it has passed all the targets, in
// O(n log n) for n nodes.
func (w *wave) march(ctx context.Context, source *sample, targets []vec) error {
	const batch = 4096
	w.start(source)
	for len(targets) > 0 && !w.front.empty() {
		if err := ctx.Err(); err != nil {
			return err
		}
		for n := 0; n < batch && !w.front.empty(); n++ {
			i := w.front.pop()
			at := w.position(i).minus(w.source)
			w.nodes[i].time = w.nodes[i].pace * at.norm()
			w.spread(i, at)
		}
		for len(targets) > 0 && w.passed(targets[0]) {
			targets = targets[1:]
		}
	}
	return nil
}

// start gives the corners of the source's box the times of straight rays.
func (w *wave) start(source *sample) {
	for i := range w.nodes {
		w.nodes[i] = node{time: math.Inf(1)}
	}
	w.front.clear()
	w.source = source.at
	first, _ := w.locate(w.source)
	for c := range 1 << w.dim {
		if i := w.corner(first, c); w.slowness[i] > 0 {
			pace := (source.slowness + w.slowness[i]) / 2
			w.nodes[i] = node{time: pace * w.position(i).minus(w.source).norm(), pace: pace}
		}
	}
	for c := range 1 << w.dim {
		if i := w.corner(first, c); w.slowness[i] > 0 {
			w.spread(i, w.position(i).minus(w.source))
		}
	}
}

// passed reports whether all the nodes round a point have their times.
func (w *wave) passed(p vec) bool {
	first, _ := w.locate(p)
	for c := range 1 << w.dim {
		if w.open(w.corner(first, c)) {
			return false
		}
	}
	return true
}

// open reports whether a node is in use and has no final time yet.
func (w *wave) open(i int) bool { return w.nodes[i].time > math.MaxFloat64 && w.slowness[i] > 0 }

// spread updates the neighbours of a node, whose position from the source is at.
func (w *wave) spread(i int, at vec) {
	for sign := -1; sign <= 1; sign += 2 {
		step := w.spacing.scaled(float64(sign))
		if j := i + sign; w.open(j) {
			w.update(j, vec{at.x + step.x, at.y, at.z})
		}
		if j := i + sign*w.stride[1]; w.open(j) {
			w.update(j, vec{at.x, at.y + step.y, at.z})
		}
		if j := i + sign*w.stride[2]; w.open(j) { // in two dimensions j is i, which is not open
			w.update(j, vec{at.x, at.y, at.z + step.z})
		}
	}
}

// A difference is the rise of T along one axis, towards a node from its earlier
// neighbour, as a function of the node's τ: a·τ − b.
type difference struct {
	a, b    float64
	sign    float64 // +1 if that way is up the axis, else −1
	earlier float64 // the neighbour's time
}

// upwind returns the difference along an axis, of second order where two nodes in
// a row are known. The node is r from the source, and offset along the axis.
func (w *wave) upwind(i, stride int, offset, r, perR, perWidth float64) difference {
	sign := 1.0
	if w.nodes[i+stride].time < w.nodes[i-stride].time {
		stride, sign = -stride, -1
	}
	near, far, steps := &w.nodes[i-stride], &w.nodes[i-2*stride], r*perWidth
	switch {
	case near.time <= math.MaxFloat64 && far.time <= near.time:
		return difference{sign*offset*perR + 1.5*steps, steps * (2*near.pace - 0.5*far.pace), sign, near.time}
	case near.time <= math.MaxFloat64:
		return difference{sign*offset*perR + steps, steps * near.pace, sign, near.time}
	case math.Abs(offset)*perWidth < 1: // the source lies between this node and the next, so τ is level and T is not
		return difference{offset * perR, 0, 1, math.Inf(1)}
	}
	return difference{earlier: math.Inf(1)}
}

// solve returns the greater τ at which the squares of the differences add up to
// that of the slowness, or NaN.
func solve(x, y, z *difference, slowness float64) float64 {
	aa := x.a*x.a + y.a*y.a + z.a*z.a
	xy, xz, yz := x.a*y.b-y.a*x.b, x.a*z.b-z.a*x.b, y.a*z.b-z.a*y.b // Lagrange's identity spares a cancellation
	return (x.a*x.b + y.a*y.b + z.a*z.b + math.Sqrt(aa*slowness*slowness-xy*xy-xz*xz-yz*yz)) / aa
}

func (d *difference) rise(pace float64) float64 { return d.a*pace - d.b }

// causal reports whether the wave comes from the difference's neighbour, if it has one.
func (d *difference) causal(pace float64) bool { return d.b == 0 || d.rise(pace) >= 0 }

// update works out a node's time from its known neighbours, and offers it to the front.
func (w *wave) update(i int, at vec) {
	r := at.norm()
	perR := 1 / r
	x, y := w.upwind(i, 1, at.x, r, perR, w.perWidth.x), w.upwind(i, w.stride[1], at.y, r, perR, w.perWidth.y)
	z := difference{earlier: math.Inf(1)}
	if w.dim == 3 {
		z = w.upwind(i, w.stride[2], at.z, r, perR, w.perWidth.z)
	}
	pace := solve(&x, &y, &z, w.slowness[i])
	if time := pace * r; !(x.causal(pace) && y.causal(pace) && z.causal(pace) && (time > x.earlier || time > y.earlier || time > z.earlier)) {
		pace = w.retreat([3]*difference{&x, &y, &z}, r, w.slowness[i])
	}
	if n := &w.nodes[i]; n.slot == 0 || pace < n.pace {
		perPace := 1 / pace
		n.pace = pace
		n.lean[0] = float32(x.sign*x.rise(pace)*perPace - at.x*perR)
		n.lean[1] = float32(y.sign*y.rise(pace)*perPace - at.y*perR)
		n.lean[2] = float32(z.sign*z.rise(pace)*perPace - at.z*perR)
		w.front.offer(i, pace*r)
	}
}

// retreat solves without the latest neighbours, whose differences it clears, until
// the wave comes from all that are left. The last resort is a plain step of first
// order. So every node is later than one of its neighbours.
func (w *wave) retreat(axes [3]*difference, r, slowness float64) float64 {
	for {
		latest, known, first := 0, 0, math.Inf(1)
		for axis, d := range axes {
			if d.earlier <= math.MaxFloat64 {
				if known++; known == 1 || d.earlier > axes[latest].earlier {
					latest = axis
				}
				first = min(first, d.earlier)
			}
		}
		if d := axes[latest]; known == 1 {
			d.a, d.b = 0, -slowness
			return (first + slowness*w.spacing.array()[latest]) / r
		}
		*axes[latest] = difference{earlier: math.Inf(1)}
		pace := solve(axes[0], axes[1], axes[2], slowness)
		if axes[0].causal(pace) && axes[1].causal(pace) && axes[2].causal(pace) && pace*r > first {
			return pace
		}
	}
}
