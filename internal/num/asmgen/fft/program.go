package main

import "math"

// An area is an argument of a kernel that holds numbers.
type area int

const (
	inLine area = iota
	inCells
	inFactors
)

// A place is the address of a vector, relative to the current butterfly.
type place struct {
	area      area
	leg       int  // which element of the butterfly, or 0 in the factors
	offset    int  // in values, from the start of the leg
	broadcast bool // one value stands for all lanes
}

type opcode int

const (
	load opcode = iota
	constant
	store     // args[0]
	add       // args[0] + args[1]
	subtract  // args[0] − args[1]
	multiply  // args[0] · args[1]
	mulAdd    // args[0] · args[1] + args[2]
	mulSub    // args[0] · args[1] − args[2]
	negMulAdd // args[2] − args[0] · args[1]
)

// A node is one operation on vectors, and its result.
type node struct {
	op    opcode
	args  []*node
	at    place   // of a load or a store
	value float64 // of a constant
}

// A program records operations in the order in which they are traced.
type program struct {
	nodes     []*node
	constants map[float64]*node
}

func (p *program) emit(n node) *node {
	p.nodes = append(p.nodes, &n)
	return &n
}

func (p *program) apply(op opcode, args ...*node) *node { return p.emit(node{op: op, args: args}) }

func (p *program) constant(v float64) *node {
	for known, n := range p.constants {
		if near(known, v) {
			return n
		}
	}
	p.constants[v] = p.emit(node{op: constant, value: v})
	return p.constants[v]
}

// live returns the operations on which some store depends.
func (p *program) live() []*node {
	needed := map[*node]bool{}
	for i := len(p.nodes) - 1; i >= 0; i-- {
		if n := p.nodes[i]; n.op == store || needed[n] {
			needed[n] = true
			for _, arg := range n.args {
				needed[arg] = true
			}
		}
	}
	var nodes []*node
	for _, n := range p.nodes {
		if needed[n] {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// A term is a constant times a node. Putting off that product lets it vanish
// where the constant is 0 or ±1, and otherwise join the next sum as a fused
// multiply-add. The zero term is 0.
type term struct {
	scale float64
	node  *node
}

func (t term) times(c float64) term { return term{t.scale * c, t.node} }

func near(a, b float64) bool { return math.Abs(a-b) < 1e-14 }

func (p *program) sum(a, b term) term {
	if a.scale == 0 {
		return b
	}
	if b.scale == 0 {
		return a
	}
	if leads(b, a) {
		a, b = b, a
	}
	switch ratio := b.scale / a.scale; {
	case near(ratio, 1):
		return term{a.scale, p.apply(add, a.node, b.node)}
	case near(ratio, -1):
		return term{a.scale, p.apply(subtract, a.node, b.node)}
	case a.scale == -1 && ratio < 0:
		return term{1, p.apply(mulSub, p.constant(-ratio), b.node, a.node)}
	case ratio < 0:
		return term{a.scale, p.apply(negMulAdd, p.constant(-ratio), b.node, a.node)}
	default:
		return term{a.scale, p.apply(mulAdd, p.constant(ratio), b.node, a.node)}
	}
}

// leads reports whether a sum should keep the scale of a rather than that of b.
// A unit costs nothing later, and the larger of two others keeps ratios below 1.
func leads(a, b term) bool {
	x, y := math.Abs(a.scale), math.Abs(b.scale)
	switch {
	case near(x, y):
		return a.scale > 0 && b.scale < 0
	case x == 1 || y == 1:
		return x == 1
	}
	return x > y
}

// settle carries out the product that a term has put off.
func (p *program) settle(t term) *node {
	switch t.scale {
	case 0:
		return p.constant(0)
	case 1:
		return t.node
	}
	return p.apply(multiply, p.constant(t.scale), t.node)
}

// products returns a·x + b·y.
func (p *program) products(a term, x *node, b term, y *node) term {
	switch {
	case a.scale == 0 && b.scale == 0:
		return term{}
	case b.scale == 0:
		return term{a.scale, p.apply(multiply, a.node, x)}
	case a.scale == 0:
		return p.products(b, y, a, x)
	case near(a.scale, b.scale):
		return term{a.scale, p.apply(mulAdd, a.node, x, p.apply(multiply, b.node, y))}
	case near(a.scale, -b.scale) && a.scale > 0:
		return term{a.scale, p.apply(mulSub, a.node, x, p.apply(multiply, b.node, y))}
	case near(a.scale, -b.scale):
		return p.products(b, y, a, x)
	}
	return p.products(term{1, p.settle(a)}, x, term{1, p.settle(b)}, y)
}

func (p *program) load(at place) term { return term{1, p.emit(node{op: load, at: at})} }

func (p *program) store(at place, t term) {
	p.emit(node{op: store, at: at, args: []*node{p.settle(t)}})
}
