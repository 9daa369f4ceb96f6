package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A precision is the arithmetic of a kernel. Addresses do not depend on it: two
// single-precision lanes lie where a double one would.
type precision struct {
	constant  func(float64) op.Constant
	broadcast func(...op.Op)
	binary    map[opcode]func(...op.Op)
	// fused holds the instruction that overwrites a factor and the one that overwrites the addend.
	fused map[opcode][2]func(...op.Op)
}

var double = precision{
	constant:  func(v float64) op.Constant { return op.F64(v) },
	broadcast: b.VBROADCASTSD,
	binary:    map[opcode]func(...op.Op){add: b.VADDPD, subtract: b.VSUBPD, multiply: b.VMULPD},
	fused: map[opcode][2]func(...op.Op){
		mulAdd:    {b.VFMADD213PD, b.VFMADD231PD},
		mulSub:    {b.VFMSUB213PD, b.VFMSUB231PD},
		negMulAdd: {b.VFNMADD213PD, b.VFNMADD231PD},
	},
}

var single = precision{
	constant:  func(v float64) op.Constant { return op.F32(v) },
	broadcast: b.VBROADCASTSS,
	binary:    map[opcode]func(...op.Op){add: b.VADDPS, subtract: b.VSUBPS, multiply: b.VMULPS},
	fused: map[opcode][2]func(...op.Op){
		mulAdd:    {b.VFMADD213PS, b.VFMADD231PS},
		mulSub:    {b.VFMSUB213PS, b.VFMSUB231PS},
		negMulAdd: {b.VFNMADD213PS, b.VFNMADD231PS},
	},
}

func (s isa) inSingle() isa {
	s.name, s.precision = s.name+"Single", &single
	return s
}

var constants = map[op.Constant]op.Mem{}

func constantData(v op.Constant) op.Mem {
	if _, ok := constants[v]; !ok {
		constants[v] = b.ConstData(fmt.Sprint("constant", len(constants)), v)
	}
	return constants[v]
}

const (
	roundSignature = "(singles, doubles []float64, stride, count int, peaks *[16]float32)"
	widenSignature = "(singles, doubles []float64, stride, count int, scale float64)"
)

// eachCell writes a loop over cells of 16 values in both precisions. Memory sets its
// pace, so AVX2 serves AVX-512 too.
func eachCell(body func(singles, doubles op.Mem)) {
	singles, doubles, stride, left := slice("singles"), slice("doubles"), argumentBytes("stride"), argument("count")
	b.Label("cell")
	body(op.Mem{Base: singles}, op.Mem{Base: doubles})
	b.ADDQ(op.U8(8*lanes), singles)
	b.ADDQ(stride, doubles)
	b.DECQ(left)
	b.JNZ(op.LabelRef("cell"))
}

func writeRound() {
	b.TEXT("roundAVX2", b.NOSPLIT, "func"+roundSignature)
	stored, peaks := op.Mem{Base: argument("peaks")}, [2]reg.VecVirtual{b.YMM(), b.YMM()}
	for half, peak := range peaks {
		b.VMOVUPS(stored.Offset(32*half), peak)
	}
	eachCell(func(singles, doubles op.Mem) {
		for half, peak := range peaks {
			values, upper := b.YMM(), b.XMM()
			b.VCVTPD2PSY(doubles.Offset(64*half), values.AsX())
			b.VCVTPD2PSY(doubles.Offset(64*half+32), upper)
			b.VINSERTF128(op.U8(1), upper, values, values)
			b.VMOVUPS(values, singles.Offset(32*half))
			b.VMULPS(values, values, values)
			b.VMAXPS(peak, values, peak)
		}
	})
	for half, peak := range peaks {
		b.VMOVUPS(peak, stored.Offset(32*half))
	}
	b.VZEROUPPER()
	b.RET()
}

func writeWiden() {
	b.TEXT("widenAVX2", b.NOSPLIT, "func"+widenSignature)
	scale := b.YMM()
	b.VBROADCASTSD(b.Load(b.Param("scale"), b.XMM()), scale)
	eachCell(func(singles, doubles op.Mem) {
		for quarter := range 4 {
			values := b.YMM()
			b.VCVTPS2PD(singles.Offset(16*quarter), values)
			b.VMULPD(scale, values, values)
			b.VMOVUPD(values, doubles.Offset(32*quarter))
		}
	})
	b.VZEROUPPER()
	b.RET()
}
