package physics

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Model is a forward map h from a field to measurements.
type Model interface {
	// Linearize returns h(field) and the derivative of h there, with a row for each
	// measurement and a column for each value of the field. It must neither change
	// nor keep field, and what it returns must outlive later calls.
	Linearize(ctx context.Context, field []float64) (values []float64, jacobian prior.Operator, err error)
}

// Linear returns the model h(field) = jacobian·field.
func Linear(jacobian prior.Operator) Model { return &linear{jacobian: jacobian} }

// Rows returns the operator whose row i is row rows[i] of op. Rows may repeat, and
// one that is out of range panics.
//
// For the Jacobians of this package, and for any operator with the method
//
//	Rows(rows []int) prior.Operator
//
// products cost in proportion to the rows kept. For others they cost as much as
// with op itself.
func Rows(op prior.Operator, rows []int) prior.Operator { return operator.Rows(op, rows) }

// linear is a model with one Jacobian, which is given, or built on first use.
type linear struct {
	mu       sync.Mutex
	jacobian prior.Operator
	build    func(context.Context) (prior.Operator, error)
}

func (l *linear) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	jacobian, err := l.operator(ctx)
	if err != nil {
		return nil, nil, err
	}
	rows, cols := jacobian.Dims()
	if err := checkField(field, cols); err != nil {
		return nil, nil, err
	}
	return apply(jacobian, field, rows), jacobian, nil
}

func (l *linear) operator(ctx context.Context) (prior.Operator, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.jacobian != nil {
		return l.jacobian, ctx.Err()
	}
	if l.build == nil {
		return nil, errors.New("the linear model has no Jacobian")
	}
	jacobian, err := l.build(ctx)
	if err == nil {
		l.jacobian = jacobian
	}
	return jacobian, err
}

// apply returns op·x, which has the given number of rows.
func apply(op prior.Operator, x []float64, rows int) []float64 {
	y := make([]float64, rows)
	op.Apply(dense.Column(y).Mat(), dense.Column(x).Mat())
	return y
}

func checkField(field []float64, want int) error {
	if len(field) != want {
		return fault.New("the field has %d values, and the model has %d unknowns", len(field), want)
	}
	if i := firstNotFinite(field); i >= 0 {
		return fault.New("value %d of the field is %g", i+1, field[i])
	}
	return nil
}

// firstNotFinite returns the index of the first NaN or infinity, or -1.
func firstNotFinite(values []float64) int {
	for i, v := range values {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return i
		}
	}
	return -1
}
