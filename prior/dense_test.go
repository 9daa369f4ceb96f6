package prior

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// singular has rank 2, units that differ widely, and an unknown with no variance.
var singular = mat.NewDense(4, 4, []float64{
	4e12, 2, 0, -2e6,
	2, 2e-12, 0, 0,
	0, 0, 0, 0,
	-2e6, 0, 0, 2,
})

func TestDenseAndIndependentGiveTheirEntries(t *testing.T) {
	c := must(Dense(singular))
	if got := columns(c, 0, 1, 2, 3); !mat.Equal(got, singular) || !slices.Equal(c.Diagonal(), []float64{4e12, 2e-12, 0, 2}) {
		t.Errorf("got %v", mat.Formatted(got))
	}
	c = must(Independent([]float64{2, 0, 3}))
	if got, want := columns(c, 0, 1, 2), []float64{4, 0, 9}; !mat.Equal(got, mat.NewDiagDense(3, want)) || !slices.Equal(c.Diagonal(), want) {
		t.Errorf("got %v", mat.Formatted(got))
	}
}

func TestDenseTakesASmoothCovarianceInSinglePrecision(t *testing.T) {
	d, k := scatter(2, 300), Kernel{Family: Gaussian, Variance: 7, Length: []float64{5}}
	rounded := mat.NewDense(300, 300, nil)
	rounded.Apply(func(i, j int, _ float64) float64 { return float64(float32(covarianceOf(k, d, i, j))) }, rounded)
	checkDraws(t, must(Dense(rounded)), 1500)
}

func TestBadMatrices(t *testing.T) {
	for word, entries := range map[string][]float64{
		"row 2 must be finite and not negative": {1, 0, 0, 0, -1, 0, 0, 0, 1},
		"rows 1 and 3 must be finite":           {1, 0, math.NaN(), 0, 1, 0, 0, 0, 1},
		"not symmetric":                         {1, 0.5, 0, 0, 1, 0, 0, 0, 1},
		"allow at most 0":                       {1, 1e-9, 0, 1e-9, 0, 0, 0, 0, 1},
		"negative variance":                     {1, -0.6, -0.6, -0.6, 1, -0.6, -0.6, -0.6, 1},
	} {
		wantFault(t, errorOf(Dense(mat.NewDense(3, 3, entries))), "prior.covariance", word)
	}
	wantFault(t, errorOf(Dense(mat.NewDense(2, 3, nil))), "prior.covariance", "2×3")
	wantFault(t, errorOf(Dense((*mat.Dense)(nil))), "prior.covariance", "no matrix")
	wantFault(t, errorOf(Independent([]float64{1, -1})), "domain.file", "unknown 2")
	wantFault(t, errorOf(Independent(nil)), "prior.kernel", "none")
}
