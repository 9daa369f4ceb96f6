package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A sweep is the state of a kernel's pass over the rows of a matrix.
type sweep struct {
	shape
	index, value, field, fieldStride reg.Register
	data                             op.Mem        // the current row's
	next, end                        reg.GPVirtual // its entries that are left
}

// eachRow writes a kernel that runs body for each row that has entries.
func eachRow(name string, s shape, body func(w sweep)) {
	name = fmt.Sprintf("%s%d%s", name, s.width(), s.isa)
	b.TEXT(name, b.NOSPLIT, "func(rows int, cuts []int, cutStride int, index []int32, value, data []float64, "+
		"dataStride int, field []float64, fieldStride int)")
	b.Doc(fmt.Sprintf("%s is a kernel for blocks of width %d.", name, s.width()))
	b.Pragma("noescape")
	rows, cuts := b.Load(b.Param("rows"), b.GP64()), base("cuts")
	cutStride, dataStride := strideBytes("cutStride"), strideBytes("dataStride")
	w := sweep{s, base("index"), base("value"), base("field"), strideBytes("fieldStride"),
		op.Mem{Base: base("data")}, b.GP64(), b.GP64()}

	b.Label("row")
	w.prefetch(rows, cuts, cutStride)
	b.MOVQ(op.Mem{Base: cuts}, w.next)
	b.MOVQ(op.Mem{Base: cuts, Disp: 8}, w.end)
	b.CMPQ(w.next, w.end)
	b.JGE(op.LabelRef("advance"))
	body(w)
	b.Label("advance")
	b.ADDQ(cutStride, cuts)
	b.ADDQ(dataStride, w.data.Base)
	b.DECQ(rows)
	b.JG(op.LabelRef("row"))
	b.VZEROUPPER()
	b.RET()
}

// prefetch asks for the entries of a later row. One band of a row is too short for
// the processor to notice the stream by itself.
func (w sweep) prefetch(rowsLeft, cuts, cutStride reg.Register) {
	const ahead, line = 4, 8 // rows, and values
	b.CMPQ(rowsLeft, op.U8(ahead))
	b.JLE(op.LabelRef("fetched"))
	b.MOVQ(op.Mem{Base: cuts, Index: cutStride, Scale: ahead}, w.next)
	b.MOVQ(op.Mem{Base: cuts, Index: cutStride, Scale: ahead, Disp: 8}, w.end)
	b.Label("fetch")
	b.PREFETCHT0(op.Mem{Base: w.index, Index: w.next, Scale: 4})
	b.PREFETCHT0(op.Mem{Base: w.value, Index: w.next, Scale: 8})
	b.PREFETCHT0(op.Mem{Base: w.value, Index: w.next, Scale: 8, Disp: 8 * line})
	b.ADDQ(op.U8(2*line), w.next)
	b.CMPQ(w.next, w.end)
	b.JL(op.LabelRef("fetch"))
	b.Label("fetched")
}

// entries writes a loop that takes n entries at a time, while that many are left.
// For the i-th of them, body gets its value in every lane, and its row of the field.
func (w sweep) entries(n int, body func(i int, value reg.VecVirtual, row op.Mem)) {
	loop, done := fmt.Sprintf("by%d", n), fmt.Sprintf("by%ddone", n)
	b.Label(loop)
	last := b.GP64()
	b.LEAQ(op.Mem{Base: w.next, Disp: n}, last)
	b.CMPQ(last, w.end)
	b.JG(op.LabelRef(done))
	for i := range n {
		row, value := b.GP64(), w.register()
		b.MOVLQSX(op.Mem{Base: w.index, Index: w.next, Scale: 4, Disp: 4 * i}, row)
		b.IMULQ(w.fieldStride, row)
		w.broadcast(op.Mem{Base: w.value, Index: w.next, Scale: 8, Disp: 8 * i}, value)
		body(i, value, op.Mem{Base: w.field, Index: row, Scale: 1})
	}
	b.ADDQ(op.U8(n), w.next)
	b.JMP(op.LabelRef(loop))
	b.Label(done)
}

// gather keeps several sums a row, so that no multiply-add waits for the last.
func gather(s shape) {
	eachRow("gather", s, func(w sweep) {
		sums := [][]reg.VecVirtual{s.load(w.data)}
		for len(sums) < min(4, 8/s.count) {
			sums = append(sums, s.zeros())
		}
		accumulate := func(i int, value reg.VecVirtual, row op.Mem) {
			for part, sum := range sums[i] {
				s.fma(s.part(row, part), value, sum)
			}
		}
		w.entries(len(sums), accumulate)
		w.entries(1, accumulate)
		for _, other := range sums[1:] {
			for part, sum := range sums[0] {
				s.add(other[part], sum, sum)
			}
		}
		s.store(sums[0], w.data)
	})
}

func scatter(s shape) {
	eachRow("scatter", s, func(w sweep) {
		data := s.load(w.data)
		spread := func(_ int, value reg.VecVirtual, row op.Mem) {
			sums := s.load(row)
			for part, sum := range sums {
				s.fma(data[part], value, sum)
			}
			s.store(sums, row)
		}
		w.entries(2, spread)
		w.entries(1, spread)
	})
}
