package main

import "github.com/oed/oed/internal/num/asmgen/arm64"

// The shapes of the kernels, as in the kernelSets of package dense. A tile of strip
// takes 24 registers, a row of b four, and the entries of a the other four.
const (
	stripRows = 6
	tileCols  = 8
	dotRows   = 4
	dotCols   = 4
)

// A result is where a tile of sums goes. Its methods use the registers from 24 on.
type result struct {
	writer
	c, stride, cursor arm64.R
	betaBits          arm64.R // 0 if beta is ±0
}

func (w writer) result() result {
	r := result{w, w.Arg("c"), w.Bytes("cRow"), w.Reg(), w.Arg("beta")}
	w.Line("LSL $1, %v", r.betaBits)
	return r
}

// combine sets sums to alpha·sums + beta·c, and does not read c if beta is 0.
func (r result) combine(sums []arm64.Block) {
	const factor = 28
	r.Scalar(factor, "alpha")
	for _, sum := range sums {
		r.EachBy(arm64.Mul, sum, sum, factor)
	}
	r.UnlessZero(r.betaBits, func() {
		r.Scalar(factor, "beta")
		r.overRows(sums, func(sum arm64.Block, row arm64.R) {
			old := block(24, sum.Width)
			r.Load(old, row, 0)
			r.EachBy(arm64.MulAdd, sum, old, factor)
		})
	})
}

// store writes the tile, and moves c on to the next.
func (r result) store(sums []arm64.Block) {
	r.overRows(sums, func(sum arm64.Block, row arm64.R) { r.Store(sum, row, 0) })
	r.Advance(sums[0].Width, r.c)
}

func (r result) overRows(sums []arm64.Block, visit func(sum arm64.Block, row arm64.R)) {
	row := r.c
	for i, sum := range sums {
		if i > 0 {
			r.Sum(r.cursor, row, r.stride)
			row = r.cursor
		}
		visit(sum, row)
	}
}

// A stripKernel walks along a few rows of c, a tile of registers at a time.
type stripKernel struct {
	result
	a            []arm64.R // the start of each row
	aCol, column arm64.R   // column is the offset of the current one
	b, bRow, row arm64.R   // row is the current one of the tile at b
	terms, solve arm64.R
}

// strip has no masks: it takes what is left of the last tile in pieces of 4, 2 and 1.
func (w writer) strip() {
	k := stripKernel{w.result(), w.Regs(stripRows), w.Bytes("aCol"), w.Reg(), w.Arg("b"), w.Bytes("bRow"), w.Reg(), w.Reg(), w.Flag("solve")}
	w.Rows(k.a, w.Arg("a"), w.Bytes("aRow"))
	left, bTile := w.Arg("cols"), w.Bytes("bTile")
	w.Choose(w.Arg("rows"), stripRows, func(rows int) {
		w.Sweep(left, []int{tileCols, 4, 2, 1}, func(width int) {
			sums := arm64.Blocks(0, rows, width)
			k.accumulate(sums)
			k.combine(sums)
			w.UnlessZero(k.solve, func() { k.substitute(sums) })
			k.store(sums)
			if width == tileCols {
				w.Sum(k.b, k.b, bTile)
			} else {
				w.Advance(width, k.b)
			}
		})
	})
}

// entry loads row i of the current column of a.
func (k stripKernel) entry(i int) arm64.V {
	v := arm64.V(28 + i%4)
	k.Line("FMOVD (%v)(%v), F%d", k.a[i], k.column, v)
	return v
}

func (k stripKernel) accumulate(sums []arm64.Block) {
	k.Zero(sums...)
	k.Line("MOVD ZR, %v", k.column)
	k.Move(k.row, k.b)
	k.Reload(k.terms, "depth")
	k.While(k.terms, 1, func() {
		row := block(24, sums[0].Width)
		k.Load(row, k.row, 0)
		for i, sum := range sums {
			k.EachBy(arm64.MulAdd, sum, row, k.entry(i))
		}
		k.Sum(k.column, k.column, k.aCol)
		k.Sum(k.row, k.row, k.bRow)
	})
}

// substitute solves with the lower triangle that starts at the current column.
func (k stripKernel) substitute(sums []arm64.Block) {
	const one, inverse = 24, 25
	k.Line("FMOVD $(1.0), F%d", one)
	for i, solved := range sums {
		k.Line("FDIVD F%d, F%d, F%d", k.entry(i), one, inverse)
		k.EachBy(arm64.Mul, solved, solved, inverse)
		for below := i + 1; below < len(sums); below++ {
			k.EachBy(arm64.MulSub, sums[below], solved, k.entry(below))
		}
		k.Sum(k.column, k.column, k.aCol)
	}
}

// dots keeps a register for each entry of a tile, with the even terms in one lane
// and the odd ones in the other.
func (w writer) dots() {
	c, a, aRow, b, bCol := w.result(), w.Arg("a"), w.Bytes("aRow"), w.Arg("b"), w.Bytes("bCol")
	aRows, bCols, left, terms := w.Regs(dotRows), w.Regs(dotCols), w.Arg("cols"), w.Reg()
	w.Choose(w.Arg("rows"), dotRows, func(rows int) {
		w.Sweep(left, []int{dotCols, 2, 1}, func(cols int) {
			halves, sums := arm64.Blocks(0, rows, 2*cols), arm64.Blocks(16, rows, cols)
			w.Zero(halves...)
			w.Rows(aRows[:rows], a, aRow)
			w.Rows(bCols[:cols], b, bCol)
			w.Sum(b, bCols[cols-1], bCol)
			w.Reload(terms, "depth")
			w.Sweep(terms, []int{2, 1}, func(width int) { w.dotTerms(halves, aRows, bCols[:cols], width) })
			for i, sum := range sums {
				w.fold(sum, halves[i])
			}
			c.combine(sums)
			c.store(sums)
		})
	})
}

// dotTerms adds one or two terms to each sum.
func (w writer) dotTerms(halves []arm64.Block, aRows, bCols []arm64.R, width int) {
	const x, y arm64.V = 16, 20
	for j, column := range bCols {
		w.Next(block(y+arm64.V(j), width), column)
	}
	for i, row := range halves {
		w.Next(block(x+arm64.V(i), width), aRows[i])
		for j, sum := range row.Regs() {
			w.Do(arm64.MulAdd, sum, x+arm64.V(i), y+arm64.V(j))
		}
	}
}

// fold sets each value of sums to the sum of the lanes of a register of halves.
func (w writer) fold(sums, halves arm64.Block) {
	from := halves.Regs()
	for i, sum := range sums.Regs() {
		w.Do(arm64.AddPair, sum, from[2*i], from[min(2*i+1, len(from)-1)])
	}
}
