// Package matrix reads a matrix, with any names for its rows and columns, from
// NumPy's, SciPy's and PEST's files, Matrix Market, and tables.
//
// The contents of a file decide its format. Every entry is finite, and every
// error is a fault that names the file. What a file says of its own size is
// checked against the file and the memory limit before anything is allocated.
package matrix

import (
	"fmt"
	"slices"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
)

// Limits on a matrix, which a sparse file could otherwise claim at no cost.
const (
	maxRows = 10_000_000
	maxCols = 200_000_000
)

// A Matrix has at least one row and one column.
type Matrix struct {
	Path               string
	Rows, Cols         int
	Dense              dense.Matrix // the entries, unless Sparse holds them
	Sparse             *sparse.CSR
	RowNames, ColNames []string // nil where the file has none
	Spare              int64    // bytes that follow a complete binary matrix, and were not read
}

// shaped returns a matrix that has its shape and no entries yet.
func shaped(path string, rows, cols int) (*Matrix, error) {
	switch {
	case rows < 1 || cols < 1:
		return nil, fault.At(path, 0, "the matrix is empty: it has %d rows and %d columns", rows, cols)
	case rows > maxRows || cols > maxCols:
		return nil, fault.At(path, 0, "the matrix has %d rows and %d columns, and the limits are %d and %d", rows, cols, maxRows, maxCols)
	}
	return &Matrix{Path: path, Rows: rows, Cols: cols}, nil
}

// zeros returns a dense matrix to fill.
func zeros(path string, rows, cols int) (*Matrix, error) {
	m, err := shaped(path, rows, cols)
	if err != nil {
		return nil, err
	}
	if err := m.fits(8 * float64(rows) * float64(cols)); err != nil {
		return nil, err
	}
	m.Dense = dense.New(rows, cols)
	return m, nil
}

func (m *Matrix) fits(bytes float64) error {
	return text.Fits(m.Path, fmt.Sprintf("a matrix of %d × %d", m.Rows, m.Cols), bytes)
}

// triplets gathers the entries of a sparse matrix.
type triplets struct {
	i, j []int32
	v    []float64
}

// tripletBytes is the memory of an entry as it is gathered and then stored.
const tripletBytes = 16 + 2*sparse.EntryBytes

func (t *triplets) add(i, j int, v float64) {
	if v != 0 {
		t.i, t.j, t.v = append(t.i, int32(i)), append(t.j, int32(j)), append(t.v, v)
	}
}

// setSparse gives m its entries. Those that repeat add.
func (m *Matrix) setSparse(t triplets) error {
	if err := m.fits(float64(len(t.v))*tripletBytes + 64*float64(m.Rows) + 8*float64(m.Cols)); err != nil {
		return err
	}
	m.Sparse = sparse.FromTriplets(m.Rows, m.Cols, t.i, t.j, t.v)
	return nil
}

// Row returns a copy of row i.
func (m *Matrix) Row(i int) []float64 {
	if m.Sparse == nil {
		return slices.Clone(m.Dense.Row(i))
	}
	row := make([]float64, m.Cols)
	m.scatter(row, i)
	return row
}

func (m *Matrix) scatter(row []float64, i int) {
	index, value := m.Sparse.Row(i)
	for k, j := range index {
		row[j] = value[k]
	}
}

// ToDense returns the entries, in m's own storage if that is dense.
func (m *Matrix) ToDense() (dense.Matrix, error) {
	if m.Sparse == nil {
		return m.Dense, nil
	}
	full, err := zeros(m.Path, m.Rows, m.Cols)
	if err != nil {
		return dense.Matrix{}, err
	}
	for i := range m.Rows {
		m.scatter(full.Dense.Row(i), i)
	}
	return full.Dense, nil
}

func every(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
