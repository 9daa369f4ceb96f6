package matrix

import (
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
)

// Select returns the given rows and columns, where nil means all. A sparse matrix
// stays sparse, and the whole of a matrix is that matrix itself.
func (m *Matrix) Select(rows, cols []int) (*Matrix, error) {
	if isWhole(rows, m.Rows) && isWhole(cols, m.Cols) {
		return m, nil
	}
	if rows == nil {
		rows = every(m.Rows)
	}
	if cols == nil {
		cols = every(m.Cols)
	}
	selectEntries := m.selectDense
	if m.Sparse != nil {
		selectEntries = m.selectSparse
	}
	part, err := selectEntries(rows, cols)
	if err != nil {
		return nil, err
	}
	part.RowNames, part.ColNames = pick(m.RowNames, rows), pick(m.ColNames, cols)
	return part, nil
}

func isWhole(indices []int, n int) bool {
	for k, i := range indices {
		if i != k {
			return false
		}
	}
	return indices == nil || len(indices) == n
}

// pick selects among names, of which a matrix may have none.
func pick(names []string, indices []int) []string {
	if names == nil {
		return nil
	}
	return operator.Pick(names, indices)
}

func (m *Matrix) selectDense(rows, cols []int) (*Matrix, error) {
	part, err := zeros(m.Path, len(rows), len(cols))
	if err != nil {
		return nil, err
	}
	for k, i := range rows {
		to, from := part.Dense.Row(k), m.Dense.Row(i)
		for l, j := range cols {
			to[l] = from[j]
		}
	}
	return part, nil
}

func (m *Matrix) selectSparse(rows, cols []int) (*Matrix, error) {
	part, err := shaped(m.Path, len(rows), len(cols))
	if err != nil {
		return nil, err
	}
	if isWhole(cols, m.Cols) {
		part.Sparse = m.Sparse.Rows(rows).(*sparse.CSR)
		return part, nil
	}
	// A column may be asked for twice, so its places form a list, counted from 1.
	first, next := make([]int32, m.Cols), make([]int32, len(cols))
	for l, j := range cols {
		first[j], next[l] = int32(l+1), first[j]
	}
	var entries triplets
	for k, i := range rows {
		index, value := m.Sparse.Row(i)
		for n, j := range index {
			for place := first[j]; place > 0; place = next[place-1] {
				entries.add(k, int(place-1), value[n])
			}
		}
	}
	return part, part.setSparse(entries)
}

// Transposed returns a dense copy with rows and columns exchanged.
func (m *Matrix) Transposed() (*Matrix, error) {
	t, err := zeros(m.Path, m.Cols, m.Rows)
	if err != nil {
		return nil, err
	}
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			t.Dense.Set(j, i, v)
		}
	}
	t.RowNames, t.ColNames = m.ColNames, m.RowNames
	return t, nil
}
