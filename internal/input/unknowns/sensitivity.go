package unknowns

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/matrix"
)

// Sensitivities returns the predictions in a matrix, each with a weight for every
// unknown. They are its columns, as PEST writes them, or else its rows. Those
// without a name take the file's.
func (s *Set) Sensitivities(m *matrix.Matrix) (names []string, weights [][]float64, err error) {
	isUnknown := func(name string) bool {
		return slices.ContainsFunc(s.Names, func(own string) bool { return strings.EqualFold(own, name) })
	}
	if !slices.ContainsFunc(m.ColNames, isUnknown) && (m.ColNames != nil || m.Cols != s.Domain.Len()) {
		if m, err = m.Transposed(); err != nil {
			return nil, nil, err
		}
	}
	cols, err := s.columnsIn(m)
	if err == nil {
		m, err = m.Select(nil, cols)
	}
	if err != nil {
		return nil, nil, err
	}
	names = m.RowNames
	for i := range m.Rows {
		weights = append(weights, m.Row(i))
		if stem := strings.TrimSuffix(filepath.Base(m.Path), filepath.Ext(m.Path)); m.RowNames == nil && m.Rows == 1 {
			names = []string{stem}
		} else if m.RowNames == nil {
			names = append(names, fmt.Sprint(stem, "-", i+1))
		}
	}
	return names, weights, nil
}
