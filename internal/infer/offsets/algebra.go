package offsets

import (
	"fmt"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// mostSpread bounds the eigenvalues of ZᵀZ, beside which rounding would hide 1.
const mostSpread = 1e14

// squares numbers the offsets of some rows from 0 in places, and sets g to their ZᵀZ.
func (z Columns) squares(g *dense.Matrix, places map[int]int, rows []int) error {
	clear(places)
	for _, f := range z {
		for _, row := range rows {
			if _, known := places[f.Of[row]]; !known {
				places[f.Of[row]] = len(places)
			}
		}
	}
	q := len(places)
	if size := float64(q); q*q > cap(g.Data) {
		if err := memory.Check("noise.shared", fmt.Sprintf("integrating %d offsets out", q), 4*8*size*size); err != nil {
			return err
		}
	}
	g.Resize(q, q)
	g.Zero()
	at := make([]int, len(z))
	for _, row := range rows {
		for a, f := range z {
			at[a] = places[f.Of[row]]
		}
		for a, f := range z {
			for b, other := range z {
				g.Row(at[a])[at[b]] += f.Size[row] * other.Size[row]
			}
		}
	}
	if !(g.Trace() < mostSpread) {
		return fault.Key("noise", "the errors that measurements share are over %.0g times their own; check the units", math.Sqrt(mostSpread/float64(len(rows))))
	}
	return nil
}

// A Whitener is W = (I + ZZᵀ)^-½ = I − ZCZᵀ, which makes the noise independent again.
type Whitener struct {
	columns Columns      // with the offsets in use numbered from 0
	core    dense.Matrix // C
}

// NewWhitener takes columns that are divided by the noise, and O(q³) for q offsets.
func NewWhitener(z Columns) (*Whitener, error) {
	w, places := new(Whitener), map[int]int{}
	if err := z.squares(&w.core, places, operator.All(len(z[0].Of))); err != nil {
		return nil, err
	}
	for _, f := range z {
		of := make([]int, len(f.Of))
		for i, j := range f.Of {
			of[i] = places[j]
		}
		w.columns = append(w.columns, Family{of, f.Size})
	}
	values, vectors, err := dense.SymEigen(w.core.Clone())
	if err != nil {
		return nil, fmt.Errorf("the errors that measurements share: %w", err)
	}
	for i, v := range values {
		root := math.Sqrt(1 + max(v, 0))
		values[i] = 1 / math.Sqrt(root*(1+root)) // the root of (1 − 1/root)/v
	}
	vectors.ScaleCols(values)
	dense.Syrk(dense.N, 1, vectors, 0, w.core)
	return w, nil
}

// Apply sets data = W·data.
func (w *Whitener) Apply(data dense.Matrix) {
	sums := dense.New(w.core.Rows, data.Cols)
	w.columns.Collect(sums, data)
	w.columns.Apply(data, -1, dense.Mul(dense.N, dense.N, w.core, sums))
}

// A Volume follows log det(I + ZZᵀ) over a subset of the rows, and its neighbours.
// That is what the data tell of the offsets alone, which criterion D must not count.
type Volume struct {
	Columns Columns // divided by the noise
	LogDet  float64 // of the subset; +Inf if it could not be found

	places         map[int]int
	inverse, schur dense.Matrix // (I + ZᵀZ)⁻¹, and work space
	at             []int
}

// Reset takes up a subset.
func (v *Volume) Reset(rows []int) {
	if v.places == nil {
		v.places = map[int]int{}
	}
	v.LogDet = math.Inf(1)
	if v.Columns.squares(&v.inverse, v.places, rows) == nil {
		v.LogDet = factorShifted(v.inverse)
		dense.InvertCholesky(v.inverse)
	}
}

// With returns the log determinant once some more rows have joined the subset.
func (v *Volume) With(rows []int) float64 {
	if math.IsInf(v.LogDet, 1) {
		return v.LogDet
	}
	n := len(rows)
	v.at = v.at[:0]
	for _, f := range v.Columns {
		for _, row := range rows {
			place, known := v.places[f.Of[row]]
			if !known {
				place = -1 - f.Of[row] // its variance is still 1
			}
			v.at = append(v.at, place)
		}
	}
	v.schur.Resize(n, n)
	v.schur.Zero()
	for a, f := range v.Columns {
		for b, other := range v.Columns {
			for i, row := range rows {
				for j, col := range rows[:i+1] {
					v.schur.Row(i)[j] += f.Size[row] * v.covariance(v.at[a*n+i], v.at[b*n+j]) * other.Size[col]
				}
			}
		}
	}
	return v.LogDet + factorShifted(v.schur)
}

func (v *Volume) covariance(i, j int) float64 {
	switch {
	case i >= 0 && j >= 0:
		return v.inverse.At(i, j)
	case i == j:
		return 1
	}
	return 0
}

// factorShifted replaces g by the Cholesky factor of I + g, and returns log det(I + g).
func factorShifted(g dense.Matrix) (logDet float64) {
	if g.AddDiagonal(1); dense.Cholesky(g) != nil {
		return math.Inf(1)
	}
	for i := range g.Rows {
		logDet += 2 * math.Log(g.At(i, i))
	}
	return logDet
}
