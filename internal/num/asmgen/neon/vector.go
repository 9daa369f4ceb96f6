package main

import "github.com/oed/oed/internal/num/asmgen/arm64"

// transpose takes eight rows, and at least one pair of columns.
func (w writer) transpose() {
	dst, stride, rows := w.Arg("dst"), w.Bytes("dstRow"), w.Regs(8)
	w.Rows(rows, w.Arg("src"), w.Bytes("srcRow"))
	w.Times(w.Arg("pairs"), func() { w.Turn(dst, stride, rows) })
}

func (w writer) spread() {
	dstRow, srcRow, stride, rows, tile := w.Arg("dst"), w.Arg("src"), w.Bytes("srcRow"), w.Arg("rows"), w.Reg()
	dst, src, left := w.Reg(), w.Reg(), w.Reg()
	w.Line("MOVD $%d, %v", 8*tileCols, tile)
	w.Line("MUL %v, %v", rows, tile)
	w.While(rows, 1, func() {
		w.Move(dst, dstRow)
		w.Move(src, srcRow)
		w.Reload(left, "cols")
		w.Sweep(left, []int{tileCols, 1}, func(width int) {
			w.Next(block(0, width), src)
			w.Store(block(0, width), dst, 0)
			if width == tileCols {
				w.Sum(dst, dst, tile)
			} else {
				w.Advance(width, dst)
			}
		})
		w.Advance(tileCols, dstRow)
		w.Sum(srcRow, srcRow, stride)
	})
}

func (w writer) symmetricRows() {
	const most = 4
	rows, x, y, weights := w.Regs(4), w.Arg("x"), w.Arg("y"), w.Arg("weights")
	w.Rows(rows, w.Arg("a"), w.Bytes("aRow"))
	sums, weight := arm64.Blocks(0, len(rows), most), arm64.Blocks(8, len(rows), 1)
	w.Zero(sums...)
	for i := range rows {
		w.Load(weight[i], weights, i)
	}
	w.Sweep(w.Arg("n"), []int{most, 1}, func(width int) {
		xs, ys, entries := block(12, width), block(14, width), arm64.Blocks(16, len(rows), width)
		w.Next(xs, x)
		w.Load(ys, y, 0)
		for i, row := range rows {
			w.Next(entries[i], row)
			w.Each(arm64.MulAdd, block(sums[i].First, width), entries[i], xs)
			w.EachBy(arm64.MulAdd, ys, entries[i], weight[i].First)
		}
		w.Store(ys, y, 0)
		w.Advance(width, y)
	})
	halves, whole := block(16, 2*len(rows)), block(20, len(rows))
	for i, half := range halves.Regs() {
		w.Do(arm64.Add, half, sums[i].First, sums[i].First+1)
	}
	w.fold(whole, halves)
	w.Store(whole, w.Arg("sums"), 0)
}

// vectorWidths are the pieces in which a vector is taken.
var vectorWidths = []int{16, 4, 1}

func (w writer) dot() {
	x, y := w.Arg("x"), w.Arg("y")
	w.Zero(block(0, vectorWidths[0]))
	w.Sweep(w.Arg("n"), vectorWidths, func(width int) {
		w.Next(block(8, width), x)
		w.Next(block(16, width), y)
		w.Each(arm64.MulAdd, block(0, width), block(8, width), block(16, width))
	})
	for half := vectorWidths[0] / 2; half > 1; half /= 2 {
		w.Each(arm64.Add, block(0, half), block(0, half), block(arm64.V(half/2), half))
	}
	w.Do(arm64.AddPair, 0, 0, 0)
	w.Line("FMOVD F0, %s", w.At("ret"))
}

func (w writer) axpy() {
	const alpha = 31
	dst, src := w.Arg("dst"), w.Arg("src")
	w.Scalar(alpha, "alpha")
	w.Sweep(w.Arg("n"), vectorWidths, func(width int) {
		sums, terms := block(0, width), block(8, width)
		w.Next(terms, src)
		w.Load(sums, dst, 0)
		w.EachBy(arm64.MulAdd, sums, terms, alpha)
		w.Store(sums, dst, 0)
		w.Advance(width, dst)
	})
}

func (w writer) scale() {
	const alpha = 31
	v := w.Arg("v")
	w.Scalar(alpha, "alpha")
	w.Sweep(w.Arg("n"), vectorWidths, func(width int) {
		values := block(0, width)
		w.Load(values, v, 0)
		w.EachBy(arm64.Mul, values, values, alpha)
		w.Store(values, v, 0)
		w.Advance(width, v)
	})
}
