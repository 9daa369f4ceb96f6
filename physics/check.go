package physics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	streams "github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

const (
	checkWidth       = 3    // vectors in a probing block
	productTolerance = 1e-8 // relative, between two routes to one product
	slopeTolerance   = 1e-4 // relative, between the Jacobian and the best finite difference
)

// Check tests a model at one field, with random vectors that the seed fixes, and
// returns an error that says what is off. It requires that
//
//   - the Jacobian has a row for each value and a column for each unknown;
//   - products overwrite their destination, whatever the blocks' width and stride;
//   - ApplyTranspose is the adjoint of Apply, to 10⁻⁸;
//   - the Jacobian's own Rows method, if it has one, selects those rows;
//   - Apply matches central differences of the values, to 10⁻⁴ at the best step.
//
// It calls Linearize at most 21 times.
func Check(ctx context.Context, m Model, field []float64, seed uint64) error {
	if m == nil || len(field) == 0 {
		return errors.New("a check needs a model and a field")
	}
	if err := checkField(field, len(field)); err != nil {
		return err
	}
	given := slices.Clone(field)
	values, jacobian, err := m.Linearize(ctx, given)
	if err != nil {
		return fmt.Errorf("linearizing at the given field: %w", err)
	}
	if !slices.Equal(given, field) {
		return errors.New("the model's Linearize changed the field that it was given")
	}
	if err := checkShape(values, jacobian, len(field)); err != nil {
		return err
	}
	rng := streams.Stream(seed, "check", 0)
	forward, err := probeProduct("Apply", jacobian.Apply, len(values), len(field), rng)
	if err != nil {
		return err
	}
	back, err := probeProduct("ApplyTranspose", jacobian.ApplyTranspose, len(field), len(values), rng)
	if err != nil {
		return err
	}
	return errors.Join(
		checkAdjoint(forward, back),
		checkRows(jacobian, forward),
		checkSlope(ctx, m, field, forward.in.Col(0), forward.out.Col(0)))
}

func checkShape(values []float64, jacobian prior.Operator, unknowns int) error {
	if jacobian == nil || len(values) == 0 {
		return errors.New("the model's Linearize returned no values or no Jacobian")
	}
	if rows, cols := jacobian.Dims(); rows != len(values) || cols != unknowns {
		return fmt.Errorf("the Jacobian is %d×%d, but there are %d values and %d unknowns", rows, cols, len(values), unknowns)
	}
	if i := firstNotFinite(values); i >= 0 {
		return fmt.Errorf("value %d of the model is %g", i+1, values[i])
	}
	return nil
}

func checkAdjoint(forward, back probe) error {
	x, hx, y, hty := forward.in.Col(0), forward.out.Col(0), back.in.Col(0), back.out.Col(0)
	left, right := floats.Dot(y, hx), floats.Dot(hty, x)
	// A random vector's dot product with v is about as large as the norm of v.
	if math.Abs(left-right) > productTolerance*max(floats.Norm(hx, 2), floats.Norm(hty, 2)) {
		return fmt.Errorf("the Jacobian's ApplyTranspose is not the adjoint of its Apply: y·(Hx) is %.10g, but (Hᵀy)·x is %.10g", left, right)
	}
	return nil
}

func checkRows(jacobian prior.Operator, forward probe) error {
	last := forward.out.Rows - 1
	rows := []int{last, 0, last / 2, last}
	got := apply(Rows(jacobian, rows), forward.in.Col(0), len(rows))
	all := forward.out.Col(0)
	for i, row := range rows {
		if !(math.Abs(got[i]-all[row]) <= productTolerance*floats.Norm(all, math.Inf(1))) {
			return fmt.Errorf("the Jacobian's Rows(%v) gives %.10g for row %d, where the whole gives %.10g", rows, got[i], row, all[row])
		}
	}
	return nil
}

// checkSlope compares slope, the Jacobian's product with direction, with central
// differences. Long steps suffer from curvature and short ones from rounding, and
// the field's scale is not known, so one good step among many is enough.
func checkSlope(ctx context.Context, m Model, field, direction, slope []float64) error {
	scale := floats.Norm(field, math.Inf(1))
	if scale == 0 {
		scale = 1
	}
	least, failure := math.Inf(1), errors.New("no finite difference of the model's values is finite")
	for _, fraction := range []float64{1e-5, 1e-4, 1e-6, 1e-3, 1e-7, 1e-2, 1e-8, 1e-1, 1e-9, 1e-10} {
		difference, err := centralDifference(ctx, m, field, direction, fraction*scale, len(slope))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			if math.IsInf(least, 1) {
				failure = fmt.Errorf("linearizing near the given field: %w", err)
			}
			continue
		}
		gap, size := floats.Distance(difference, slope, 2), max(floats.Norm(difference, 2), floats.Norm(slope, 2))
		if gap <= slopeTolerance*size {
			return nil
		}
		if gap/size < least {
			least = gap / size
			i := farthest(difference, slope)
			failure = fmt.Errorf("the Jacobian differs from finite differences by a relative %.2g at best; "+
				"for measurement %d it gives a slope of %.6g, and they give %.6g", least, i+1, slope[i], difference[i])
		}
	}
	return failure
}

func centralDifference(ctx context.Context, m Model, field, direction []float64, step float64, rows int) ([]float64, error) {
	difference := make([]float64, rows)
	for _, signed := range []float64{step, -step} {
		values, _, err := m.Linearize(ctx, floats.AddScaledTo(make([]float64, len(field)), field, signed, direction))
		if err != nil {
			return nil, err
		}
		if len(values) != rows {
			return nil, fmt.Errorf("the number of values changed from %d to %d", rows, len(values))
		}
		floats.AddScaled(difference, math.Copysign(1, signed), values)
	}
	floats.Scale(1/(2*step), difference)
	return difference, nil
}

// farthest returns the index at which a and b differ most.
func farthest(a, b []float64) int {
	at := 0
	for i := range a {
		if math.Abs(a[i]-b[i]) > math.Abs(a[at]-b[at]) {
			at = i
		}
	}
	return at
}

// A probe is a random block and its image under a product.
type probe struct{ in, out dense.Matrix }

// probeProduct runs a product on a block whose stride exceeds its width, and again
// on each of its columns alone.
func probeProduct(name string, product func(dst, x *mat.Dense), rows, cols int, rng *rand.Rand) (probe, error) {
	p := probe{poisoned(cols, checkWidth), poisoned(rows, checkWidth)}
	for i := range cols {
		for j := range checkWidth {
			p.in.Set(i, j, rng.NormFloat64())
		}
	}
	product(p.out.Mat(), p.in.Mat())
	for j := range checkWidth {
		together, alone := p.out.Col(j), make([]float64, rows)
		if i := firstNotFinite(together); i >= 0 {
			return p, fmt.Errorf("the Jacobian's %s gives %g in row %d, column %d of a block; "+
				"it must overwrite all of dst, and heed the blocks' strides", name, together[i], i, j)
		}
		product(dense.Column(alone).Mat(), dense.Column(p.in.Col(j)).Mat())
		if !(floats.Distance(together, alone, 2) <= productTolerance*floats.Norm(alone, 2)) {
			return p, fmt.Errorf("the Jacobian's %s gives column %d of a block another result than it gives that column alone", name, j)
		}
	}
	return p, nil
}

// poisoned returns a block of NaN with a column of NaN beside it.
func poisoned(rows, cols int) dense.Matrix {
	return dense.Shape(rows, cols+1, slices.Repeat([]float64{math.NaN()}, rows*(cols+1))).ColRange(0, cols)
}
