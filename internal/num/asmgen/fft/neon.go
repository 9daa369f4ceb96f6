package main

import (
	"math"
	"math/bits"
	"slices"

	"github.com/oed/oed/internal/num/asmgen/arm64"
)

// A neonFile holds the arm64 kernels, which ignore the prefetch cursor.
type neonFile struct {
	arm64.File
	constants []uint64
}

func writeNEON(kernels []kernel) *arm64.File {
	f := new(neonFile)
	writeTable(&f.Stubs, "NEON", "transpose: transposeNEON,", kernels)
	for _, k := range kernels {
		moves, slots := allocate(k.nodes, spare)
		frame := &neonFrame{neonFile: f, kernel: k, moves: moves}
		f.Func(k.name("NEON"), signature, 16*slots, frame.write)
	}
	f.Func("transposeNEON", transposeSignature, 0, f.transpose)
	f.Table("constants", f.constants)
	return &f.File
}

func (f *neonFile) transpose() {
	dst, dstLeg, dstStep := f.Arg("dst"), f.Bytes("dstLeg"), f.Bytes("dstStep")
	src, srcLeg, srcStep := f.Arg("src"), f.Bytes("srcLeg"), f.Bytes("srcStep")
	rows, to := f.Regs(lanes), f.Reg()
	f.Times(f.Arg("count"), func() {
		f.Rows(rows, src, srcLeg)
		f.Move(to, dst)
		for range lanes / 2 {
			f.Turn(to, dstLeg, rows)
		}
		f.Sum(dst, dst, dstStep)
		f.Sum(src, src, srcStep)
	})
}

// spare is the vector register that the allocator does not get.
const spare = 31

// A neonFrame holds the registers of a kernel.
type neonFrame struct {
	*neonFile
	kernel
	moves []move

	base      [3]arm64.R   // by area: the current butterfly
	odd       [2][]arm64.R // by area: the bytes in 1, 3, 5, … legs
	scratch   [2]arm64.R   // by area: the address of a leg
	scratchAt [2]int       // which leg that is, or 0
	table     arm64.R
	vectors   [spare + 1]arm64.V // the register behind each of the allocator's
}

func (f *neonFrame) write() {
	f.base[inLine], f.base[inFactors], f.table = f.Arg("line"), f.Arg("factors"), f.Reg()
	f.Line("MOVD $constants<>(SB), %v", f.table)
	if f.outer {
		f.base[inCells] = f.Arg("cells")
		step, left, leg := f.Bytes("stride"), f.Arg("count"), f.Reg()
		f.Line("MUL %v, %v, %v", step, left, leg)
		f.ladder(inCells, leg, f.radix)
		f.ladder(inLine, f.Bytes("leg"), f.legs)
		f.Times(left, func() {
			f.butterfly(width)
			f.Sum(f.base[inCells], f.base[inCells], step)
		})
		return
	}
	end := f.Arg("line_len")
	f.Index(end, f.base[inLine], end)
	if f.leaf {
		f.Until(f.base[inLine], end, func() { f.butterfly(width * f.legs) })
		return
	}
	f.ladder(inLine, f.Bytes("leg"), f.legs)
	left := f.Reg()
	f.Until(f.base[inLine], end, func() {
		f.Reload(f.base[inFactors], "factors")
		f.Reload(left, "count")
		f.Times(left, func() { f.butterfly(width) })
		f.legAt(f.base[inLine], inLine, f.legs-1)
	})
}

// ladder prepares the odd multiples of an area's leg, so that any leg is one addition away.
func (f *neonFrame) ladder(in area, leg arm64.R, legs int) {
	f.scratch[in], f.odd[in] = f.Reg(), []arm64.R{leg}
	for n := 3; n < legs; n += 2 {
		next := f.Reg()
		f.Line("ADD %v<<1, %v, %v", leg, f.odd[in][n/2-1], next)
		f.odd[in] = append(f.odd[in], next)
	}
}

func (f *neonFrame) legAt(to arm64.R, in area, leg int) {
	shift := bits.TrailingZeros(uint(leg))
	f.Line("ADD %v<<%d, %v, %v", f.odd[in][leg>>shift/2], shift, f.base[in], to)
}

// butterfly covers the lanes two at a time, and moves the line on by so many values.
func (f *neonFrame) butterfly(step int) {
	turns, factors := f.Reg(), f.factors
	f.Line("MOVD $%d, %v", lanes/2, turns)
	f.Times(turns, func() {
		f.emit()
		f.Advance(2, f.base[inLine])
		if f.outer {
			f.Advance(2, f.base[inCells])
		}
		if f.laneFactors {
			f.Advance(2, f.base[inFactors])
		}
	})
	f.Advance(step-lanes, f.base[inLine])
	if f.outer {
		f.Line("SUB $%d, %v", 8*lanes, f.base[inCells])
	}
	if f.laneFactors {
		factors -= lanes
	}
	if factors > 0 {
		f.Advance(factors, f.base[inFactors])
	}
}

// address returns a register, and the values from there to a place.
func (f *neonFrame) address(at place) (arm64.R, int) {
	if f.leaf || at.leg == 0 {
		return f.base[at.area], at.offset + width*at.leg
	}
	if f.scratchAt[at.area] != at.leg {
		f.legAt(f.scratch[at.area], at.area, at.leg)
		f.scratchAt[at.area] = at.leg
	}
	return f.scratch[at.area], at.offset
}

// scalar reports whether a value is held in the first lane alone. Such values are only
// ever factors, but for 0, whose load clears the other lane too.
func scalar(n *node) bool { return n.op == constant && n.value != 0 || n.op == load && n.at.broadcast }

func (f *neonFrame) emit() {
	for i := range f.vectors {
		f.vectors[i] = arm64.V(i)
	}
	pair := func(register int) arm64.Block { return arm64.Block{First: f.vectors[register], Width: 2} }
	one := func(register int) arm64.Block { return arm64.Block{First: f.vectors[register], Width: 1} }
	for _, m := range f.moves {
		switch n := m.node; {
		case m.kind == spill:
			f.Store(pair(m.register), arm64.SP, 2+2*m.slot)
		case m.kind == reload:
			f.Load(pair(m.register), arm64.SP, 2+2*m.slot)
		case n.op == constant:
			f.Load(one(m.register), f.table, f.constant(n.value))
		case n.op == load && n.at.broadcast:
			f.Load(one(m.register), f.base[inFactors], n.at.offset)
		case n.op == load:
			base, offset := f.address(n.at)
			f.Load(pair(m.register), base, offset)
		case n.op == store:
			base, offset := f.address(n.at)
			f.Store(pair(m.args[0]), base, offset)
		case len(m.args) == 2:
			f.apply(m, f.vectors[m.register])
		default:
			f.fused(m)
		}
	}
}

// constant returns the place of a value in the table.
func (f *neonFile) constant(v float64) int {
	if !slices.Contains(f.constants, math.Float64bits(v)) {
		f.constants = append(f.constants, math.Float64bits(v))
	}
	return slices.Index(f.constants, math.Float64bits(v))
}

var neonForms = map[opcode]arm64.Op{
	add: arm64.Add, subtract: arm64.Sub, multiply: arm64.Mul,
	mulAdd: arm64.MulAdd, mulSub: arm64.MulAdd, negMulAdd: arm64.MulSub,
}

// apply combines the first two arguments of a move into a register.
func (f *neonFrame) apply(m move, to arm64.V) {
	form, x, y := neonForms[m.node.op], f.vectors[m.args[0]], f.vectors[m.args[1]]
	switch {
	case scalar(m.node.args[0]):
		f.By(form, to, y, x)
	case scalar(m.node.args[1]):
		f.By(form, to, x, y)
	default:
		f.Do(form, to, x, y)
	}
}

// fused can only add to its result. Where that is not the addend itself, it works in the
// spare register, which then changes names with the one that the allocator chose.
func (f *neonFrame) fused(m move) {
	addend := f.vectors[m.args[2]]
	switch {
	case m.node.op == mulSub:
		f.Negate(f.vectors[spare], addend)
	case m.register == m.args[2]:
		f.apply(m, addend)
		return
	default:
		f.Copy(f.vectors[spare], addend)
	}
	f.apply(m, f.vectors[spare])
	f.vectors[spare], f.vectors[m.register] = f.vectors[m.register], f.vectors[spare]
}
