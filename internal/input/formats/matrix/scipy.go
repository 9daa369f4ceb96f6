package matrix

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// sparse reads what scipy.sparse.save_npz writes.
func (z archive) sparse() (*Matrix, error) {
	shape, err := z.indices("shape", 2, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	m, err := shaped(z.path, shape[0], shape[1])
	if err != nil {
		return nil, err
	}
	data, err := z.array("data")
	if err != nil {
		return nil, err
	}
	// The positions pass through two arrays of floats and two of ints.
	if err := m.fits(float64(len(data.numbers)) * (tripletBytes + 32)); err != nil {
		return nil, err
	}
	rows, cols, err := z.positions(m, len(data.numbers))
	if err != nil {
		return nil, err
	}
	var entries triplets
	for k, v := range data.numbers {
		entries.add(rows[k], cols[k], v)
	}
	return m, m.setSparse(entries)
}

// positions returns the row and the column of each of count stored entries.
func (z archive) positions(m *Matrix, count int) (rows, cols []int, err error) {
	format, err := z.array("format")
	if err != nil {
		return nil, nil, err
	}
	switch name := strings.Join(format.text, ""); name {
	case "csr":
		return z.compressed(m.Rows, m.Cols, count)
	case "csc":
		cols, rows, err = z.compressed(m.Cols, m.Rows, count)
		return rows, cols, err
	case "coo":
		if rows, err = z.indices("row", count, m.Rows); err != nil {
			return nil, nil, err
		}
		cols, err = z.indices("col", count, m.Cols)
		return rows, cols, err
	default:
		return nil, nil, fault.At(z.path, 0, "the sparse format %s is not supported; convert the matrix with tocsr() before saving it", text.Quote(name))
	}
}

// compressed expands positions whose major axis is given by where each line starts.
func (z archive) compressed(majors, minors, count int) (major, minor []int, err error) {
	starts, err := z.indices("indptr", majors+1, count+1)
	if err != nil {
		return nil, nil, err
	}
	if starts[0] != 0 || starts[majors] != count || !slices.IsSorted(starts) {
		return nil, nil, fault.At(z.path, 0, "the sparse matrix is inconsistent: indptr must rise from 0 to %d", count)
	}
	major = make([]int, count)
	for line := range majors {
		for k := starts[line]; k < starts[line+1]; k++ {
			major[k] = line
		}
	}
	minor, err = z.indices("indices", count, minors)
	return major, minor, err
}
