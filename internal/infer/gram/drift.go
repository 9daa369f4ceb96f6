package gram

import (
	"fmt"
	"math"

	"github.com/oed/oed/internal/num/dense"
)

// unidentified is the information on a direction of the drift, relative to that
// on the best known one, below which it counts as none.
const unidentified = 1e-13

// A DriftCovariance is the pseudo-inverse of S, the information on the drift.
type DriftCovariance struct {
	Root      dense.Matrix // p × p, with S⁺ = Root·Rootᵀ
	LogDet    float64      // of S, over the identified directions
	Missing   int          // directions that are not identified
	Condition float64      // of S, over the identified directions
}

// NewDriftCovariance inverts S = seenᵀ·seen.
func NewDriftCovariance(seen dense.Matrix) (DriftCovariance, error) {
	information := dense.New(seen.Cols, seen.Cols)
	dense.Syrk(dense.T, 1, seen, 0, information)
	if err := checkDiagonal(information); err != nil {
		return DriftCovariance{}, err
	}
	values, vectors := information.Data, dense.Identity(seen.Cols)
	if seen.Cols > 1 {
		var err error
		if values, vectors, err = dense.SymEigen(information); err != nil {
			return DriftCovariance{}, fmt.Errorf("information on the drift: %w", err)
		}
	}
	d, scale := DriftCovariance{Root: vectors, Condition: 1}, make([]float64, len(values))
	for i, v := range values {
		if !(v > unidentified*values[0] && v > 0) {
			d.Missing++
			continue
		}
		scale[i], d.Condition = 1/math.Sqrt(v), values[0]/v
		d.LogDet += math.Log(v)
	}
	d.Root.ScaleCols(scale)
	return d, nil
}
