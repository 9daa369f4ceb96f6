package physics

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/pages"
)

const (
	// tileCells is about the size of a tile. Smaller ones have fewer shapes, but take longer to mix.
	tileCells = 512
	// leastProduct is the size of the smallest product that is kept, for each unit of accuracy.
	// Many are left out, and they add up.
	leastProduct = 0.1
)

// A tile is a box of cells. Away from its well a drawdown solves the flow equation without
// a source, and in a small box such fields have a few shapes in common. So the sensitivities
// of all pairs are sums of products of those shapes, of which only the larger ones count.
type tile struct {
	cells           []int
	leads, partners dense.Matrix // for each site, its share of each shape
	// starts has the first product of each lead shape, and their total. Its products are those
	// with the first partner shapes.
	starts []int
	// entries has, for each run of cells in turn, a row for each product: the sum of
	// slope·Δlead·Δpartner over the faces of each cell. Reading them from memory takes as
	// long as multiplying by them, and they are no more accurate than single precision.
	entries []float32
}

func (t *tile) products() int { return t.starts[len(t.starts)-1] }

// boxes cuts the grid into tiles that are about as long along each axis, and lists their cells.
func (m *mesh) boxes() [][]int {
	side := [3]int{1, 1, 1}
	for side[0]*side[1]*side[2] < min(tileCells, m.len()) {
		shortest, least := 0, math.Inf(1)
		for axis, n := range side {
			if length := float64(n) * m.width[axis]; n < m.cells[axis] && length < least {
				shortest, least = axis, length
			}
		}
		side[shortest]++
	}
	var counts [3]int
	for axis, n := range m.cells {
		counts[axis] = (n + side[axis] - 1) / side[axis]
	}
	boxes := make([][]int, counts[0]*counts[1]*counts[2])
	for i := range boxes {
		var lo, hi [3]int
		for axis, at := range [3]int{i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]} {
			lo[axis], hi[axis] = at*m.cells[axis]/counts[axis], (at+1)*m.cells[axis]/counts[axis]
		}
		boxes[i] = make([]int, 0, (hi[0]-lo[0])*(hi[1]-lo[1])*(hi[2]-lo[2]))
		for z := lo[2]; z < hi[2]; z++ {
			for y := lo[1]; y < hi[1]; y++ {
				for x := lo[0]; x < hi[0]; x++ {
					boxes[i] = append(boxes[i], x+y*m.stride[1]+z*m.stride[2])
				}
			}
		}
	}
	return boxes
}

// A tiler makes one tile after another.
type tiler struct {
	flow     *flow
	accuracy float64

	spans           []span // the faces of each cell, side after side
	ample           int    // the first so many tell the shapes apart as well as all would
	drops           dense.Matrix
	leads, partners dense.Matrix // the drops of each shape over the spans
	run             dense.Matrix // the entries of a run of cells
	free            []float32    // storage for entries, on huge pages
}

func (w *tiler) tile(cells, leads, partners []int) (tile, error) {
	padded := roundUp(len(cells), sparse.Run)
	w.findSpans(cells, padded)
	leadShares, leadSizes, leadErr := w.findShapes(&w.leads, leads)
	partnerShares, partnerSizes, partnerErr := w.findShapes(&w.partners, partners)
	if err := errors.Join(leadErr, partnerErr); err != nil {
		return tile{}, err
	}
	t := tile{cells: cells, leads: leadShares, partners: partnerShares, starts: []int{0}}
	for l, size := range leadSizes {
		n := 0
		for n < len(partnerSizes) && size*partnerSizes[n] >= leastProduct*w.accuracy {
			n++
		}
		t.starts = append(t.starts, t.starts[l]+n)
	}
	size := padded * t.products()
	if len(w.free) < size {
		w.free = pages.Make[float32](max(size, 1<<20))
	}
	t.entries, w.free = w.free[:0:size], w.free[size:]
	var sides []int
	for at := 0; at < len(w.spans); at += padded {
		sides = append(sides, at)
	}
	w.run.Resize(t.products(), sparse.Run)
	for first := 0; first < padded; first += sparse.Run {
		for l := range leadSizes {
			sparse.SumProducts(w.run.RowRange(t.starts[l], t.starts[l+1]), termsAt(w.partners, 0, first, sides, 1), termsAt(w.leads, l, first, sides, 0))
		}
		for _, entry := range w.run.Data {
			t.entries = append(t.entries, float32(entry))
		}
	}
	return t, nil
}

// findSpans lists so many spans for each side on which a cell has a slope. The boundary and
// the upper sides come first: the lower ones are mostly the same faces again.
func (w *tiler) findSpans(cells []int, padded int) {
	f := w.flow
	boundary, margin := len(f.shifts)-1, f.drawdown.margin
	add := func(side int) {
		slopes := f.slopes.of(side)
		if !slices.ContainsFunc(cells, func(cell int) bool { return slopes[cell] != 0 }) {
			return
		}
		for _, cell := range cells {
			next := cell + margin + f.shifts[side]
			if side == boundary {
				next = 0
			}
			w.spans = append(w.spans, span{int32(cell + margin), int32(next), math.Sqrt(slopes[cell])})
		}
		w.spans = append(w.spans, make([]span, padded-len(cells))...)
	}
	w.spans = w.spans[:0]
	add(boundary)
	for side := 1; side < boundary; side += 2 {
		add(side)
	}
	w.ample = len(w.spans)
	for side := 0; side < boundary; side += 2 {
		add(side)
	}
}

// findShapes sets shapes to a basis of the sites' drops that is orthonormal in the energy of
// the flow. The sizes descend, and are the root mean square of each shape's part in a site.
func (w *tiler) findShapes(shapes *dense.Matrix, sites []int) (shares dense.Matrix, sizes []float64, err error) {
	w.flow.dropsOver(&w.drops, sites, w.spans[:w.ample])
	cosines := dense.New(len(sites), len(sites))
	dense.Syrk(dense.N, 1, w.drops, 0, cosines)
	lengths, scales := make([]float64, len(sites)), make([]float64, len(sites))
	for i := range lengths {
		if lengths[i] = math.Sqrt(cosines.At(i, i)); lengths[i] > 0 {
			scales[i] = 1 / lengths[i]
		}
	}
	cosines.ScaleRows(scales)
	cosines.ScaleCols(scales)

	// A few sites span the others. Their principal axes then fall off faster than they do.
	root, pivots := dense.PivotedCholesky(cosines.Clone(), w.accuracy*w.accuracy)
	dense.InvertLower(root)
	picked := dense.New(len(pivots), len(sites))
	picked.Gather(cosines, pivots)
	shares = dense.Mul(dense.T, dense.T, picked, root)
	sizes, axes, err := dense.SymEigen(dense.Mul(dense.T, dense.N, shares, shares))
	if err != nil {
		return shares, nil, fmt.Errorf("the shapes of the drawdown: %w", err)
	}
	for k, square := range sizes {
		sizes[k] = math.Sqrt(max(square, 0) / float64(len(sites)))
	}
	shares, root = dense.Mul(dense.N, dense.N, shares, axes), dense.Mul(dense.T, dense.N, axes, root)
	shares.ScaleRows(lengths)
	root.ScaleCols(operator.Pick(scales, pivots))
	w.flow.dropsOver(&w.drops, operator.Pick(sites, pivots), w.spans)
	shapes.Resize(len(pivots), len(w.spans))
	dense.Gemm(dense.N, dense.N, 1, root, w.drops, 0, *shapes)
	return shares, sizes, nil
}
