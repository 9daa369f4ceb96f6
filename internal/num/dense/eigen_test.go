package dense

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// hardSpectra returns symmetric matrices with repeated, clustered and widely
// spread eigenvalues.
func hardSpectra(rng *rand.Rand, n int) map[string]Matrix {
	band := func(i, j int, diagonal, beside float64) float64 { return []float64{diagonal, beside, 0}[min(i-j, 2)] }
	entries := map[string]func(i, j int) float64{
		"random":    func(int, int) float64 { return rng.NormFloat64() },
		"zero":      func(int, int) float64 { return 0 },
		"ones":      func(int, int) float64 { return 1 },
		"huge":      func(int, int) float64 { return 1e300 * rng.NormFloat64() },
		"tiny":      func(int, int) float64 { return 1e-290 * rng.NormFloat64() },
		"hilbert":   func(i, j int) float64 { return 1 / float64(i+j+1) },
		"gaussian":  func(i, j int) float64 { return math.Exp(-float64((i-j)*(i-j)) / 50) },
		"laplacian": func(i, j int) float64 { return band(i, j, 2, -1) },
		"cluster":   func(i, j int) float64 { return band(i, j, 1, 0) + 1e-14*rng.NormFloat64() },
		"steep":     func(i, j int) float64 { return math.Pow(0.1, float64(i+j)) * rng.NormFloat64() },
		"two scales": func(i, j int) float64 {
			if i == 0 {
				return 1
			}
			return 1e-200 * band(i, j, 2, -1) * float64(min(j, 1))
		},
		"glued wilkinson": func(i, j int) float64 {
			return band(i, j, math.Abs(float64(i%21-10)), max(1e-9, min(1, float64(i%21))))
		},
	}
	all := map[string]Matrix{}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		all[name] = tabulate(n, n, func(i, j int) float64 { return entries[name](max(i, j), min(i, j)) })
		all[name].mirror(N)
	}
	return all
}

func TestSymEigen(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{0, 1, 2, 3, 4, 5, 9, 16, 25, 42, 147} {
			for name, a := range hardSpectra(rng, n) {
				checkEigen(t, name, a)
			}
		}
		checkEigen(t, "large", positive(rng, 290))
	})
}

func checkEigen(t *testing.T, name string, a Matrix) {
	t.Helper()
	values, vectors, err := SymEigen(lowerOnly(a))
	if err != nil {
		t.Fatalf("%s, order %d: %v", name, a.Rows, err)
	}
	if !slices.IsSortedFunc(values, func(x, y float64) int { return cmp.Compare(y, x) }) {
		t.Fatalf("%s: the values do not descend", name)
	}
	tolerance := 2e-14 * floats.Norm(values, math.Inf(1))
	expectClose(t, name+": vᵀv", times(turned(T, vectors), vectors), Identity(a.Rows), 2e-14)
	image := times(a, vectors)
	vectors.ScaleCols(values)
	expectClose(t, name+": a·v", image, vectors, tolerance)

	alone, err := SymValues(lowerOnly(a))
	if err != nil {
		t.Fatal(err)
	}
	expectClose(t, name+": SymValues", Column(alone), Column(values), tolerance)
}

// The singular values of the Cholesky factor span half as many decades, so they
// give the small eigenvalues independently and to some ten digits.
func TestGradedMatricesKeepTheirSmallEigenvalues(t *testing.T) {
	const n = 150
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		a, grades := positive(rng, n), make([]float64, n)
		for i, rank := range rng.Perm(n) {
			grades[i] = math.Pow(1e6, float64(rank)/n)
		}
		a.ScaleRows(grades)
		a.ScaleCols(grades)
		var svd mat.SVD
		if !svd.Factorize(factor(t, a).Mat(), mat.SVDNone) {
			t.Fatal("no singular values")
		}
		values, _, err := SymEigen(a.Clone())
		alone, errAlone := SymValues(a)
		if err != nil || errAlone != nil {
			t.Fatal(err, errAlone)
		}
		for i, s := range svd.Values(nil) {
			if math.Abs(values[i]/(s*s)-1) > 1e-9 || math.Abs(alone[i]/(s*s)-1) > 1e-9 {
				t.Fatalf("eigenvalue %d is %g, or alone %g; want %g", i, values[i], alone[i], s*s)
			}
		}
	})
}

func TestEigenproblemsRefuseNaNAndInfinity(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		a := Identity(5)
		a.Set(3, 1, bad)
		if _, _, err := SymEigen(a.Clone()); err == nil {
			t.Errorf("SymEigen takes %v", bad)
		}
		if _, err := SymValues(a); err == nil {
			t.Errorf("SymValues takes %v", bad)
		}
	}
}
