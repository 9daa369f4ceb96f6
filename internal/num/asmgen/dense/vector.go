package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stream runs step over the n values behind the pointers, four vectors at a
// time while they last. The step is told which of the four it has.
func (s isa) stream(pointers []reg.Register, step func(i int, masked bool)) {
	n := arg("n")
	whileAtLeast(n, 4*s.lanes, func() {
		for i := range 4 {
			step(i, false)
		}
		s.advance(4, pointers...)
	})
	s.sweep(n, func(masked bool) {
		step(0, masked)
		s.advance(1, pointers...)
	})
}

// nth addresses vector i from a pointer.
func (s isa) nth(base reg.Register, i int) op.Mem { return at(base).Offset(i * s.bytes()) }

func dot(s isa) {
	begin(s, "dot", "func(x, y *float64, n int) float64")
	x, y, sums, u, v := arg("x"), arg("y"), s.vecs(0, 4), s.vec(4), s.vec(5)
	s.zero(sums...)
	s.stream([]reg.Register{x, y}, func(i int, masked bool) {
		s.load(s.nth(x, i), u, masked)
		s.load(s.nth(y, i), v, masked)
		b.VFMADD231PD(u, v, sums[i])
	})
	b.VADDPD(sums[1], sums[0], sums[0])
	b.VADDPD(sums[3], sums[2], sums[2])
	b.VADDPD(sums[2], sums[0], sums[0])
	if s.wide() {
		b.VEXTRACTF64X4(op.U8(1), reg.Z0, reg.Y1)
		b.VADDPD(reg.Y1, reg.Y0, reg.Y0)
	}
	b.VEXTRACTF128(op.U8(1), reg.Y0, reg.X1)
	b.VADDPD(reg.X1, reg.X0, reg.X0)
	b.VUNPCKHPD(reg.X0, reg.X0, reg.X1)
	b.VADDSD(reg.X1, reg.X0, reg.X0)
	b.VZEROUPPER()
	b.Store(reg.X0, b.ReturnIndex(0))
	b.RET()
}

func axpy(s isa) {
	begin(s, "axpy", "func(dst, src *float64, n int, alpha float64)")
	dst, src, alpha, u, v := arg("dst"), arg("src"), s.vec(0), s.vec(1), s.vec(2)
	b.VBROADCASTSD(argAt("alpha"), alpha)
	s.stream([]reg.Register{dst, src}, func(i int, masked bool) {
		s.load(s.nth(src, i), u, masked)
		s.load(s.nth(dst, i), v, masked)
		b.VFMADD231PD(alpha, u, v)
		s.store(v, s.nth(dst, i), masked)
	})
	end()
}

func scale(s isa) {
	begin(s, "scale", "func(v *float64, n int, alpha float64)")
	v, alpha, u := arg("v"), s.vec(0), s.vec(1)
	b.VBROADCASTSD(argAt("alpha"), alpha)
	s.stream([]reg.Register{v}, func(i int, masked bool) {
		s.load(s.nth(v, i), u, masked)
		b.VMULPD(alpha, u, u)
		s.store(u, s.nth(v, i), masked)
	})
	end()
}

// widen takes a multiple of 16 values. Memory sets its pace, so AVX2 serves AVX-512 too.
func widen(s isa) {
	const ahead = 1024 // bytes
	begin(s, "widen", "func(dst *float64, src *float32, n int)")
	dst, src := arg("dst"), arg("src")
	whileAtLeast(arg("n"), 4*s.lanes, func() {
		b.PREFETCHT0(at(src).Offset(ahead))
		for i, v := range s.vecs(0, 4) {
			b.VCVTPS2PD(at(src).Offset(i*s.bytes()/2), v)
			s.store(v, s.nth(dst, i), false)
		}
		s.advance(4, dst)
		s.advance(2, src)
	})
	end()
}
