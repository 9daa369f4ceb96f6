// Package unknowns reads what a scenario estimates, and lines other files up with
// it: fields, covariances and the columns of a Jacobian.
//
// Files are matched by name, in any letter case, where both sides have names, and
// otherwise by order.
package unknowns

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Limits on a domain.
const (
	MaxCells  = 200_000_000
	MaxPoints = 10_000_000
)

// A Set is a list of unknowns.
type Set struct {
	Domain  prior.Domain
	Names   []string      // nil where they have none
	Files   []string      // those that a PEST file led to
	Control *pest.Control // if the file is one

	path       string
	table      *table.Table // the file, until it is closed
	priorPath  string       // the file that gave std, if it is another
	std        []float64    // nil where noStd says why
	correlated *mat.Dense   // the covariance, if the file gives more than std
	// Columns that a run may not need keep their faults until it does.
	noStd, noNames error
}

// Grid returns the cells of a grid.
func Grid(origin, size []float64, cells []int) (*Set, error) {
	grid, err := prior.NewGrid(origin, size, cells)
	if err != nil {
		return nil, err
	}
	if grid.Len() > MaxCells {
		return nil, fault.Key("domain.cells", "%d cells are more than the limit of %d", grid.Len(), MaxCells)
	}
	return &Set{Domain: grid}, nil
}

// Options say how a file of unknowns is read, and what the prior needs of it.
type Options struct {
	Table      table.Options
	Convention pest.Convention
	OwnStd     bool   // the prior is the file's own standard deviations
	Spatial    bool   // it is a kernel, which needs positions
	Covariance string // the path of the file that gives it, if one does
	Warn       func(format string, args ...any)
}

// Read returns the unknowns in a table, or in a PEST control or uncertainty file.
func Read(path string, o Options) (*Set, error) {
	switch {
	case pest.IsControl(path):
		return readControl(path, o)
	case pest.IsUncertainty(path):
		return readUncertainty(path)
	}
	t, err := table.Read(path, o.Table)
	if err != nil {
		return nil, err
	}
	at, dim, err := t.Points(0)
	if err != nil {
		return nil, err
	}
	s := &Set{path: path, table: t}
	s.Names, s.noNames = ReadNames(t)
	if o.OwnStd {
		s.std, s.noStd = t.Numbers(table.Std)
	}
	if row := slices.IndexFunc(s.std, func(std float64) bool { return std < 0 }); row >= 0 {
		s.noStd = t.Errorf(row, "std is %g, and must not be negative", s.std[row])
	}
	switch {
	case dim > 0:
		return s, s.place(dim, at)
	case s.noNames != nil:
		return nil, s.noNames
	case s.Names == nil && !t.Has(table.Std):
		return nil, fault.At(path, 0, "a domain needs the columns x and y, or name and std; the columns are %s", text.List(t.Header()))
	}
	return s, s.withoutCoordinates(t.Len())
}

// ReadNames returns a table's column of names, which must all differ, or nil if
// it has none.
func ReadNames(t *table.Table) ([]string, error) {
	if !t.Has(table.Name) {
		return nil, nil
	}
	names, err := t.Strings(table.Name)
	if err != nil {
		return nil, err
	}
	rows := make(map[string]int, len(names))
	for row := range names {
		names[row] = strings.TrimSpace(names[row])
		first, repeated := rows[strings.ToLower(names[row])]
		switch {
		case names[row] == "":
			return nil, t.Errorf(row, "the name is empty")
		case repeated:
			return nil, t.Errorf(row, "the name %s is given twice, first on line %d", text.Quote(names[row]), t.Line(first))
		}
		rows[strings.ToLower(names[row])] = row
	}
	return names, nil
}

func (s *Set) place(dim int, at []prior.Point) (err error) {
	if len(at) > MaxPoints {
		return s.tooMany(len(at))
	}
	s.Domain, err = prior.NewPoints(dim, at)
	return err
}

func (s *Set) withoutCoordinates(count int) error {
	if count > MaxPoints {
		return s.tooMany(count)
	}
	return s.place(0, make([]prior.Point, count))
}

func (s *Set) tooMany(count int) error {
	return fault.At(s.path, 0, "%d unknowns are more than the limit of %d", count, MaxPoints)
}
