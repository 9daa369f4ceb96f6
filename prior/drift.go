package prior

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/sys/fault"
)

// Trend is the form of the unknown part of the mean.
type Trend int

// The trends, by rising degree.
const (
	NoTrend Trend = iota
	Constant
	Linear
	Quadratic
)

// String returns the name that a scenario uses.
func (t Trend) String() string {
	if t < NoTrend || t > Quadratic {
		return fmt.Sprintf("Trend(%d)", int(t))
	}
	return [...]string{"none", "constant", "linear", "quadratic"}[t]
}

// Drift returns X, with a row for each unknown and a column for each monomial
// of the coordinates, which are mapped to [−1, 1] over the domain's bounds. In
// two dimensions the columns are 1, x, y, x², xy, y². It is nil for NoTrend.
//
// Monomials that no data could tell from the others are left out: those of an
// axis on which the domain is flat, and the square of one with only two levels.
func Drift(d Domain, t Trend) (*mat.Dense, error) {
	switch {
	case t < NoTrend || t > Quadratic:
		return nil, fault.Key("prior.drift", "unknown trend %v", t)
	case t == NoTrend:
		return nil, nil
	case d == nil || d.Len() == 0:
		return nil, fault.Key("domain", "a drift needs a domain")
	case t > Constant && d.Dim() == 0:
		return nil, fault.Key("prior.drift", "a %v drift needs coordinates, and the domain has none", t)
	}
	terms := monomials(ownPart(d), t)
	lo, hi := d.Bounds()
	drift := mat.NewDense(d.Len(), len(terms), nil)
	for i := range d.Len() {
		factors := [4]float64{unit: 1}
		if t > Constant {
			for axis, v := range d.At(i) {
				factors[axis] = 2*(v-lo[axis])/(hi[axis]-lo[axis]) - 1
			}
		}
		row := drift.RawRowView(i)
		for j, term := range terms {
			row[j] = factors[term[0]] * factors[term[1]]
		}
	}
	return drift, nil
}

// A monomial is the product of two factors, each an axis or unit.
type monomial [2]int

const unit = 3

func monomials(d Domain, t Trend) []monomial {
	terms := []monomial{{unit, unit}}
	if t == Constant {
		return terms
	}
	lo, hi := d.Bounds()
	var axes []int
	for axis := range d.Dim() {
		if hi[axis]-lo[axis] > grainOf(d) && hasLevels(d, axis, 2) {
			axes = append(axes, axis)
			terms = append(terms, monomial{axis, unit})
		}
	}
	if t == Linear {
		return terms
	}
	for i, a := range axes {
		for _, b := range axes[i:] {
			if a != b || hasLevels(d, a, 3) {
				terms = append(terms, monomial{a, b})
			}
		}
	}
	return terms
}

// hasLevels reports whether a coordinate takes at least n values, rounding aside.
func hasLevels(d Domain, axis, n int) bool {
	var seen []float64
	grain := grainOf(d)
	for i := 0; i < d.Len() && len(seen) < n; i++ {
		v := d.At(i)[axis]
		if !slices.ContainsFunc(seen, func(level float64) bool { return math.Abs(v-level) <= grain }) {
			seen = append(seen, v)
		}
	}
	return len(seen) == n
}
