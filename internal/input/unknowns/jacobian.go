package unknowns

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/input/nearest"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// A Jacobian is a user's matrix with its columns in the order of the unknowns.
type Jacobian struct {
	*matrix.Matrix
	Columns *Set
}

// ReadJacobian reads a Jacobian over some unknowns. With none, its columns are
// the unknowns.
func ReadJacobian(path string, over *Set, warn func(format string, args ...any)) (*Jacobian, error) {
	m, err := matrix.Read(path)
	if err != nil {
		return nil, err
	}
	if m.Spare > 0 {
		warn("%s: %d bytes follow the complete matrix, and are not read", filepath.Base(path), m.Spare)
	}
	if over == nil {
		over = &Set{path: path, Names: m.ColNames}
		return &Jacobian{m, over}, over.withoutCoordinates(m.Cols)
	}
	cols, err := over.columnsIn(m)
	if err != nil {
		return nil, err
	}
	// To drop a column is to take its unknown as known, which only a control file
	// says on purpose.
	switch spare := Spare(m.ColNames, cols); {
	case cols == nil || spare == nil:
	case over.Control != nil:
		warn("%s: %d columns are no adjustable parameter of %s, and are taken as known: %s", path, len(spare), over.path, text.List(spare))
	default:
		return nil, fault.At(path, 0, "%d of the columns are not in %s: %s; list them there, with a std of 0 if they are known", len(spare), over.path, text.List(spare))
	}
	if _, isGrid := over.Domain.(*prior.Grid); over.Names == nil && !isGrid {
		over.Names = m.ColNames
	}
	m, err = m.Select(nil, cols)
	return &Jacobian{m, over}, err
}

// Spare returns the names that no index takes.
func Spare(names []string, taken []int) []string {
	if names == nil {
		return nil
	}
	used := make([]bool, len(names))
	for _, i := range taken {
		used[i] = true
	}
	var spare []string
	for i, name := range names {
		if !used[i] {
			spare = append(spare, name)
		}
	}
	return spare
}

// Operator returns the matrix as an operator.
func (j *Jacobian) Operator() prior.Operator {
	if j.Sparse != nil {
		return j.Sparse
	}
	return physics.Matrix(j.Dense.Mat())
}

// Find returns the row that a key gives: by name or, failing that, by its number
// from 1.
func (j *Jacobian) Find(key, row string) (int, error) {
	if i := slices.IndexFunc(j.RowNames, func(name string) bool { return strings.EqualFold(name, row) }); i >= 0 {
		return i, nil
	}
	number, err := strconv.Atoi(row)
	switch {
	case err == nil && 1 <= number && number <= j.Rows:
		return number - 1, nil
	case err == nil || j.RowNames == nil:
		return 0, fault.Key(key, "%s has no row %s; give a row's name, or its number from 1 to %d", j.Path, text.Quote(row), j.Rows)
	}
	return 0, fault.Key(key, "%s has no row %s; the nearest name is %s", j.Path, text.Quote(row), text.Quote(nearest.Word(row, j.RowNames)))
}
