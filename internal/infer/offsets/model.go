package offsets

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// Forward is a physics.Model.
type Forward interface {
	Linearize(ctx context.Context, field []float64) (values []float64, jacobian prior.Operator, err error)
}

// Scalable is a model with one positive parameter beside the field.
type Scalable interface {
	// LinearizeScaled multiplies the parameter by e^logFactor, and also returns the
	// derivative of each value by logFactor.
	LinearizeScaled(ctx context.Context, field []float64, logFactor float64) (values []float64, jacobian prior.Operator, slopes []float64, err error)
}

// A Model is a forward model with offsets. Its Jacobians are each a [Jacobian].
type Model struct {
	Forward
	added  Columns // the offsets that add to the values
	count  int     // of all offsets
	logStd float64 // of the scalable parameter, which is then the last offset
}

// Add gives the model a family of offsets with a standard deviation, unless that is
// 0. Measurements with one number in groups, from 0 up, share an offset.
func (m *Model) Add(std float64, groups []int) {
	if std == 0 {
		return
	}
	f, index := Family{Size: slices.Repeat([]float64{std}, len(groups))}, map[int]int{}
	for _, group := range groups {
		if _, known := index[group]; !known {
			index[group] = m.count
			m.count++
		}
		f.Of = append(f.Of, index[group])
	}
	m.added = append(m.added, f)
}

// Scale makes the logarithm of a [Scalable] model's parameter uncertain. Call it last.
func (m *Model) Scale(logStd float64) {
	if _, ok := m.Forward.(Scalable); ok && logStd > 0 {
		m.logStd = logStd
		m.count++
	}
}

// Count returns the number of offsets of any model.
func Count(f Forward) int {
	if m, ok := f.(*Model); ok {
		return m.count
	}
	return 0
}

// Linearize takes every offset as 0.
func (m *Model) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	return Linearize(ctx, m, field, make([]float64, m.count))
}

// Linearize linearizes any model at a field and at [Count] offsets.
func Linearize(ctx context.Context, f Forward, field, at []float64) (values []float64, jacobian prior.Operator, err error) {
	m, ok := f.(*Model)
	if !ok {
		return f.Linearize(ctx, field)
	}
	columns := m.added
	if scalable, ok := m.Forward.(Scalable); ok && m.logStd > 0 {
		var slopes []float64
		values, jacobian, slopes, err = scalable.LinearizeScaled(ctx, field, m.logStd*at[m.count-1])
		dense.Scale(slopes, m.logStd)
		columns = append(slices.Clip(columns), Family{slices.Repeat([]int{m.count - 1}, len(slopes)), slopes})
	} else {
		values, jacobian, err = m.Forward.Linearize(ctx, field)
	}
	if err != nil {
		return nil, nil, err
	}
	values = slices.Clone(values)
	m.added.Apply(dense.Column(values), 1, dense.Column(at))
	return values, &Jacobian{jacobian, columns, slices.Clone(at)}, nil
}
