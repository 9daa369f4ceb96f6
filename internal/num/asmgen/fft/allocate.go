package main

import "slices"

// A move is one instruction, with its registers chosen.
type move struct {
	kind     moveKind
	node     *node
	register int   // the result, or the value spilled
	args     []int // the registers of the node's arguments
	slot     int   // on the stack
}

type moveKind int

const (
	compute moveKind = iota
	spill
	reload
)

// An allocator assigns vector registers, which avo cannot do once they run out.
// It then frees the one whose next use is furthest away (Belady's rule).
type allocator struct {
	held  []*node         // by register
	slots []*node         // by stack slot
	uses  map[*node][]int // the positions of the uses still to come
	moves []move
}

// allocate returns the instructions for nodes, and the stack slots they need.
func allocate(nodes []*node, registers int) (moves []move, slots int) {
	a := allocator{held: make([]*node, registers), uses: map[*node][]int{}}
	for i, n := range nodes {
		for _, arg := range n.args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for _, n := range nodes {
		if len(n.args) > 0 {
			a.compute(n)
		} else if !rereadable(n) {
			a.fetch(n, nil)
		}
	}
	return a.moves, len(a.slots)
}

// rereadable reports whether no store can change a value's source, so that it
// may be read when it is needed, and as often.
func rereadable(n *node) bool {
	return n.op == constant || n.op == load && n.at.area != inLine
}

func (a *allocator) compute(n *node) {
	m := move{node: n}
	for _, arg := range n.args {
		m.args = append(m.args, a.fetch(arg, n.args))
	}
	m.register = -1
	for i, arg := range n.args {
		if a.uses[arg] = a.uses[arg][1:]; len(a.uses[arg]) == 0 {
			a.held[m.args[i]], m.register = nil, m.args[i]
			if slot := slices.Index(a.slots, arg); slot >= 0 {
				a.slots[slot] = nil
			}
		}
	}
	if n.op != store {
		if m.register < 0 {
			m.register = a.vacate(n.args)
		}
		a.held[m.register] = n
	}
	a.moves = append(a.moves, m)
}

// fetch brings a value into a register, and leaves those of keep in theirs.
func (a *allocator) fetch(n *node, keep []*node) int {
	if r := slices.Index(a.held, n); r >= 0 {
		return r
	}
	m := move{node: n, register: a.vacate(keep)}
	if slot := slices.Index(a.slots, n); slot >= 0 {
		m.kind, m.slot = reload, slot
	}
	a.held[m.register] = n
	a.moves = append(a.moves, m)
	return m.register
}

func (a *allocator) vacate(keep []*node) int {
	if r := slices.Index(a.held, nil); r >= 0 {
		return r
	}
	r := -1
	for i, n := range a.held {
		if !slices.Contains(keep, n) && (r < 0 || a.uses[n][0] > a.uses[a.held[r]][0]) {
			r = i
		}
	}
	if n := a.held[r]; !rereadable(n) && !slices.Contains(a.slots, n) {
		if !slices.Contains(a.slots, nil) {
			a.slots = append(a.slots, nil)
		}
		slot := slices.Index(a.slots, nil)
		a.slots[slot] = n
		a.moves = append(a.moves, move{kind: spill, register: r, slot: slot})
	}
	return r
}
