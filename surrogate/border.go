package surrogate

import (
	"fmt"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

// A border is what some rows outside the base have in common with its innovations.
type border struct {
	rows []int
	// reach is Vσ, where V is the covariance of the rows with the innovations.
	reach dense.Matrix
	// residual has, for each row, what the criterion keeps of the part of it that
	// the base does not predict.
	residual dense.Matrix
}

// An addition is a border whose rows join together.
type addition struct {
	border
	schur dense.Matrix // their covariance given the base: I + K − VσVᵀ
	gain  dense.Matrix // what criterion A keeps of them together
}

// A place says where a row of the pool is: in the base, in a border, or neither.
type place struct {
	border int32 // 0 for neither, inBase, or 1 more than an index of borders
	index  int32
}

const inBase = -1

// A neighbourhood is a base with the rows that have been bordered on it.
type neighbourhood struct {
	model  *Model
	read   reader
	factor *factor

	places    []place
	borders   []border
	additions []addition
	byHash    map[uint64]int // indices of additions
	newRows   []int          // of all borders, one after another
	addedRows []int          // of all additions
	kept      arena          // until the base changes
	scratch   arena          // until the next step
}

// forget drops the base and all that was bordered on it.
func (h *neighbourhood) forget() {
	if h.factor != nil {
		for _, r := range h.factor.rows {
			h.places[r] = place{}
		}
	}
	for _, r := range h.newRows {
		h.places[r] = place{}
	}
	h.factor, h.borders, h.additions, h.newRows, h.addedRows = nil, h.borders[:0], h.additions[:0], h.newRows[:0], h.addedRows[:0]
	clear(h.byHash)
	h.kept.reset()
	h.scratch.reset()
}

// settle takes up a base after forget.
func (h *neighbourhood) settle(f *factor) {
	h.factor = f
	for i, r := range f.rows {
		h.places[r] = place{inBase, int32(i)}
	}
}

// columns returns the transpose of the kriging system's rows for some new
// measurements and, if weighted, the same for B.
func (h *neighbourhood) columns(rows []int, weighted bool) (k, b dense.Matrix) {
	n, size := len(h.factor.rows), h.factor.size()
	withDrift := func(drift dense.Matrix) dense.Matrix {
		a := h.scratch.matrix(size, len(rows))
		for j, r := range rows {
			for i, v := range drift.Row(r) {
				a.Set(n+i, j, v)
			}
		}
		return a
	}
	k = withDrift(h.model.measuredDrift)
	var top dense.Matrix
	if weighted {
		b = withDrift(h.model.weightedDrift)
		top = b.RowRange(0, n)
	}
	h.read(k.RowRange(0, n), top, h.factor.rows, rows)
	return k, b
}

// extend borders, in one go, the rows that the moves add and that have no border yet.
func (h *neighbourhood) extend(moves []Move, c criterion) {
	first, index := len(h.newRows), int32(len(h.borders)+1)
	for _, move := range moves {
		for _, r := range move.Add {
			switch h.places[r].border {
			case inBase:
				panic(fmt.Sprintf("surrogate: row %d is added to a base that has it", r))
			case 0:
				h.places[r] = place{index, int32(len(h.newRows) - first)}
				h.newRows = append(h.newRows, r)
			}
		}
	}
	if len(h.newRows) == first {
		return
	}
	h.scratch.reset()
	b := border{rows: h.newRows[first:]}
	k, weighted := h.columns(b.rows, c.weighted())
	b.reach = h.kept.matrix(len(b.rows), h.factor.size())
	h.factor.innovations(b.reach, k)
	h.factor.sign(b.reach)
	b.residual = c.residual(h, b, weighted)
	h.borders = append(h.borders, b)
}

// addition returns rows that extend has bordered, as one block.
func (h *neighbourhood) addition(rows []int, c criterion) *addition {
	hash := uint64(len(rows))
	for _, r := range rows {
		hash = (hash ^ uint64(r)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	if i, ok := h.byHash[hash]; ok && slices.Equal(h.additions[i].rows, rows) {
		return &h.additions[i]
	}
	h.byHash[hash] = len(h.additions)
	h.additions = append(h.additions, addition{border: h.collect(rows), schur: h.kept.matrix(len(rows), len(rows))})
	a := &h.additions[len(h.additions)-1]
	if c.weighted() {
		a.gain = h.kept.matrix(len(rows), len(rows))
	}
	if h.read(a.schur, a.gain, rows, rows); c.weighted() {
		discount(a)
	}
	a.schur.AddDiagonal(1)
	h.factor.addSigned(a.schur, -1, a.reach)
	return a
}

// collect returns the border of some rows: a view if they were bordered side by side.
func (h *neighbourhood) collect(rows []int) border {
	h.addedRows = append(h.addedRows, rows...)
	b := border{rows: h.addedRows[len(h.addedRows)-len(rows):]}
	first := h.places[rows[0]]
	from, lo := h.borders[first.border-1], int(first.index)
	if hi := lo + len(rows); hi <= len(from.rows) && slices.Equal(from.rows[lo:hi], rows) {
		b.reach, b.residual = from.reach.RowRange(lo, hi), from.residual.RowRange(lo, hi)
		return b
	}
	b.reach, b.residual = h.kept.matrix(len(rows), from.reach.Cols), h.kept.matrix(len(rows), from.residual.Cols)
	for i, r := range rows {
		at := h.places[r]
		from := &h.borders[at.border-1]
		copy(b.reach.Row(i), from.reach.Row(int(at.index)))
		copy(b.residual.Row(i), from.residual.Row(int(at.index)))
	}
	return b
}
