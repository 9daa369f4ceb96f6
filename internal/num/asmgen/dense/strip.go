package main

import (
	"math"
	"math/bits"
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A stripKernel walks along a few rows of c, a tile of registers at a time.
type stripKernel struct {
	isa
	aRows        ladder
	aCol         reg.Register
	ahead        reg.Register // from a to the row of the next strip that this tile prefetches
	bTile, cTile reg.Register
	bRow         []reg.Register // one row of the tile of b
	spare        reg.Register
}

func strip(s isa) {
	begin(s, "strip", "func(a *float64, aRow, aCol int, b *float64, bRow, bTile int, c *float64, cRow, rows, cols, depth int, alpha, beta float64, solve bool)")
	k := stripKernel{isa: s, aRows: newLadder(argBytes("aRow"), s.stripRows), aCol: argBytes("aCol"), bTile: arg("b"), cTile: arg("c")}
	k.bRow, k.spare = s.vecs(1, s.stripVectors), s.vec(0)
	k.ahead = b.GP64()
	b.IMUL3Q(op.U8(s.stripRows), k.aRows[1], k.ahead)
	left, width := arg("cols"), s.lanes*s.stripVectors

	next := newLabel("tile")
	next.here()
	vectors := k.maskLast(atMost(left, width))
	choose(argAt("rows"), s.stripRows, func(rows int) {
		choose(vectors, s.stripVectors, func(n int) { k.tile(rows, n) })
	})
	b.ADDQ(argBytes("bTile"), k.bTile)
	b.ADDQ(k.aRows[1], k.ahead)
	s.advance(s.stripVectors, k.cTile)
	b.SUBQ(op.U32(width), left)
	b.JG(next.ref())
	end()
}

// maskLast masks the last vector of a tile of that width, and returns how many
// vectors it has.
func (k stripKernel) maskLast(width reg.Register) reg.Register {
	b.DECQ(width)
	vectors := copyOf(width)
	b.SHRQ(op.U8(bits.TrailingZeros(uint(k.lanes))), vectors)
	b.INCQ(vectors)
	b.ANDQ(op.U8(k.lanes-1), width)
	b.INCQ(width)
	k.setMask(width)
	return vectors
}

func (k stripKernel) tile(rows, vectors int) {
	b.Commentf("Tile of %d × %d registers.", rows, vectors)
	all := k.vecs(1+k.stripVectors, rows*vectors)
	sums := slices.Collect(slices.Chunk(all, vectors))
	k.zero(all...)
	if rows == k.stripRows {
		k.overC(sums, func(c op.Mem, _ reg.Register, _ bool) { b.PREFETCHT0(c) })
	}
	a := k.accumulate(sums)

	factor := k.bRow[0]
	b.VBROADCASTSD(argAt("alpha"), factor)
	for _, sum := range all {
		b.VMULPD(factor, sum, sum)
	}
	unlessBetaZero(factor, func() {
		k.overC(sums, func(c op.Mem, sum reg.Register, last bool) {
			k.load(c, k.spare, last)
			b.VFMADD231PD(factor, k.spare, sum)
		})
	})
	solve := b.GP64()
	b.MOVBQZX(argAt("solve"), solve)
	unlessZero(solve, func() { k.substitute(a, sums) })
	k.underMask(func(masked bool) {
		k.overC(sums, func(c op.Mem, sum reg.Register, last bool) { k.store(sum, c, masked && last) })
	})
}

// unlessBetaZero runs body with beta in every lane of to, if it is not ±0.
func unlessBetaZero(to reg.Register, body func()) {
	magnitude := b.GP64()
	b.MOVQ(argAt("beta"), magnitude)
	b.SHLQ(op.U8(1), magnitude)
	unlessZero(magnitude, func() {
		b.VBROADCASTSD(argAt("beta"), to)
		body()
	})
}

// overC visits each register of the tile with its place in c.
func (k stripKernel) overC(sums [][]reg.Register, visit func(c op.Mem, sum reg.Register, last bool)) {
	c, stride := copyOf(k.cTile), argBytes("cRow")
	for i, row := range sums {
		if i > 0 {
			b.ADDQ(stride, c)
		}
		for j, sum := range row {
			visit(at(c).Offset(j*k.bytes()), sum, j == len(row)-1)
		}
	}
}

// accumulate adds up the product, and returns a pointer to the column of a that
// follows it.
func (k stripKernel) accumulate(sums [][]reg.Register) reg.Register {
	a, row, stride := arg("a"), copyOf(k.bTile), argBytes("bRow")
	depth := arg("depth")
	k.underMask(func(masked bool) { k.loop(sums, a, row, stride, depth, masked) })
	return a
}

// loop adds depth terms, and moves a and row on.
func (k stripKernel) loop(sums [][]reg.Register, a, row, stride, depth reg.Register, masked bool) {
	bRow := k.bRow[:len(sums[0])]
	whileAtLeast(depth, 1, func() {
		for j, v := range bRow {
			k.load(at(row).Offset(j*k.bytes()), v, masked && j == len(bRow)-1)
		}
		if len(sums) == k.stripRows {
			b.PREFETCHT1(at(a).Idx(k.ahead, 1))
		}
		for i := range sums {
			b.VBROADCASTSD(k.aRows.row(a, i), k.spare)
			for j, v := range bRow {
				b.VFMADD231PD(k.spare, v, sums[i][j])
			}
		}
		b.ADDQ(k.aCol, a)
		b.ADDQ(stride, row)
	})
}

// substitute solves with the lower triangle that starts at a.
func (k stripKernel) substitute(a reg.Register, sums [][]reg.Register) {
	one := b.GP64()
	b.MOVQ(op.U64(math.Float64bits(1)), one)
	b.VMOVQ(one, reg.X1)
	for i, solved := range sums {
		b.VDIVSD(k.aRows.row(a, i), reg.X1, reg.X0)
		b.VBROADCASTSD(reg.X0, k.spare)
		for _, x := range solved {
			b.VMULPD(k.spare, x, x)
		}
		for below := i + 1; below < len(sums); below++ {
			b.VBROADCASTSD(k.aRows.row(a, below), k.spare)
			for j, x := range solved {
				b.VFNMADD231PD(k.spare, x, sums[below][j])
			}
		}
		b.ADDQ(k.aCol, a)
	}
}

// spread deals each row of src out to the tiles that strip reads.
func spread(s isa) {
	begin(s, "spread", "func(dst, src *float64, srcRow, rows, cols int)")
	dstRow, srcRow, stride, rows := arg("dst"), arg("src"), argBytes("srcRow"), arg("rows")
	tileBytes, v := b.GP64(), s.vec(0)
	b.IMUL3Q(op.U32(s.stripVectors*s.bytes()), rows, tileBytes)
	whileAtLeast(rows, 1, func() {
		dst, src, left := copyOf(dstRow), copyOf(srcRow), arg("cols")
		whileAtLeast(left, s.stripVectors*s.lanes, func() {
			for j := range s.stripVectors {
				b.PREFETCHT0(s.nth(src, j).Idx(stride, 4))
				s.load(s.nth(src, j), v, false)
				s.store(v, s.nth(dst, j), false)
			}
			s.advance(s.stripVectors, src)
			b.ADDQ(tileBytes, dst)
		})
		s.sweep(left, func(masked bool) {
			s.load(at(src), v, masked)
			s.store(v, at(dst), false)
			s.advance(1, src, dst)
		})
		s.advance(s.stripVectors, dstRow)
		b.ADDQ(stride, srcRow)
	})
	end()
}
