// Command hmatrix writes the AVX2 kernel of internal/num/hmatrix.
package main

//go:generate go run . -out ../../hmatrix/kernels_amd64.s -stubs ../../hmatrix/kernels_amd64.go -pkg hmatrix

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Each half of three registers holds two points, as (x y) (z x) (y z).
func main() {
	b.TEXT("distancesAVX2", b.NOSPLIT, "func(dst []float64, from *[3]float64, to [][3]float64)")
	b.Doc("distancesAVX2 is distancesPlain for a length that is a positive multiple of 4.")
	b.Pragma("noescape")
	dst, left := b.Load(b.Param("dst").Base(), b.GP64()), b.Load(b.Param("dst").Len(), b.GP64())
	from, to := b.Load(b.Param("from"), b.GP64()), b.Load(b.Param("to").Base(), b.GP64())
	origins, squares := [3]reg.VecPhysical{reg.Y0, reg.Y1, reg.Y2}, [3]reg.VecPhysical{reg.Y3, reg.Y4, reg.Y5}
	sum, scratch := reg.Y6, reg.Y7
	for i, origin := range origins {
		b.VBROADCASTSD(op.Mem{Base: from, Disp: 8 * (2 * i % 3)}, origin)
		b.VBROADCASTSD(op.Mem{Base: from, Disp: 8 * ((2*i + 1) % 3)}, scratch)
		b.VUNPCKLPD(scratch, origin, origin)
	}

	b.Label("group")
	for i, square := range squares {
		b.VMOVUPD(op.Mem{Base: to, Disp: 16 * i}, square.AsX())
		b.VINSERTF128(op.U8(1), op.Mem{Base: to, Disp: 48 + 16*i}, square, square)
		b.VSUBPD(origins[i], square, square)
		b.VMULPD(square, square, square)
	}
	const lowHigh, highLow = op.U8(0b1010), op.U8(0b0101)
	b.VSHUFPD(lowHigh, squares[1], squares[0], sum)
	b.VSHUFPD(highLow, squares[2], squares[0], scratch)
	b.VADDPD(scratch, sum, sum)
	b.VSHUFPD(lowHigh, squares[2], squares[1], scratch)
	b.VADDPD(scratch, sum, sum)
	b.VMOVUPD(sum, op.Mem{Base: dst})
	b.ADDQ(op.U8(4*8), dst)
	b.ADDQ(op.U8(4*24), to)
	b.SUBQ(op.U8(4), left)
	b.JG(op.LabelRef("group"))
	b.VZEROUPPER()
	b.RET()
	b.Generate()
}
