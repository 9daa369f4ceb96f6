package gains

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

// Terms are the rows of the basis that a measurement combines, with the signs
// +, −, −, +. One that is negative is absent.
type Terms [4]int32

// Only returns the terms of a measurement that is a row of the basis.
func Only(row int) Terms { return Terms{int32(row), -1, -1, -1} }

var signs = [4]float64{1, -1, -1, 1}

// A Pool is measurements over one basis, with a criterion. That is the weighted
// sum of its values under the cases.
type Pool struct {
	Terms []Terms
	Cases []Case
}

// A Case is one way that things may be, with what is wanted then.
type Case struct {
	*Basis
	Aim    *Aim      // nil for the log determinant
	Scale  []float64 // 1/noise, for each measurement
	Weight float64
}

// NewCase returns a case without an aim, given the noise of each measurement.
func NewCase(b *Basis, noiseStd []float64, weight float64) Case {
	c := Case{Basis: b, Scale: make([]float64, len(noiseStd)), Weight: weight}
	for i, std := range noiseStd {
		c.Scale[i] = 1 / std
	}
	return c
}

// Aimed returns the pool with the aim that an aimer gives for each case.
func (p Pool) Aimed(ctx context.Context, aimers []*Aimer) (_ Pool, err error) {
	p.Cases = slices.Clone(p.Cases)
	for k := 0; k < len(aimers) && err == nil; k++ {
		p.Cases[k].Aim, err = aimers[k].Aim(ctx)
	}
	return p, err
}

// A Basis holds the prior covariances of a few rows H.
type Basis struct {
	system        *gram.System
	gram          dense.Matrix // HΓHᵀ
	spread        dense.Matrix // ΓHᵀ
	measuredDrift dense.Matrix // HX
	// Vague is the prior variance of each coefficient of the drift.
	Vague float64
}

// vagueness is that variance, in units of the field's greatest.
const vagueness = 1e6

// Bytes returns about how much memory one case of a search takes.
func Bytes(rows, cells int) float64 { return 8 * float64(rows) * (4*float64(rows) + 3*float64(cells)) }

// NewBasis takes one product with Γ for each row.
func NewBasis(ctx context.Context, p prior.Prior, rows prior.Operator) (*Basis, error) {
	order, _ := rows.Dims()
	s, err := gram.New(p, rows, slices.Repeat([]float64{1}, order))
	if err != nil {
		return nil, err
	}
	b := &Basis{system: s, gram: dense.New(order, order), spread: dense.New(s.M, order), measuredDrift: s.MeasuredDrift()}
	b.Vague = vagueness * floats.Max(p.Covariance.Diagonal())
	err = s.Stream(ctx, "covariance of the measurements", order, func(lo, hi int, field dense.Matrix) {
		s.SpreadRows(field, lo, hi)
		b.spread.ColRange(lo, hi).CopyFrom(field)
	})
	if err != nil {
		return nil, err
	}
	err = par.For(ctx, (order+strip-1)/strip, func(i int) error {
		lo, hi := i*strip, min(order, (i+1)*strip)
		s.Rows(gram.Range(lo, order)).Measure(b.gram.View(lo, order, lo, hi), b.spread.ColRange(lo, hi))
		return nil
	})
	b.gram.MirrorLower()
	return b, err
}

// strip is the width of the pieces into which products with symmetric results are cut.
const strip = 192

// combine adds scale times a measurement's rows of a matrix over the basis to dst.
func (t Terms) combine(dst []float64, scale float64, rows dense.Matrix) {
	for k, row := range t {
		if row >= 0 {
			dense.Axpy(dst, scale*signs[k], rows.Row(int(row)))
		}
	}
}

// combineLower is combine for a symmetric matrix of which the lower triangle counts.
func (t Terms) combineLower(dst []float64, scale float64, a dense.Matrix) {
	for k, row := range t {
		if row < 0 {
			continue
		}
		r, factor := int(row), scale*signs[k]
		dense.Axpy(dst[:r+1], factor, a.Row(r)[:r+1])
		for i := r + 1; i < len(dst); i++ {
			dst[i] += factor * a.Data[i*a.Stride+r]
		}
	}
}

// of returns the measurement's value, given those of the basis.
func (t Terms) of(values []float64) (sum float64) {
	if t[0]|t[1]|t[2]|t[3] >= 0 {
		return values[t[0]] - values[t[1]] - values[t[2]] + values[t[3]]
	}
	for k, row := range t {
		if row >= 0 {
			sum += signs[k] * values[row]
		}
	}
	return sum
}

// square returns cᵀAc for a symmetric matrix over the basis.
func (t Terms) square(a dense.Matrix) (sum float64) {
	if t[0]|t[1]|t[2]|t[3] >= 0 {
		// Rows are read where the neighbours in a list of readings read them.
		r0, r1, r2, r3 := a.Data[int(t[0])*a.Stride:], a.Data[int(t[1])*a.Stride:], a.Data[int(t[2])*a.Stride:], a.Data[int(t[3])*a.Stride:]
		return r0[t[0]] + r1[t[1]] + r2[t[2]] + r3[t[3]] + 2*(r0[t[3]]-r0[t[1]]-r0[t[2]]+r2[t[1]]-r1[t[3]]-r2[t[3]])
	}
	for k, row := range t {
		if row >= 0 {
			sum += signs[k] * t.of(a.Row(int(row)))
		}
	}
	return sum
}

// Drifts returns the number of the drift's coefficients.
func (b *Basis) Drifts() int { return b.system.P }
