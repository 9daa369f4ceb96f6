// Package offsets holds errors that measurements share: a shot's trigger delay, a
// logger's datum, the storage of an aquifer.
//
// The measurements are h(s) + Zη + v, where each offset in η is standard normal, so
// that the noise has the covariance R + ZZᵀ. The columns Z travel with a [Jacobian],
// through every selection of its rows. Package gram integrates them out.
package offsets

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

// A Family is offsets of which each measurement takes one, such as its source's.
type Family struct {
	Of   []int     // for each measurement, its offset's index in η, which no other family uses
	Size []float64 // for each measurement, its entry of Z
}

// Columns are Z. Nil is none.
type Columns []Family

// Rows returns the columns of some measurements.
func (z Columns) Rows(rows []int) Columns {
	var part Columns
	for _, f := range z {
		part = append(part, Family{operator.Pick(f.Of, rows), operator.Pick(f.Size, rows)})
	}
	return part
}

// Scaled returns diag(scale)·Z.
func (z Columns) Scaled(scale []float64) Columns {
	var scaled Columns
	for _, f := range z {
		size := slices.Clone(f.Size)
		for i := range size {
			size[i] *= scale[i]
		}
		scaled = append(scaled, Family{f.Of, size})
	}
	return scaled
}

// Apply adds alpha·Z·offsets to data.
func (z Columns) Apply(data dense.Matrix, alpha float64, offsets dense.Matrix) {
	for _, f := range z {
		for i, j := range f.Of {
			dense.Axpy(data.Row(i), alpha*f.Size[i], offsets.Row(j))
		}
	}
}

// Collect adds Zᵀ·data to offsets.
func (z Columns) Collect(offsets, data dense.Matrix) {
	for _, f := range z {
		for i, j := range f.Of {
			dense.Axpy(offsets.Row(j), f.Size[i], data.Row(i))
		}
	}
}

// AddCovariance adds (ZZᵀ)[rows, cols] to k, as far as k has rows.
func (z Columns) AddCovariance(k dense.Matrix, rows, cols []int) {
	for _, f := range z {
		for i := range k.Rows {
			of, size, row := f.Of[rows[i]], f.Size[rows[i]], k.Row(i)[:len(cols)]
			for j, c := range cols {
				if f.Of[c] == of {
					row[j] += size * f.Size[c]
				}
			}
		}
	}
}

// A Jacobian is H, with the columns of the offsets beside it.
type Jacobian struct {
	prior.Operator
	Columns Columns
	At      []float64 // the offsets at which both were taken
}

// Rows selects from H and Z alike.
func (j *Jacobian) Rows(rows []int) prior.Operator {
	return &Jacobian{operator.Rows(j.Operator, rows), j.Columns.Rows(rows), j.At}
}

// Prepare is that of H: see [operator.Prepare].
func (j *Jacobian) Prepare(ctx context.Context) error { return operator.Prepare(ctx, j.Operator) }

// At returns the offsets at which an operator was taken, or nil if it has none.
func At(op prior.Operator) []float64 {
	if j, ok := op.(*Jacobian); ok {
		return j.At
	}
	return nil
}

// Split returns H and Z. An operator that is no [Jacobian] has no offsets.
func Split(op prior.Operator) (prior.Operator, Columns) {
	if j, ok := op.(*Jacobian); ok {
		return j.Operator, j.Columns
	}
	return op, nil
}
