package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const transposeSignature = "(dst []float64, dstLeg, dstStep int, src []float64, srcLeg, srcStep, count int)"

// A tile addresses 8 rows of 8 values, and steps on to the next such tile.
type tile struct{ top, middle, leg, triple, step reg.GPVirtual }

func newTile(name string) tile {
	t := tile{slice(name), b.GP64(), argumentBytes(name + "Leg"), b.GP64(), argumentBytes(name + "Step")}
	b.LEAQ(op.Mem{Base: t.top, Index: t.leg, Scale: 4}, t.middle)
	b.LEAQ(op.Mem{Base: t.leg, Index: t.leg, Scale: 2}, t.triple)
	return t
}

func (t tile) at(row, column int) op.Mem {
	m := op.Mem{Base: t.top, Disp: 8 * column}
	if row >= 4 {
		m.Base = t.middle
	}
	switch row % 4 {
	case 1, 2:
		m.Index, m.Scale = t.leg, uint8(row%4)
	case 3:
		m.Index, m.Scale = t.triple, 1
	}
	return m
}

func (t tile) advance() {
	b.ADDQ(t.step, t.top)
	b.ADDQ(t.step, t.middle)
}

func writeTranspose(set isa) {
	b.TEXT("transpose"+set.name, b.NOSPLIT, "func"+transposeSignature)
	dst, src, left := newTile("dst"), newTile("src"), argument("count")
	b.Label("tile")
	if set == avx512 {
		transposeWhole(dst, src)
	} else {
		transposeQuarters(dst, src)
	}
	dst.advance()
	src.advance()
	b.DECQ(left)
	b.JNZ(op.LabelRef("tile"))
	b.VZEROUPPER()
	b.RET()
}

// transposeWhole interleaves pairs of rows, then shuffles pairs of values twice.
func transposeWhole(dst, src tile) {
	var rows [lanes]reg.VecVirtual
	for i := range rows {
		rows[i] = b.ZMM()
		b.VMOVUPD(src.at(i, 0), rows[i])
	}
	for gap := 1; gap < lanes; gap *= 2 {
		for i := range rows {
			if i&gap != 0 {
				continue
			}
			low, high := b.ZMM(), b.ZMM()
			if gap == 1 {
				b.VUNPCKLPD(rows[i+gap], rows[i], low)
				b.VUNPCKHPD(rows[i+gap], rows[i], high)
			} else {
				b.VSHUFF64X2(op.U8(0x88), rows[i+gap], rows[i], low)
				b.VSHUFF64X2(op.U8(0xdd), rows[i+gap], rows[i], high)
			}
			rows[i], rows[i+gap] = low, high
		}
	}
	for i, row := range rows {
		b.VMOVUPD(row, dst.at(i, 0))
	}
}

// transposeQuarters makes half of two output rows at a time, from pairs of
// values in four input rows.
func transposeQuarters(dst, src tile) {
	for column := 0; column < lanes; column += 2 {
		for row := 0; row < lanes; row += 4 {
			pairs, out := [2]reg.VecPhysical{reg.Y0, reg.Y1}, reg.Y2
			for i, pair := range pairs {
				b.VMOVUPD(src.at(row+i, column), pair.AsX())
				b.VINSERTF128(op.U8(1), src.at(row+i+2, column), pair, pair)
			}
			b.VUNPCKLPD(pairs[1], pairs[0], out)
			b.VMOVUPD(out, dst.at(column, row))
			b.VUNPCKHPD(pairs[1], pairs[0], out)
			b.VMOVUPD(out, dst.at(column+1, row))
		}
	}
}
