package catalog

import (
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/prior"
)

// A Covariate is a column that files of sample sites may have, with what they gave of it.
type Covariate struct {
	Name  string
	Given []Reading
}

// A Reading is a covariate's value at a site.
type Reading struct {
	At    prior.Point
	Value float64
	File  string
	Line  int
}

// readCovariates notes the covariates of the sites that some rows of a table gave.
func (r *Reader) readCovariates(t *columns, rows []int, sites []site) error {
	for _, c := range r.Covariates {
		column := table.Named(c.Name)
		if !t.Has(column) {
			continue
		}
		values, err := t.Numbers(column)
		if err != nil {
			return err
		}
		for i, row := range rows {
			c.Given = append(c.Given, Reading{sites[i].At, values[row], t.Path(), t.Line(row)})
		}
	}
	return nil
}
