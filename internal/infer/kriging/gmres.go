package kriging

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

const (
	// tolerance is the residual to reach, relative to the data.
	tolerance = 1e-10
	// rounding is the residual, relative to ‖I + K‖·‖ξ‖, that no solver can better.
	rounding = 1e-15
)

// An iteration holds the settings of GMRES.
type iteration struct {
	norm           float64 // about that of I + K
	restart, limit int     // the iterations of one cycle, and of all
}

// gmres is restarted GMRES, preconditioned from the right. The columns have a
// Krylov space each, and go through the operators together.
func (s *Solver) gmres(ctx context.Context, data dense.Matrix) (Solution, error) {
	x := Solution{Weights: dense.New(s.N, data.Cols), Drift: dense.New(s.P, data.Cols)}
	residual, sizes := data.Clone(), columnNorms(data)
	for {
		spaces, worst := make([]*krylov, data.Cols), 0.0
		weights := columnNorms(x.Weights)
		for j, left := range columnNorms(residual) {
			if goal := tolerance*sizes[j] + rounding*s.iteration.norm*weights[j]; !(left <= goal) {
				spaces[j], worst = newKrylov(residual.Col(j), left, goal/2), max(worst, left/sizes[j])
			}
		}
		if worst == 0 {
			return x, nil
		}
		if x.Iterations >= s.iteration.limit || math.IsNaN(worst) {
			return x, fmt.Errorf("%w at a relative residual of %.2g after %d iterations", ErrStalled, worst, x.Iterations)
		}
		if err := s.cycle(ctx, &x, spaces); err != nil {
			return x, err
		}
		image, err := s.explain(ctx, x)
		if err != nil {
			return x, err
		}
		residual.CopyFrom(data)
		residual.AddScaled(-1, image)
	}
}

// cycle improves each column of x that has a space.
func (s *Solver) cycle(ctx context.Context, x *Solution, spaces []*krylov) error {
	for range min(s.iteration.restart, s.iteration.limit-x.Iterations) {
		active := slices.DeleteFunc(slices.Clone(spaces), func(k *krylov) bool { return k == nil || k.finished() })
		if len(active) == 0 {
			break
		}
		latest := dense.New(len(active), s.N)
		for j, k := range active {
			copy(latest.Row(j), k.basis[len(k.basis)-1])
		}
		directions := s.eliminate(latest.Transposed())
		image, err := s.explain(ctx, directions)
		if err != nil {
			return err
		}
		for j, k := range active {
			k.extend(append(directions.Weights.Col(j), directions.Drift.Col(j)...), image.Col(j))
		}
		x.Iterations++
	}
	for j, k := range spaces {
		if k != nil {
			step := dense.Column(k.bestStep())
			x.Weights.ColRange(j, j+1).AddScaled(1, step.RowRange(0, s.N))
			x.Drift.ColRange(j, j+1).AddScaled(1, step.RowRange(s.N, s.N+s.P))
		}
	}
	return nil
}

// explain returns (I + K)·ξ + HX·β.
func (s *Solver) explain(ctx context.Context, x Solution) (dense.Matrix, error) {
	image := dense.New(s.N, x.Weights.Cols)
	err := s.Apply(ctx, image, x.Weights)
	image.AddScaled(1, x.Weights)
	dense.Gemm(dense.N, dense.N, 1, s.measuredDrift, x.Drift, 1, image)
	return image, err
}

func columnNorms(a dense.Matrix) []float64 {
	norms := dense.ColumnDots(a, a)
	for j, square := range norms {
		norms[j] = math.Sqrt(square)
	}
	return norms
}

// A krylov is one cycle of GMRES on one column. It keeps the preconditioned
// directions, so that rounding in the preconditioner does no harm.
type krylov struct {
	basis      [][]float64 // orthonormal, from the residual on
	directions [][]float64 // ξ and β for each basis vector but the last
	columns    [][]float64 // of the Hessenberg matrix, rotated to a triangle
	cos, sin   []float64
	target     []float64 // the rotated residual, whose last entry is what is left of it
	goal       float64
}

func newKrylov(residual []float64, norm, goal float64) *krylov {
	dense.Scale(residual, 1/norm)
	return &krylov{basis: [][]float64{residual}, target: []float64{norm}, goal: goal}
}

func (k *krylov) finished() bool { return math.Abs(k.target[len(k.columns)]) <= k.goal }

// extend takes the direction of the last basis vector, and its image.
func (k *krylov) extend(direction, image []float64) {
	column := make([]float64, len(k.basis))
	for i, v := range k.basis {
		column[i] = dense.Dot(v, image)
		dense.Axpy(image, -column[i], v)
	}
	length := math.Sqrt(dense.Dot(image, image))
	dense.Scale(image, 1/length) // a length of 0 finishes the cycle
	for i, cos := range k.cos {
		column[i], column[i+1] = cos*column[i]+k.sin[i]*column[i+1], cos*column[i+1]-k.sin[i]*column[i]
	}
	last := len(k.columns)
	diagonal := math.Hypot(column[last], length)
	cos, sin := column[last]/diagonal, length/diagonal
	column[last] = diagonal
	k.target = append(k.target[:last], cos*k.target[last], -sin*k.target[last])
	k.basis, k.directions, k.columns = append(k.basis, image), append(k.directions, direction), append(k.columns, column)
	k.cos, k.sin = append(k.cos, cos), append(k.sin, sin)
}

// bestStep returns the sum of the directions that leaves the least residual.
func (k *krylov) bestStep() []float64 {
	step := make([]float64, len(k.directions[0]))
	for j, column := range slices.Backward(k.columns) {
		share := k.target[j] / column[j]
		dense.Axpy(k.target[:j], -share, column[:j])
		dense.Axpy(step, share, k.directions[j])
	}
	return step
}
