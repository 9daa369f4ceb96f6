package main

import (
	"strings"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set, at one precision.
type isa struct {
	name      string
	registers int
	bytes     int // in a register
	spec      reg.Spec
	*precision
}

var (
	avx2   = isa{"AVX2", 16, 32, reg.S256, &double}
	avx512 = isa{"AVX512", 32, 64, reg.S512, &double}
)

func (s isa) register(i int) reg.Physical { return reg.Vector.Lookup(reg.Index(i), s.spec) }

// The byte offsets of the fields of a prefetch cursor.
const (
	aheadAddress = 8 * iota
	aheadPair
	aheadStep
	aheadLeft
	aheadBurst
)

// A frame holds the general registers of a kernel.
type frame struct {
	kernel
	set         isa
	base, leg   [3]reg.GPVirtual // by area: the current butterfly, and the bytes between legs
	scratch     reg.GPVirtual
	scratchLeg  place // whose offset scratch holds; leg 0 for none
	spillArea   reg.GPVirtual
	ahead, step reg.GPVirtual
}

func argument(name string) reg.GPVirtual {
	r := b.GP64()
	b.Load(b.Param(name), r)
	return r
}

func slice(name string) reg.GPVirtual {
	r := b.GP64()
	b.Load(b.Param(name).Base(), r)
	return r
}

// argumentBytes loads an argument that counts values, as bytes.
func argumentBytes(name string) reg.GPVirtual {
	r := argument(name)
	b.SHLQ(op.U8(3), r)
	return r
}

func writeAssembly(set isa, k kernel) {
	// To avo, which does not know the package's types, any pointer will do.
	b.TEXT(k.name(set.name), 0, "func"+strings.Replace(signature, "*cursor", "*int", 1))
	f := &frame{kernel: k, set: set, scratch: b.GP64(), spillArea: b.GP64(), ahead: argument("ahead")}
	moves, slots := allocate(k.nodes, set.registers)
	if slots > 0 {
		b.LEAQ(b.AllocLocal((slots+1)*set.bytes).Offset(set.bytes-1), f.spillArea)
		b.ANDQ(op.I32(-set.bytes), f.spillArea)
	}
	f.base[inLine] = slice("line")
	switch {
	case k.outer:
		f.outerLoop(moves)
	case k.leaf:
		f.leafLoop(moves)
	default:
		f.innerLoop(moves)
	}
	b.VZEROUPPER()
	b.RET()
}

func (f *frame) outerLoop(moves []move) {
	f.base[inCells], f.step = slice("cells"), argumentBytes("stride")
	f.leg[inCells] = argument("count")
	b.IMULQ(f.step, f.leg[inCells])
	f.leg[inLine] = argumentBytes("leg")
	f.block(moves)
}

func (f *frame) innerLoop(moves []move) {
	end := f.lineEnd()
	f.leg[inLine] = argumentBytes("leg")
	b.Label("block")
	f.block(moves)
	b.IMUL3Q(op.U32(f.legs-1), f.leg[inLine], f.scratch)
	b.ADDQ(f.scratch, f.base[inLine])
	b.CMPQ(f.base[inLine], end)
	b.JB(op.LabelRef("block"))
}

func (f *frame) leafLoop(moves []move) {
	end := f.lineEnd()
	f.base[inFactors] = slice("factors")
	b.Label("butterfly")
	f.butterfly(moves)
	b.ADDQ(op.U32(8*width*f.legs), f.base[inLine])
	b.CMPQ(f.base[inLine], end)
	b.JB(op.LabelRef("butterfly"))
}

func (f *frame) lineEnd() reg.GPVirtual {
	end := b.GP64()
	b.Load(b.Param("line").Len(), end)
	b.LEAQ(op.Mem{Base: f.base[inLine], Index: end, Scale: 8}, end)
	return end
}

// block runs count butterflies, from the start of the factors.
func (f *frame) block(moves []move) {
	f.base[inFactors] = slice("factors")
	left := argument("count")
	b.Label("butterfly")
	f.butterfly(moves)
	b.ADDQ(op.U32(8*width), f.base[inLine])
	if f.outer {
		b.ADDQ(f.step, f.base[inCells])
	}
	b.DECQ(left)
	b.JNZ(op.LabelRef("butterfly"))
}

// butterfly covers all lanes, in two turns where a register holds half of them.
func (f *frame) butterfly(moves []move) {
	f.prefetch()
	if turns := 8 * lanes / f.set.bytes; turns > 1 {
		left := b.GP32()
		b.MOVL(op.U32(turns), left)
		b.Label("lanes")
		f.emit(moves)
		f.shiftLanes(f.set.bytes)
		b.DECL(left)
		b.JNZ(op.LabelRef("lanes"))
		f.shiftLanes(-8 * lanes)
	} else {
		f.emit(moves)
	}
	if f.factors > 0 {
		b.ADDQ(op.U32(8*f.factors), f.base[inFactors])
	}
}

func (f *frame) shiftLanes(bytes int) {
	b.ADDQ(op.I32(bytes), f.base[inLine])
	if f.outer {
		b.ADDQ(op.I32(bytes), f.base[inCells])
	}
	if f.laneFactors {
		b.ADDQ(op.I32(bytes), f.base[inFactors])
	}
}

// prefetch moves the cursor on by one burst, unless it has reached its end.
func (f *frame) prefetch() {
	field := func(offset int) op.Mem { return op.Mem{Base: f.ahead, Disp: offset} }
	burst, pair := b.GP64(), b.GP64()
	b.CMPQ(field(aheadLeft), op.I8(0))
	b.JLE(op.LabelRef("compute"))
	b.MOVQ(field(aheadBurst), burst)
	b.SUBQ(burst, field(aheadLeft))
	b.MOVQ(field(aheadAddress), f.scratch)
	b.MOVQ(field(aheadPair), pair)
	b.Label("prefetch")
	b.PREFETCHT1(op.Mem{Base: f.scratch})
	b.PREFETCHT1(op.Mem{Base: f.scratch, Index: pair, Scale: 1})
	b.ADDQ(field(aheadStep), f.scratch)
	b.DECQ(burst)
	b.JNZ(op.LabelRef("prefetch"))
	b.MOVQ(f.scratch, field(aheadAddress))
	b.Label("compute")
}

func (f *frame) address(at place) op.Mem {
	m := op.Mem{Base: f.base[at.area], Disp: 8 * at.offset}
	switch leg := (place{area: at.area, leg: at.leg}); {
	case f.leaf || at.leg == 0:
		m.Disp += 8 * width * at.leg
	case at.leg <= 8 && at.leg&(at.leg-1) == 0:
		m.Index, m.Scale = f.leg[at.area], uint8(at.leg)
	default:
		if f.scratchLeg != leg {
			b.IMUL3Q(op.U8(at.leg), f.leg[at.area], f.scratch)
			f.scratchLeg = leg
		}
		m.Index, m.Scale = f.scratch, 1
	}
	return m
}

func (f *frame) emit(moves []move) {
	for _, m := range moves {
		r, slot := f.set.register(m.register), op.Mem{Base: f.spillArea, Disp: m.slot * f.set.bytes}
		switch n := m.node; {
		case m.kind == spill:
			b.VMOVAPD(r, slot)
		case m.kind == reload:
			b.VMOVAPD(slot, r)
		case n.op == constant:
			f.set.broadcast(constantData(f.set.constant(n.value)), r)
		case n.op == load && n.at.broadcast:
			f.set.broadcast(f.address(n.at), r)
		case n.op == load:
			b.VMOVUPD(f.address(n.at), r)
		case n.op == store:
			b.VMOVUPD(f.set.register(m.args[0]), f.address(n.at))
		case len(m.args) == 2:
			f.set.binary[n.op](f.set.register(m.args[1]), f.set.register(m.args[0]), r)
		default:
			f.fused(m)
		}
	}
}

func (f *frame) fused(m move) {
	forms, r := f.set.fused[m.node.op], f.set.register(m.register)
	x, y, addend := f.set.register(m.args[0]), f.set.register(m.args[1]), f.set.register(m.args[2])
	switch m.register {
	case m.args[2]:
		forms[1](y, x, r)
	case m.args[0]:
		forms[0](addend, y, r)
	case m.args[1]:
		forms[0](addend, x, r)
	default:
		b.VMOVAPD(addend, r)
		forms[1](y, x, r)
	}
}
