package main

import (
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// transpose turns as many rows as there are lanes, a square at a time.
func transpose(s isa) {
	begin(s, "transpose", "func(dst *float64, dstRow int, src *float64, srcRow, rows, cols int)")
	dst, src, rows, left := arg("dst"), arg("src"), arg("rows"), arg("cols")
	dstStride, srcRows := argBytes("dstRow"), newLadder(argBytes("srcRow"), s.lanes)
	square, spare := s.vecs(0, s.lanes), s.vecs(s.lanes, s.lanes)

	next := newLabel("square")
	next.here()
	s.setMask(atMost(left, s.lanes))
	firstOf(rows, s.lanes, func(i int) { s.load(srcRows.row(src, i), square[i], true) })
	turned := s.turn(square, spare)
	s.setMask(rows)
	s.underMask(func(masked bool) {
		firstOf(left, s.lanes, func(j int) {
			s.store(turned[j], at(dst), masked)
			b.ADDQ(dstStride, dst)
		})
	})
	s.advance(1, src)
	b.SUBQ(op.U8(s.lanes), left)
	b.JG(next.ref())
	end()
}

// firstOf runs body(i) for i below both count, which is positive, and most.
func firstOf(count reg.Register, most int, body func(i int)) {
	done := newLabel("enough")
	for i := range most {
		if i > 0 {
			b.CMPQ(count, op.U8(i))
			b.JLE(done.ref())
		}
		body(i)
	}
	done.here()
}

// turn transposes a square of registers with the help of as many more, and
// returns those that hold the result. Each round sorts the values of two rows
// by one more bit of their column.
func (s isa) turn(square, spare []reg.Register) []reg.Register {
	from, to := slices.Clone(square), slices.Clone(spare)
	for bit := 1; bit < s.lanes; bit *= 2 {
		for i := range s.lanes {
			switch j := i + bit; {
			case i&bit != 0:
			case bit == 1:
				b.VUNPCKLPD(from[j], from[i], to[i])
				b.VUNPCKHPD(from[j], from[i], to[j])
			default:
				s.deal(from[i], from[j], to[i], to[j])
			}
		}
		from, to = to, from
	}
	return from
}
