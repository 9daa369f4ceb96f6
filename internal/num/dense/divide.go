package dense

import (
	"cmp"
	"math"
	"slices"
)

// A divider solves a tridiagonal eigenproblem by Cuppen's divide and conquer.
// Without the entry that joins them, the two halves are problems of their own;
// putting it back is a change of rank one, which a secular equation solves.
type divider struct {
	values, beside []float64
	vectors        Matrix // as rows; those of a finished range fill its diagonal block
	old, mixing    Matrix // work space of a merge
	modes, grouped []mode
	equation       secular
}

// A mode is an eigenpair of one half, in the course of a merge.
type mode struct {
	row           int     // where its vector and value lie
	value, weight float64 // the weight is its entry in the vector of the change
	side          side
	pole          int // its place in the secular equation
}

// A side says in which halves a vector has entries.
type side int

const (
	firstHalf side = iota
	bothHalves
	secondHalf
)

// tridiagonalEigen overwrites diagonal with the eigenvalues, in no order, and
// returns the eigenvectors as rows, with a spare matrix of their shape.
func tridiagonalEigen(diagonal, beside []float64) (vectors, spare Matrix, err error) {
	n := len(diagonal)
	d := divider{
		values: diagonal, beside: beside,
		vectors: newPadded(n, n), old: newPadded(n, n), mixing: newPadded(n, n),
		modes: make([]mode, n), grouped: make([]mode, n), equation: newSecular(n),
	}
	d.vectors.AddDiagonal(1)
	return d.vectors, d.old, d.solve(0, n)
}

func (d *divider) solve(lo, hi int) error {
	if hi-lo < 2 {
		return nil
	}
	mid := (lo + hi) / 2
	link := math.Abs(d.beside[mid-1])
	d.values[mid-1] -= link
	d.values[mid] -= link
	if err := cmp.Or(d.solve(lo, mid), d.solve(mid, hi)); err != nil {
		return err
	}
	// Beside a matrix scaled to 1, a link this weak is none.
	if link < 0x1p-900 {
		return nil
	}
	return d.merge(lo, mid, hi, 2*link)
}

// merge adds strength·z·zᵀ, for the unit vector z that joins two solved halves.
func (d *divider) merge(lo, mid, hi int, strength float64) error {
	modes := d.modes[:hi-lo]
	for i := lo; i < hi; i++ {
		m := mode{row: i, value: d.values[i], weight: d.vectors.At(i, mid-1) / math.Sqrt2}
		if i >= mid {
			m.side, m.weight = secondHalf, d.vectors.At(i, mid)/math.Copysign(math.Sqrt2, d.beside[mid-1])
		}
		modes[i-lo] = m
	}
	slices.SortFunc(modes, func(a, b mode) int { return cmp.Compare(a.value, b.value) })
	block := d.vectors.ColRange(lo, hi)
	if modes = d.deflate(block, modes, strength); len(modes) == 0 {
		return nil
	}

	// Grouped by side, the old vectors make two dense blocks.
	k := len(modes)
	grouped := append(d.grouped[:0], modes...)
	slices.SortStableFunc(grouped, func(a, b mode) int { return int(a.side - b.side) })
	mixing, old := Matrix{k, k, paddedStride(k), d.mixing.Data}, Matrix{k, hi - lo, paddedStride(hi - lo), d.old.Data}
	roots, err := d.equation.solve(grouped, strength, mixing)
	if err != nil {
		return err
	}
	var count [3]int
	for i, m := range grouped {
		copy(old.Row(i), block.Row(m.row))
		count[m.side]++
	}
	d.gatherDeflated(block, modes, lo)
	copy(d.values[lo:], roots)
	merged, half := block.RowRange(lo, lo+k), mid-lo
	end, start := k-count[secondHalf], count[firstHalf]
	Gemm(N, N, 1, mixing.ColRange(0, end), old.View(0, end, 0, half), 0, merged.ColRange(0, half))
	Gemm(N, N, 1, mixing.ColRange(start, k), old.View(start, k, half, old.Cols), 0, merged.ColRange(half, old.Cols))
	return nil
}

// deflate returns the modes that the change affects. It leaves out those of
// negligible weight, and of two with nearly equal values rotates all the weight
// into one. Negligible is judged beside the mode's own value, not the largest,
// for the sake of graded matrices.
func (d *divider) deflate(block Matrix, modes []mode, strength float64) []mode {
	kept := modes[:0]
	for _, m := range modes {
		tolerance := 2 * epsilon * max(math.Abs(m.value), strength)
		if strength*math.Abs(m.weight) <= tolerance {
			continue
		}
		if len(kept) > 0 {
			last := kept[len(kept)-1]
			length := math.Sqrt(last.weight*last.weight + m.weight*m.weight)
			cos, sin, gap := m.weight/length, last.weight/length, m.value-last.value
			if math.Abs(gap*cos*sin) <= tolerance {
				rotate(block.Row(last.row), block.Row(m.row), cos, sin)
				d.values[last.row] = last.value + gap*sin*sin
				m.value, m.weight = m.value-gap*sin*sin, length
				if m.side != last.side {
					m.side = bothHalves
				}
				kept = kept[:len(kept)-1]
			}
		}
		m.pole = len(kept)
		kept = append(kept, m)
	}
	return kept
}

func rotate(x, y []float64, cos, sin float64) {
	for i, u := range x {
		x[i], y[i] = cos*u-sin*y[i], sin*u+cos*y[i]
	}
}

// gatherDeflated frees as many rows from lo on as there are modes, by moving the
// deflated eigenpairs among them to rows that the modes had. It reorders modes.
func (d *divider) gatherDeflated(block Matrix, modes []mode, lo int) {
	slices.SortFunc(modes, func(a, b mode) int { return a.row - b.row })
	next, free := 0, len(modes)-1
	for row := lo; row < lo+len(modes); row++ {
		if modes[next].row == row {
			next++
			continue
		}
		to := modes[free].row
		copy(block.Row(to), block.Row(row))
		d.values[to] = d.values[row]
		free--
	}
}
