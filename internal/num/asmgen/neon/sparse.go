package main

import (
	"fmt"

	"github.com/oed/oed/internal/num/asmgen/arm64"
)

// A sweep is the state of a kernel's pass over the rows of a matrix.
type sweep struct {
	writer
	data, field, fieldStride arm64.R
	index, value, left       arm64.R // the current row's entries that are left
	row                      arm64.R
}

// eachRow writes a kernel that runs body for each row that has entries.
func (w writer) eachRow(name string, width int, body func(s sweep)) {
	const signature = "(rows int, cuts []int, cutStride int, index []int32, value, data []float64, dataStride int, field []float64, fieldStride int)"
	w.Func(fmt.Sprintf("%s%dNEON", name, width), signature, 0, func() {
		s := sweep{w, w.Arg("data"), w.Arg("field"), w.Bytes("fieldStride"), w.Reg(), w.Reg(), w.Reg(), w.Reg()}
		cuts, cutStride, dataStride := w.Arg("cuts"), w.Bytes("cutStride"), w.Bytes("dataStride")
		index, value, first := w.Arg("index"), w.Arg("value"), w.Reg()
		w.Times(w.Arg("rows"), func() {
			w.Line("LDP (%v), (%v, %v)", cuts, first, s.left)
			w.Line("SUB %v, %v", first, s.left)
			w.UnlessZero(s.left, func() {
				w.Line("ADD %v<<2, %v, %v", first, index, s.index)
				w.Index(s.value, value, first)
				body(s)
			})
			w.Sum(cuts, cuts, cutStride)
			w.Sum(s.data, s.data, dataStride)
		})
	})
}

// entries takes the row's entries, several at a time while that many are left. For
// the i-th of them, body gets its value, and s.row points to its row of the field.
func (s sweep) entries(several int, body func(i int, value arm64.V)) {
	s.Sweep(s.left, []int{several, 1}, func(n int) {
		for i := range n {
			value := block(arm64.V(28+i), 1)
			s.Line("MOVW.P 4(%v), %v", s.index, s.row)
			s.Next(value, s.value)
			s.Line("MADD %v, %v, %v, %[3]v", s.fieldStride, s.field, s.row)
			body(i, value.First)
		}
	})
}

// gather keeps several sums a row, so that no multiply-add waits for the last.
func (w writer) gather(width int) {
	w.eachRow("gather", width, func(s sweep) {
		sums, row := arm64.Blocks(0, min(4, 32/width), width), block(16, width)
		w.Load(sums[0], s.data, 0)
		w.Zero(sums[1:]...)
		s.entries(len(sums), func(i int, value arm64.V) {
			w.Load(row, s.row, 0)
			w.EachBy(arm64.MulAdd, sums[i], row, value)
		})
		for _, other := range sums[1:] {
			w.Each(arm64.Add, sums[0], sums[0], other)
		}
		w.Store(sums[0], s.data, 0)
	})
}

func (w writer) scatter(width int) {
	w.eachRow("scatter", width, func(s sweep) {
		data, row := block(0, width), block(16, width)
		w.Load(data, s.data, 0)
		s.entries(2, func(_ int, value arm64.V) {
			w.Load(row, s.row, 0)
			w.EachBy(arm64.MulAdd, row, data, value)
			w.Store(row, s.row, 0)
		})
	})
}

// offset points to at the place from base that the next entry of a list names.
func (w writer) offset(to, base, list arm64.R) {
	w.Line("MOVD.P 8(%v), %v", list, to)
	w.Index(to, base, to)
}

// products writes the kernel for so many rows, which read the shared terms once.
func (w writer) products(rows, width int) {
	const signature = "(n int, dst []float64, dstStride int, a []float64, aStride int, aAt []int, b []float64, bAt []int, add bool)"
	w.Func(fmt.Sprintf("products%dNEON", rows), signature, 0, func() {
		dst, a, aStride, b, add := w.Regs(rows), w.Arg("a"), w.Bytes("aStride"), w.Arg("b"), w.Flag("add")
		aAt, bAt, terms, at := w.Reg(), w.Reg(), w.Reg(), w.Reg()
		w.Rows(dst, w.Arg("dst"), w.Bytes("dstStride"))
		all := arm64.Blocks(0, rows+2, width)
		sums, shared, own := all[:rows], all[rows], all[rows+1]
		w.While(w.Arg("n"), width, func() {
			w.Zero(sums...)
			w.UnlessZero(add, func() {
				for i, sum := range sums {
					w.Load(sum, dst[i], 0)
				}
			})
			w.Reload(aAt, "aAt")
			w.Reload(bAt, "bAt")
			w.Reload(terms, "aAt_len")
			w.Times(terms, func() {
				w.offset(at, b, bAt)
				w.Load(shared, at, 0)
				w.offset(at, a, aAt)
				for i, sum := range sums {
					if i > 0 {
						w.Sum(at, at, aStride)
					}
					w.Load(own, at, 0)
					w.Each(arm64.MulAdd, sum, own, shared)
				}
			})
			for i, sum := range sums {
				w.Store(sum, dst[i], 0)
			}
			w.Advance(width, append(dst, a, b)...)
		})
	})
}

func (w writer) drops(width int) {
	const signature = "(n int, dst []float64, dstStride int, u []float64, at int, shifts []int, w []float64, farAt, nearAt []int)"
	w.Func("dropsNEON", signature, 0, func() {
		dst, stride, u, weights := w.Arg("dst"), w.Bytes("dstStride"), w.Arg("u"), w.Arg("w")
		shifts, farAt, nearAt, sides, row, at := w.Reg(), w.Reg(), w.Reg(), w.Reg(), w.Reg(), w.Reg()
		w.Index(u, u, w.Arg("at"))
		all := arm64.Blocks(0, 4, width)
		here, sum, drop, weight := all[0], all[1], all[2], all[3]
		fetch := func(to arm64.Block, base, list arm64.R) {
			w.offset(at, base, list)
			w.Load(to, at, 0)
		}
		w.While(w.Arg("n"), width, func() {
			w.Reload(shifts, "shifts")
			w.Reload(farAt, "farAt")
			w.Reload(nearAt, "nearAt")
			w.Reload(sides, "shifts_len")
			w.Move(row, dst)
			w.Load(here, u, 0)
			w.Zero(sum)
			w.While(sides, 1, func() {
				fetch(drop, u, shifts)
				w.Each(arm64.Sub, drop, here, drop)
				fetch(weight, weights, nearAt)
				w.Each(arm64.MulAdd, sum, weight, drop)
				fetch(weight, weights, farAt)
				w.Each(arm64.Mul, drop, weight, drop)
				w.Store(drop, row, 0)
				w.Sum(row, row, stride)
			})
			fetch(weight, weights, nearAt)
			w.Each(arm64.MulAdd, sum, weight, here)
			w.Store(sum, row, 0)
			w.Advance(width, dst, u, weights)
		})
	})
}
