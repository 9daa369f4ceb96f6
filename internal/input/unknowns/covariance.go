package unknowns

import (
	"cmp"

	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Covariance has been read and lined up. Building it checks that it is positive
// semi-definite, which takes a factorization.
type Covariance struct {
	Build func() (prior.Covariance, error)
	Files []string // those that a PEST file led to
}

// Independent returns the covariance of the set's own standard deviations.
func (s *Set) Independent() (Covariance, error) {
	if s.correlated != nil {
		return Covariance{}, fault.Key("prior.kernel", "%s holds correlations, which independent would lose; give that file as prior.covariance instead", cmp.Or(s.priorPath, s.path))
	}
	return Covariance{Build: func() (prior.Covariance, error) { return prior.Independent(s.std) }}, s.noStd
}

// Covariance reads the covariance in a matrix or a PEST uncertainty file.
func (s *Set) Covariance(path string) (Covariance, error) {
	if pest.IsUncertainty(path) {
		return s.uncertainty(path)
	}
	m, err := matrix.Read(path)
	if err != nil {
		return Covariance{}, err
	}
	if m.Rows != m.Cols {
		return Covariance{}, fault.At(path, 0, "a covariance is square, and this matrix is %d × %d", m.Rows, m.Cols)
	}
	if m.RowNames == nil {
		m.RowNames = m.ColNames
	} else if m.ColNames == nil {
		m.ColNames = m.RowNames
	}
	cols, err := s.columnsIn(m)
	if err != nil {
		return Covariance{}, err
	}
	rows := cols
	if s.Names != nil {
		if rows, err = m.FindRows(s.Names, s.describe()); err != nil {
			return Covariance{}, err
		}
	}
	if m, err = m.Select(rows, cols); err != nil {
		return Covariance{}, err
	}
	entries, err := m.ToDense()
	return Covariance{Build: func() (prior.Covariance, error) { return prior.Dense(entries.Mat()) }}, err
}

func (s *Set) uncertainty(path string) (Covariance, error) {
	if s.Names == nil {
		return Covariance{}, fault.At(path, 0, "an uncertainty file goes by name, and the unknowns have no names; give domain.file a column \"name\"")
	}
	u, err := pest.ReadUncertainty(path)
	if err != nil {
		return Covariance{}, err
	}
	std, correlated, err := u.Select(s.Names)
	build := func() (prior.Covariance, error) {
		if correlated != nil {
			return prior.Dense(correlated)
		}
		return prior.Independent(std)
	}
	return Covariance{Build: build, Files: u.Files}, err
}

func (s *Set) describe() string {
	if s.path == "" {
		return "the domain"
	}
	return s.path
}

// columnsIn returns the column of each unknown, or nil if they go by order.
func (s *Set) columnsIn(m *matrix.Matrix) ([]int, error) {
	switch {
	case m.ColNames != nil && s.noNames != nil:
		return nil, s.noNames
	case s.Names != nil:
		return m.FindCols(s.Names, s.describe())
	case m.Cols == s.Domain.Len():
		return nil, nil
	case m.Rows == s.Domain.Len():
		return nil, fault.At(m.Path, 0, "the matrix is %d × %d, and needs a column for each of the %d unknowns; is it transposed?", m.Rows, m.Cols, m.Rows)
	}
	return nil, fault.At(m.Path, 0, "the matrix is %d × %d, and needs a column for each of the %d unknowns", m.Rows, m.Cols, s.Domain.Len())
}
