// Command piecewise writes the AVX2 kernel of internal/num/piecewise. It is bound by
// its loads, so AVX-512 would add nothing.
package main

//go:generate go run . -out ../../piecewise/kernels_amd64.s -stubs ../../piecewise/kernels_amd64.go -pkg piecewise

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a table.
const (
	mantissaBits = 52
	pieceBits    = 5
	octaves      = 1 << 11
	terms        = 8
)

func main() {
	b.TEXT("mapAVX2", b.NOSPLIT, "func(values []float64, octaves *byte) int")
	b.Doc("mapAVX2 is Table.Map on whole groups of 4 values. It stops at the first",
		"group that needs an octave not yet fitted, and returns the values done.")
	b.Pragma("noescape")
	values, table := b.Load(b.Param("values").Base(), b.GP64()), b.Load(b.Param("octaves"), b.GP64())
	end, done := b.Load(b.Param("values").Len(), b.GP64()), b.GP64()
	b.ANDQ(op.I8(-4), end)
	b.XORQ(done, done)
	one, middle := reg.Y14, reg.Y15
	b.VBROADCASTSD(b.ConstData("one", op.F64(1)), one)
	b.VBROADCASTSD(b.ConstData("middle", op.F64(1.5)), middle)

	b.Label("group")
	b.CMPQ(done, end)
	b.JGE(op.LabelRef("stop"))
	group := op.Mem{Base: values, Index: done, Scale: 8}
	var pieces [4]reg.Register
	for i := range pieces {
		pieces[i] = piece(group.Offset(8*i), table)
	}
	// The bits below those of the piece become the mantissa of a number in [1, 2).
	place := reg.Y0
	b.VMOVUPD(group, place)
	b.VPSLLQ(op.U8(64-mantissaBits+pieceBits), place, place)
	b.VPSRLQ(op.U8(64-mantissaBits), place, place)
	b.VORPD(one, place, place)
	b.VSUBPD(middle, place, place)
	b.VMOVUPD(horner(pieces, place), group)
	b.ADDQ(op.U8(4), done)
	b.JMP(op.LabelRef("group"))

	b.Label("stop")
	b.Store(done, b.ReturnIndex(0))
	b.VZEROUPPER()
	b.RET()
	b.Generate()
}

// piece returns the address of the coefficients for a value.
func piece(value op.Mem, table reg.Register) reg.Register {
	offset, octave := b.GP64(), b.GP64()
	b.MOVQ(value, offset)
	b.MOVQ(offset, octave)
	b.SHRQ(op.U8(mantissaBits), octave)
	b.ANDQ(op.U32(octaves-1), octave)
	b.MOVQ(op.Mem{Base: table, Index: octave, Scale: 8}, octave)
	b.TESTQ(octave, octave)
	b.JZ(op.LabelRef("stop"))
	b.SHRQ(op.U8(mantissaBits-pieceBits-6), offset)
	b.ANDQ(op.U32((1<<pieceBits-1)*8*terms), offset)
	b.ADDQ(offset, octave)
	return octave
}

// horner evaluates four polynomials, transposing their coefficients in pairs.
func horner(pieces [4]reg.Register, place reg.Register) reg.Register {
	sum, coefficient, pairs := reg.Y1, reg.Y2, [2]reg.VecPhysical{reg.Y3, reg.Y4}
	for term := terms - 2; term >= 0; term -= 2 {
		for i, pair := range pairs {
			b.VMOVUPD(op.Mem{Base: pieces[i], Disp: 8 * term}, pair.AsX())
			b.VINSERTF128(op.U8(1), op.Mem{Base: pieces[i+2], Disp: 8 * term}, pair, pair)
		}
		if term == terms-2 {
			b.VUNPCKHPD(pairs[1], pairs[0], sum)
		} else {
			b.VUNPCKHPD(pairs[1], pairs[0], coefficient)
			b.VFMADD213PD(coefficient, place, sum)
		}
		b.VUNPCKLPD(pairs[1], pairs[0], coefficient)
		b.VFMADD213PD(coefficient, place, sum)
	}
	return sum
}
