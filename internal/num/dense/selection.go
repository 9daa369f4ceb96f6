package dense

import (
	"slices"
	"sort"
)

// A Selection is some rows and columns of symmetric matrices. Copying them waits on
// memory, so it reads along the stored rows, four at a time, and passes over each once.
// That takes ascending rows. The zero Selection is ready, and reuses its storage.
type Selection struct {
	rows, cols []int
	ordered    bool
	sorted     []uint64 // each column in the upper half, and its position in the lower
}

// fewEntries is the most that are not worth putting in order.
const fewEntries = 1024

// Select keeps the rows and columns, without copying them.
func (s *Selection) Select(rows, cols []int) {
	s.rows, s.cols, s.sorted = rows, cols, s.sorted[:0]
	if s.ordered = len(rows)*len(cols) > fewEntries && slices.IsSorted(rows); !s.ordered {
		return
	}
	for j, c := range cols {
		s.sorted = append(s.sorted, uint64(c)<<32|uint64(j))
	}
	slices.Sort(s.sorted)
}

// Copy sets dst to the selection of src, if dst has any rows.
func (s *Selection) Copy(dst Matrix, src Staircase) {
	if dst.Rows == 0 {
		return
	}
	rows, cols := 0, 0
	if s.ordered {
		rows, cols = len(s.rows)&^3, len(s.cols)&^3
		for i := 0; i < rows; i += 4 {
			s.copyRows(dst, src, i)
		}
		for j := 0; j < cols; j += 4 {
			s.copyCols(dst, src, j, rows)
		}
	}
	for i, r := range s.rows {
		to, from := dst.Row(i), cols
		if i >= rows {
			from = 0
		}
		for j := from; j < len(s.cols); j++ {
			to[j] = src.At(r, s.cols[j])
		}
	}
}

// copyRows copies four rows from i on, up to the diagonal of the last.
func (s *Selection) copyRows(dst Matrix, src Staircase, i int) {
	r, n := s.rows[i:i+4], len(s.cols)
	from0, from1, from2, from3 := src.line(r[0]), src.line(r[1]), src.line(r[2]), src.line(r[3])
	from1, from2, from3 = from1[:len(from0)], from2[:len(from0)], from3[:len(from0)]
	to0, to1, to2, to3 := dst.Row(i)[:n], dst.Row(i + 1)[:n], dst.Row(i + 2)[:n], dst.Row(i + 3)[:n]
	for _, key := range s.sorted {
		switch c, j := int(key>>32), uint32(key); {
		case c < len(from0):
			to0[j], to1[j], to2[j], to3[j] = from0[c], from1[c], from2[c], from3[c]
		case c <= r[3]:
			to0[j], to1[j], to2[j], to3[j] = src.At(r[0], c), src.At(r[1], c), src.At(r[2], c), src.At(r[3], c)
		default:
			return
		}
	}
}

// copyCols copies what is above the diagonal of four columns from j on, in the first rows.
func (s *Selection) copyCols(dst Matrix, src Staircase, j, rows int) {
	c := s.cols[j : j+4]
	shared := sort.SearchInts(s.rows[:rows], min(c[0], c[1], c[2], c[3]))
	from0, from1, from2, from3 := src.line(c[0]), src.line(c[1]), src.line(c[2]), src.line(c[3])
	for i, r := range s.rows[:shared] {
		*(*[4]float64)(dst.Data[i*dst.Stride+j:]) = [4]float64{from0[r], from1[r], from2[r], from3[r]}
	}
	for k, col := range c {
		from := src.line(col)
		for i := shared; i < rows && s.rows[i] < col; i++ {
			dst.Data[i*dst.Stride+j+k] = from[s.rows[i]]
		}
	}
}

// line views row i up to its diagonal.
func (s *Staircase) line(i int) []float64 { return s.data[s.starts[i]:][:i+1] }
