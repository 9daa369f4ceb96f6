package dense

import (
	"fmt"
	"sync"
)

// Trans says whether a matrix enters transposed.
type Trans bool

// The two ways a matrix may enter.
const (
	N Trans = false
	T Trans = true
)

// dims returns the shape of op(m).
func (m *Matrix) dims(t Trans) (rows, cols int) {
	if t {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

// An operand is a matrix as the kernels see it: entry (i, j) is
// data[at+i*row+j*col]. Swapping the steps transposes it, and negating them
// reverses it.
type operand struct {
	data         []float64
	at, row, col int
}

// operand returns op(m). The assembly checks no bounds, so they are checked here.
func (m *Matrix) operand(t Trans) operand {
	if m.Rows > 0 && m.Cols > 0 && (m.Stride < 0 || (m.Rows-1)*m.Stride+m.Cols > len(m.Data)) {
		panic("dense: a matrix reaches outside its storage")
	}
	if t {
		return operand{m.Data, 0, 1, m.Stride}
	}
	return operand{m.Data, 0, m.Stride, 1}
}

// from returns the part of o that starts at entry (i, j).
func (o operand) from(i, j int) operand {
	o.at += i*o.row + j*o.col
	return o
}

func (o *operand) first() *float64 { return &o.data[o.at] }

// mismatch panics with the shapes of matrices that do not fit.
func mismatch(operation string, matrices ...Matrix) {
	message := "dense: shapes do not fit in " + operation + ":"
	for _, m := range matrices {
		message += fmt.Sprintf(" %d×%d", m.Rows, m.Cols)
	}
	panic(message)
}

func mustBeSquare(operation string, m Matrix) {
	if m.Rows != m.Cols {
		mismatch(operation, m)
	}
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// evenStep returns the step, a multiple of unit, that cuts n into the fewest
// pieces of about equal size and at most limit, rounded up to unit.
func evenStep(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	pieces := (n + limit - 1) / limit
	return roundUp((n+pieces-1)/pieces, unit)
}

// A scratch is reusable work space.
type scratch struct{ data []float64 }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func getScratch() *scratch { return scratches.Get().(*scratch) }

func (s *scratch) release() { scratches.Put(s) }

// values returns n unspecified values. Go aligns an allocation this large to a
// page, so they start on a cache line.
func (s *scratch) values(n int) []float64 {
	if len(s.data) < n {
		s.data = make([]float64, max(n, 1<<13))
	}
	return s.data[:n]
}

// matrix returns a matrix of unspecified values with a padded stride.
func (s *scratch) matrix(rows, cols int) Matrix {
	stride := paddedStride(cols)
	return Matrix{rows, cols, stride, s.values(rows * stride)}
}

// paddedStride returns an odd number of cache lines, so that rows are aligned
// and those of one column do not compete for a few cache sets.
func paddedStride(cols int) int { return roundUp(cols, 8) | 8 }
