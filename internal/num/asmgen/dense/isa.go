package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is what differs between the instruction sets.
type isa struct {
	name         string
	lanes        int
	stripRows    int // the tile of strip is stripRows × stripVectors registers
	stripVectors int
	dotRows      int    // the tile of dots is dotRows × 4 registers
	maskTable    op.Mem // AVX2: four set lanes, then four clear ones
}

func newAVX2() isa {
	table := b.GLOBL("laneMasks", b.RODATA|b.NOPTR)
	for i := range 8 {
		b.DATA(8*i, op.I64(i/4-1))
	}
	return isa{name: "AVX2", lanes: 4, stripRows: 6, stripVectors: 2, dotRows: 2, maskTable: table}
}

func newAVX512() isa {
	return isa{name: "AVX512", lanes: 8, stripRows: 8, stripVectors: 3, dotRows: 4}
}

func (s isa) wide() bool { return s.lanes == 8 }
func (s isa) bytes() int { return 8 * s.lanes }

func register(i int, size reg.Spec) reg.Register { return reg.Vector.Lookup(reg.Index(i), size) }

// vec returns vector register i. AVX2 keeps its mask in number 15.
func (s isa) vec(i int) reg.Register {
	if s.wide() {
		return register(i, reg.S512)
	}
	return register(i, reg.S256)
}

// vecs returns n registers from number first on.
func (s isa) vecs(first, n int) []reg.Register {
	all := make([]reg.Register, n)
	for i := range all {
		all[i] = s.vec(first + i)
	}
	return all
}

func (s isa) zero(vectors ...reg.Register) {
	for _, v := range vectors {
		b.VXORPD(v, v, v)
	}
}

// setMask makes masked loads and stores touch the first count lanes.
func (s isa) setMask(count reg.Register) {
	r := b.GP64()
	if s.wide() {
		b.MOVQ(op.I32(-1), r)
		b.BZHIQ(count, r, r)
		b.KMOVB(r.As32(), reg.K1)
		return
	}
	b.LEAQ(s.maskTable.Offset(32), r)
	b.NEGQ(count)
	b.VMOVUPD(at(r).Idx(count, 8), reg.Y15)
	b.NEGQ(count)
}

// load reads a vector; if masked, the lanes left out become 0.
func (s isa) load(from op.Mem, to reg.Register, masked bool) {
	switch {
	case !masked:
		b.VMOVUPD(from, to)
	case s.wide():
		b.VMOVUPD_Z(from, reg.K1, to)
	default:
		b.VMASKMOVPD(from, reg.Y15, to)
	}
}

func (s isa) store(from reg.Register, to op.Mem, masked bool) {
	switch {
	case !masked:
		b.VMOVUPD(from, to)
	case s.wide():
		b.VMOVUPD(from, reg.K1, to)
	default:
		b.VMASKMOVPD(from, reg.Y15, to)
	}
}

// underMask runs body, which loads or stores under the mask. AVX2's masked moves are
// slow on some processors, where one load takes a third off the rate of a product.
// So a full mask gets a version without.
func (s isa) underMask(body func(masked bool)) {
	if s.wide() {
		body(true)
		return
	}
	partial, done := newLabel("partial"), newLabel("moved")
	bits := b.GP32()
	b.VMOVMSKPD(reg.Y15, bits)
	b.CMPL(bits, op.U8(15))
	b.JNE(partial.ref())
	body(false)
	b.JMP(done.ref())
	partial.here()
	body(true)
	done.here()
}

// sweep runs step over count values: whole vectors, then a masked remainder.
func (s isa) sweep(count reg.Register, step func(masked bool)) {
	whileAtLeast(count, s.lanes, func() { step(false) })
	unlessZero(count, func() {
		s.setMask(count)
		step(true)
	})
}

// advance moves pointers on by a number of vectors.
func (s isa) advance(vectors int, pointers ...reg.Register) {
	for _, p := range pointers {
		b.ADDQ(op.U32(vectors*s.bytes()), p)
	}
}

// deal takes the 128-bit pieces of x and then y in order, and puts the even
// ones in even and the odd ones in odd. Only odd may be x or y.
func (s isa) deal(x, y, even, odd reg.Register) {
	if s.wide() {
		b.VSHUFF64X2(op.U8(0x88), y, x, even)
		b.VSHUFF64X2(op.U8(0xDD), y, x, odd)
		return
	}
	b.VPERM2F128(op.U8(0x20), y, x, even)
	b.VPERM2F128(op.U8(0x31), y, x, odd)
}

// sumFour leaves the sums of the lanes of v[0] to v[3] in the first four lanes
// of v[0].
func (s isa) sumFour(v []reg.Register, spare reg.Register) {
	for i := 0; i < 4; i += 2 {
		b.VUNPCKLPD(v[i+1], v[i], spare)
		b.VUNPCKHPD(v[i+1], v[i], v[i])
		b.VADDPD(spare, v[i], v[i])
	}
	for pieces := s.lanes / 2; pieces > 1; pieces /= 2 {
		s.deal(v[0], v[2], spare, v[0])
		b.VADDPD(spare, v[0], v[0])
	}
}
