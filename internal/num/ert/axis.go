package ert

import (
	"math"
	"slices"
)

// The rules of the mesh. Lengths are relative to the size that is wanted at a place.
const (
	nearShare   = 0.5  // that size at an electrode, as a share of the distance to the next
	roughShare  = 0.33 // the same on a section whose elements are unequal or sheared, so that their errors do not cancel
	linearShare = 0.2  // a shorter element is linear
	snapShare   = 0.02 // a line that is nearer to another is left out
)

// A span is one element of an axis.
type span struct {
	from, width float64
	degree      int // 1 or 2, and 0 on the axis that a section lacks
	node        int // the first of its degree+1 nodes
	cell        int // the user's cell that it lies in, or the nearest
	// The integrals of products of the shape functions φ: φᵢ′φⱼ′, φᵢφⱼ and φᵢ′φⱼ.
	stiffness, mass, mixed [3][3]float64
}

// An axis is the elements along one direction. Those of user's cell c are
// spans[starts[c]:starts[c+1]].
type axis struct {
	spans  []span
	starts []int
	nodes  int
}

// A focus is an electrode's place on an axis, and the size of element wanted there.
type focus struct{ at, size float64 }

// An axisPlan is what an axis must resolve. The user's cells start at 0.
type axisPlan struct {
	cells   int
	width   float64 // of a cell
	foci    []focus
	kinks   []float64 // of the ground
	reach   float64   // how far the mesh goes past the cells and the electrodes
	growth  float64   // the size wanted, as a multiple of the distance from the electrodes, outside the cells
	scale   float64   // of all sizes: less than 1 where steep ground shears the elements
	surface bool      // whether it ends at 0
}

// size returns the length of element that is wanted between two places.
func (p *axisPlan) size(from, to float64) float64 {
	slope := 1.0
	if to <= 0 || from >= float64(p.cells)*p.width {
		slope = p.growth
	}
	least := math.Inf(1)
	for _, f := range p.foci {
		least = min(least, max(f.size, slope*max(f.at-to, from-f.at)))
	}
	return least * p.scale
}

// lines returns the places at which elements must meet, ascending.
func (p *axisPlan) lines() []float64 {
	lines := make([]float64, p.cells+1)
	for i := range lines {
		lines[i] = float64(i) * p.width
	}
	insert := func(at, share float64) {
		i, _ := slices.BinarySearch(lines, at)
		near := share * p.size(at, at)
		if (i == 0 || at-lines[i-1] > near) && (i == len(lines) || lines[i]-at > near) {
			lines = slices.Insert(lines, i, at)
		}
	}
	for _, f := range p.foci {
		insert(f.at, snapShare)
	}
	first, last := lines[0]-p.reach, lines[len(lines)-1]+p.reach
	for _, at := range p.kinks {
		if at > first && at < last {
			insert(at, 5*snapShare)
		}
	}
	if !p.surface {
		lines = slices.Insert(lines, 0, first)
	}
	return append(lines, last)
}

// cut appends the ends of the elements that fill an interval. It takes them from the
// end that wants the smaller ones.
func (p *axisPlan) cut(ends []float64, from, to float64) []float64 {
	const slack = 1.15
	length := to - from
	if length <= slack*p.size(from, to) {
		return append(ends, to)
	}
	left, right := p.size(from, from), p.size(to, to)
	step := min(left, right, length/2)
	if right < left {
		return p.cut(p.cut(ends, from, to-step), to-step, to)
	}
	return p.cut(p.cut(ends, from, from+step), from+step, to)
}

func (p *axisPlan) build() axis {
	lines := p.lines()
	ends := []float64{lines[0]}
	for i, to := range lines[1:] {
		ends = p.cut(ends, lines[i], to)
	}
	a := axis{starts: make([]int, p.cells+1), nodes: 1}
	for i, to := range ends[1:] {
		from, degree := ends[i], 2
		if to-from <= linearShare*p.size(from, to)*(1+1e-9) {
			degree = 1
		}
		s := newSpan(from, to-from, degree)
		s.node, s.cell = a.nodes-1, int(min(max((from+to)/2/p.width, 0), float64(p.cells-1)))
		a.spans, a.nodes = append(a.spans, s), a.nodes+degree
		a.starts[s.cell+1] = len(a.spans)
	}
	// Far away u falls as 1/r, so ∂u/∂n = −u·cos θ/r, which averages to this over a cube.
	leak := 0.66 / p.reach
	last := &a.spans[len(a.spans)-1]
	last.stiffness[last.degree][last.degree] += leak
	if !p.surface {
		a.spans[0].stiffness[0][0] += leak
	}
	return a
}

// flatAxis returns the axis across a section: one node, and no stiffness of its own.
func flatAxis() axis {
	return axis{spans: []span{{width: 1, mass: [3][3]float64{{1}}}}, starts: []int{0, 1}, nodes: 1}
}

// The integrals over an element of length 1, by degree. The masses blend the exact and
// the lumped ones so that the leading error cancels on equal elements, as in Numerov's method.
// For degree 2 that takes ⅔ of the lumped mass; 0.64 does better two elements from a source.
var (
	unitStiffness = [3][3][3]float64{1: {{1, -1}, {-1, 1}},
		2: {{7. / 3, -8. / 3, 1. / 3}, {-8. / 3, 16. / 3, -8. / 3}, {1. / 3, -8. / 3, 7. / 3}}}
	unitMass = [3][3][3]float64{1: {{5. / 12, 1. / 12}, {1. / 12, 5. / 12}},
		2: {{4.64 / 30, .72 / 30, -.36 / 30}, {.72 / 30, 18.56 / 30, .72 / 30}, {-.36 / 30, .72 / 30, 4.64 / 30}}}
	unitMixed = [3][3][3]float64{1: {{-.5, -.5}, {.5, .5}},
		2: {{-.5, -2. / 3, 1. / 6}, {2. / 3, 0, -2. / 3}, {-1. / 6, 2. / 3, .5}}}
)

func newSpan(from, width float64, degree int) span {
	s := span{from: from, width: width, degree: degree, mixed: unitMixed[degree]}
	for i := range 3 {
		for j := range 3 {
			s.stiffness[i][j], s.mass[i][j] = unitStiffness[degree][i][j]/width, unitMass[degree][i][j]*width
		}
	}
	return s
}

// shapes returns the first node of the element at a place, and its shape functions there.
func (a *axis) shapes(at float64) (node int, values []float64) {
	i, _ := slices.BinarySearchFunc(a.spans, at, func(s span, at float64) int {
		if s.from+s.width < at {
			return -1
		}
		return 1
	})
	s := &a.spans[min(i, len(a.spans)-1)]
	t := (at - s.from) / s.width
	return s.node, [][]float64{{1}, {1 - t, t}, {(1 - t) * (1 - 2*t), 4 * t * (1 - t), t * (2*t - 1)}}[s.degree]
}

// joints returns the nodes at which elements meet.
func (a *axis) joints() (nodes []int) {
	for _, s := range a.spans {
		nodes = append(nodes, s.node)
	}
	return nodes
}

// neighbours returns for each node the first and the last that share an element with it.
func (a *axis) neighbours() [][2]int {
	near := make([][2]int, a.nodes)
	for _, s := range a.spans {
		for i := s.node; i <= s.node+s.degree; i++ {
			near[i][1] = s.node + s.degree
			if i > s.node {
				near[i][0] = s.node
			}
		}
	}
	return near
}
