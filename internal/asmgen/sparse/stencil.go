package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
)

// products holds a run of dst in registers while it passes over the terms.
func products(s shape) {
	b.TEXT("products"+s.isa, b.NOSPLIT, "func(dst, a []float64, aAt []int, b []float64, bAt []int, add bool)")
	b.Doc(fmt.Sprintf("products%s is productsPlain in %[1]s instructions.", s.isa))
	b.Pragma("noescape")
	dst, left := op.Mem{Base: base("dst")}, b.Load(b.Param("dst").Len(), b.GP64())
	first, firstAt, second, secondAt := base("a"), base("aAt"), base("b"), base("bAt")
	terms, add := b.Load(b.Param("aAt").Len(), b.GP64()), b.Load(b.Param("add"), b.GP8())

	b.Label("run")
	sums, term := s.zeros(), b.GP64()
	b.XORQ(term, term)
	b.TESTB(add, add)
	b.JZ(op.LabelRef("term"))
	for i, sum := range sums {
		s.move(s.part(dst, i), sum)
	}

	b.Label("term")
	u, v := b.GP64(), b.GP64()
	b.MOVQ(op.Mem{Base: firstAt, Index: term, Scale: 8}, u)
	b.MOVQ(op.Mem{Base: secondAt, Index: term, Scale: 8}, v)
	for i, sum := range sums {
		factor := s.register()
		s.move(s.part(op.Mem{Base: first, Index: u, Scale: 8}, i), factor)
		s.fma(s.part(op.Mem{Base: second, Index: v, Scale: 8}, i), factor, sum)
	}
	b.INCQ(term)
	b.CMPQ(term, terms)
	b.JL(op.LabelRef("term"))

	s.store(sums, dst)
	for _, pointer := range []op.Op{dst.Base, first, second} {
		b.ADDQ(op.U32(8*s.width()), pointer)
	}
	b.SUBQ(op.U8(s.width()), left)
	b.JG(op.LabelRef("run"))
	b.VZEROUPPER()
	b.RET()
}
