// Command sparse writes the AVX2 and AVX-512 kernels of internal/num/sparse. Their
// plain Go twins in that package state what they compute.
package main

//go:generate go run . -out ../../sparse/kernels_amd64.s -stubs ../../sparse/kernels_amd64.go -pkg sparse

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector is a kind of register, with the instructions that suit it.
type vector struct {
	isa             string
	lanes           int
	register        func() reg.VecVirtual
	move, broadcast func(from, to op.Op)
	fma, add        func(...op.Op)
}

func packed(isa string, lanes int, register func() reg.VecVirtual) vector {
	return vector{
		isa, lanes, register,
		func(from, to op.Op) { b.VMOVUPD(from, to) },
		func(from, to op.Op) { b.VBROADCASTSD(from, to) },
		b.VFMADD231PD, b.VADDPD,
	}
}

func main() {
	zmm, ymm, xmm := packed("AVX512", 8, b.ZMM), packed("AVX2", 4, b.YMM), packed("AVX2", 2, b.XMM)
	xmm.broadcast = func(from, to op.Op) { b.VMOVDDUP(from, to) }
	one := func(from, to op.Op) { b.VMOVSD(from, to) }
	scalar := vector{"AVX2", 1, b.XMM, one, one, b.VFMADD231SD, b.VADDSD}

	for _, s := range []shape{{zmm, 2}, {zmm, 1}, {ymm, 4}, {ymm, 2}, {ymm, 1}, {xmm, 1}, {scalar, 1}} {
		gather(s)
		scatter(s)
	}
	products(4, shape{zmm, 4})
	products(1, shape{zmm, 8})
	products(4, shape{ymm, 2})
	products(1, shape{ymm, 4})
	drops(shape{zmm, 4})
	drops(shape{ymm, 4})
	b.Generate()
}

// A shape is some consecutive values, held in several registers of one kind.
type shape struct {
	vector
	count int
}

func (s shape) width() int { return s.count * s.lanes }

// part returns where the values of register i lie.
func (s shape) part(at op.Mem, i int) op.Mem { return at.Offset(8 * s.lanes * i) }

func (s shape) zeros() []reg.VecVirtual {
	all := make([]reg.VecVirtual, s.count)
	for i := range all {
		all[i] = s.register()
		b.VXORPD(all[i], all[i], all[i])
	}
	return all
}

func (s shape) load(at op.Mem) []reg.VecVirtual {
	all := make([]reg.VecVirtual, s.count)
	for i := range all {
		all[i] = s.register()
		s.move(s.part(at, i), all[i])
	}
	return all
}

func (s shape) store(all []reg.VecVirtual, at op.Mem) {
	for i, r := range all {
		s.move(r, s.part(at, i))
	}
}

// base loads the address of a slice argument.
func base(name string) reg.Register { return b.Load(b.Param(name).Base(), b.GP64()) }

// strideBytes loads an argument that counts 8-byte values, as bytes.
func strideBytes(name string) reg.Register {
	r := b.Load(b.Param(name), b.GP64())
	b.SHLQ(op.U8(3), r)
	return r
}
