package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// products holds a run of each row of dst in registers while it passes over the
// terms, so that the rows share the loads of b.
func products(rows int, s shape) {
	name := fmt.Sprintf("products%d%s", rows, s.isa)
	b.TEXT(name, b.NOSPLIT, "func(n int, dst []float64, dstStride int, a []float64, aStride int, aAt []int, b []float64, bAt []int, add bool)")
	b.Doc(fmt.Sprintf("%s is productsPlain, %d at a time.", name, rows))
	b.Pragma("noescape")
	left, dst, dstStride := b.Load(b.Param("n"), b.GP64()), base("dst"), strideBytes("dstStride")
	own, ownStride, ownAt := base("a"), strideBytes("aStride"), base("aAt")
	shared, sharedAt := base("b"), base("bAt")
	terms := b.Load(b.Param("aAt").Len(), b.GP64())

	b.Label("run")
	sums := make([][]reg.VecVirtual, rows)
	for row := range sums {
		sums[row] = s.zeros()
	}
	add := b.Load(b.Param("add"), b.GP8())
	b.TESTB(add, add)
	b.JZ(op.LabelRef("start"))
	down(rows, op.Mem{Base: dst}, dstStride, func(row int, at op.Mem) {
		for i, sum := range sums[row] {
			s.move(s.part(at, i), sum)
		}
	})

	b.Label("start")
	term, offset := b.GP64(), b.GP64()
	b.XORQ(term, term)
	b.Label("term")
	b.MOVQ(op.Mem{Base: sharedAt, Index: term, Scale: 8}, offset)
	factors := s.load(op.Mem{Base: shared, Index: offset, Scale: 8})
	b.MOVQ(op.Mem{Base: ownAt, Index: term, Scale: 8}, offset)
	down(rows, op.Mem{Base: own, Index: offset, Scale: 8}, ownStride, func(row int, at op.Mem) {
		for i, sum := range sums[row] {
			s.fma(s.part(at, i), factors[i], sum)
		}
	})
	b.INCQ(term)
	b.CMPQ(term, terms)
	b.JL(op.LabelRef("term"))

	down(rows, op.Mem{Base: dst}, dstStride, func(row int, at op.Mem) { s.store(sums[row], at) })
	for _, pointer := range []op.Op{dst, own, shared} {
		b.ADDQ(op.U32(8*s.width()), pointer)
	}
	b.SUBQ(op.U8(s.width()), left)
	b.JG(op.LabelRef("run"))
	b.VZEROUPPER()
	b.RET()
}

// down runs body with the address of each of some rows.
func down(rows int, first op.Mem, stride reg.Register, body func(row int, at op.Mem)) {
	pointer := b.GP64()
	b.LEAQ(first, pointer)
	for row := range rows {
		if row > 0 {
			b.ADDQ(stride, pointer)
		}
		body(row, op.Mem{Base: pointer})
	}
}

// drops also prefetches the values of u that a call for the next cells will read.
func drops(s shape) {
	b.TEXT("drops"+s.isa, b.NOSPLIT, "func(n int, dst []float64, dstStride int, u []float64, at int, shifts []int, w []float64, farAt, nearAt []int)")
	b.Doc(fmt.Sprintf("drops%s is dropsPlain in %[1]s instructions.", s.isa))
	b.Pragma("noescape")
	left, dst, dstStride := b.Load(b.Param("n"), b.GP64()), base("dst"), strideBytes("dstStride")
	u, w, shifts, farAt, nearAt := base("u"), base("w"), base("shifts"), base("farAt"), base("nearAt")
	b.ADDQ(strideBytes("at"), u)
	sides, ahead := b.Load(b.Param("shifts").Len(), b.GP64()), strideBytes("n")

	b.Label("run")
	here, sums := s.load(op.Mem{Base: u}), s.zeros()
	side, row, offset := b.GP64(), b.GP64(), b.GP64()
	b.XORQ(side, side)
	b.MOVQ(dst, row)
	weight := op.Mem{Base: w, Index: offset, Scale: 8}

	b.Label("side")
	b.MOVQ(op.Mem{Base: shifts, Index: side, Scale: 8}, offset)
	drop := make([]reg.VecVirtual, s.count)
	for i := range drop {
		drop[i] = s.register()
		b.VSUBPD(s.part(op.Mem{Base: u, Index: offset, Scale: 8}, i), here[i], drop[i])
	}
	b.LEAQ(op.Mem{Base: ahead, Index: offset, Scale: 8}, offset)
	for line := 0; line < s.width(); line += 8 {
		b.PREFETCHT1(op.Mem{Base: u, Index: offset, Scale: 1, Disp: 8 * line})
	}
	b.MOVQ(op.Mem{Base: nearAt, Index: side, Scale: 8}, offset)
	for i, sum := range sums {
		s.fma(s.part(weight, i), drop[i], sum)
	}
	b.MOVQ(op.Mem{Base: farAt, Index: side, Scale: 8}, offset)
	for i, d := range drop {
		b.VMULPD(s.part(weight, i), d, d)
	}
	s.store(drop, op.Mem{Base: row})
	b.ADDQ(dstStride, row)
	b.INCQ(side)
	b.CMPQ(side, sides)
	b.JL(op.LabelRef("side"))

	b.MOVQ(op.Mem{Base: nearAt, Index: side, Scale: 8}, offset)
	for i, sum := range sums {
		s.fma(s.part(weight, i), here[i], sum)
	}
	s.store(sums, op.Mem{Base: row})
	for _, pointer := range []op.Op{dst, u, w} {
		b.ADDQ(op.U32(8*s.width()), pointer)
	}
	b.SUBQ(op.U8(s.width()), left)
	b.JG(op.LabelRef("run"))
	b.VZEROUPPER()
	b.RET()
}
