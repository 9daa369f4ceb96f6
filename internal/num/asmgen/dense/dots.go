package main

import (
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A dotsKernel multiplies a few rows of a by four rows of b at a time.
type dotsKernel struct {
	isa
	aRows        ladder
	bRows        [4]reg.Register // offsets from bTile; past the last row they repeat it
	bTile, cTile reg.Register
	left         reg.Register // rows of b still to do
}

func dots(s isa) {
	begin(s, "dots", "func(a *float64, aRow int, b *float64, bRow int, c *float64, cRow, rows, cols, depth int, alpha, beta float64)")
	k := dotsKernel{isa: s, aRows: newLadder(argBytes("aRow"), s.dotRows), bTile: arg("b"), cTile: arg("c"), left: arg("cols")}
	next := newLabel("tile")
	next.here()
	for j := 1; j < 4; j++ {
		last := copyOf(k.left)
		b.DECQ(last)
		k.bRows[j] = atMost(last, j)
		b.IMULQ(argAt("bRow"), k.bRows[j])
	}
	choose(argAt("rows"), s.dotRows, k.tile)
	b.LEAQ(at(k.bTile).Idx(argBytes("bRow"), 4), k.bTile)
	b.ADDQ(op.U8(32), k.cTile)
	b.SUBQ(op.U8(4), k.left)
	b.JG(next.ref())
	end()
}

func (k dotsKernel) tile(rows int) {
	b.Commentf("Tile of %d × 4 sums.", rows)
	spare, aValues, all := k.vec(0), k.vecs(1, rows), k.vecs(1+k.dotRows, 4*rows)
	sums := slices.Collect(slices.Chunk(all, 4))
	k.zero(all...)
	a, row := arg("a"), copyOf(k.bTile)
	k.sweep(arg("depth"), func(masked bool) {
		for i, v := range aValues {
			k.load(k.aRows.row(a, i), v, masked)
		}
		for j, offset := range k.bRows {
			from := at(row)
			if j > 0 {
				from = from.Idx(offset, 8)
			}
			k.load(from, spare, masked)
			for i, v := range aValues {
				b.VFMADD231PD(spare, v, sums[i][j])
			}
		}
		k.advance(1, a, row)
	})

	k.setMask(atMost(k.left, 4))
	c, stride, factor := copyOf(k.cTile), argBytes("cRow"), aValues[0]
	for _, four := range sums {
		k.sumFour(four, spare)
		b.VBROADCASTSD(argAt("alpha"), factor)
		b.VMULPD(factor, four[0], four[0])
		unlessBetaZero(factor, func() {
			k.load(at(c), spare, true)
			b.VFMADD231PD(factor, spare, four[0])
		})
		k.underMask(func(masked bool) { k.store(four[0], at(c), masked) })
		b.ADDQ(stride, c)
	}
}

// symmetricRows reads four rows once for their part of both a·x and aᵀ·x.
func symmetricRows(s isa) {
	begin(s, "symmetricRows", "func(a *float64, aRow int, x, y *float64, n int, weights, sums *[4]float64)")
	a, x, y, rows := arg("a"), arg("x"), arg("y"), newLadder(argBytes("aRow"), 4)
	sums, weights := s.vecs(0, 4), s.vecs(4, 4)
	xValues, yValues, entries := s.vec(8), s.vec(9), s.vec(10)
	s.zero(sums...)
	given := arg("weights")
	for i, w := range weights {
		b.VBROADCASTSD(at(given).Offset(8*i), w)
	}
	s.sweep(arg("n"), func(masked bool) {
		s.load(at(x), xValues, masked)
		s.load(at(y), yValues, masked)
		for i := range 4 {
			s.load(rows.row(a, i), entries, masked)
			b.VFMADD231PD(entries, xValues, sums[i])
			b.VFMADD231PD(entries, weights[i], yValues)
		}
		s.store(yValues, at(y), masked)
		s.advance(1, a, x, y)
	})
	s.sumFour(sums, entries)
	b.VMOVUPD(reg.Y0, at(arg("sums")))
	end()
}
