package sparse

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/internal/num/simd"
)

// random returns one matrix in both forms, from triplets that may repeat.
func random(rng *rand.Rand, rows, cols, entries int) (*CSR, *mat.Dense) {
	i, j, v := make([]int32, entries), make([]int32, entries), make([]float64, entries)
	full := mat.NewDense(rows, cols, nil)
	for k := range v {
		r, c := rng.IntN(rows), rng.IntN(cols)
		i[k], j[k], v[k] = int32(r), int32(c), rng.NormFloat64()
		full.Set(r, c, full.At(r, c)+v[k])
	}
	return FromTriplets(rows, cols, i, j, v), full
}

func TestProductsMatchDense(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows, cols := rapid.IntRange(1, 300).Draw(t, "rows"), rapid.IntRange(1, 40).Draw(t, "cols")
		a, full := random(rng, rows, cols, rapid.IntRange(0, 900).Draw(t, "entries"))
		operatortest.Conform(t, a, full, 1e-12)
		operatortest.Conform(t, a.Transposed(), mat.DenseCopyOf(full.T()), 1e-12)
	})
}

func TestProductsAcrossBands(t *testing.T) {
	a, full := random(rand.New(rand.NewPCG(1, 1)), 9, 3*minBandWidth+5, 700)
	if a.bands != 3 {
		t.Fatalf("%d bands, want 3", a.bands)
	}
	operatortest.Conform(t, a, full, 1e-13)
}

func TestKernelsMatchTheirPlainTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	a, _ := random(rng, 60, 50, 400)
	for _, level := range simd.Levels()[1:] {
		for width := 1; width <= 35; width++ {
			what := fmt.Sprintf("%v at width %d", level, width)
			x, y := operatortest.Block(rng, 50, width), operatortest.Block(rng, 60, width)
			got, want := operatortest.Blank(60, width), dense.New(60, width)
			a.apply(kernelsFor(level), got, x)
			a.apply(plainKernels, want, x)
			operatortest.Near(t, "gather "+what, got.Mat(), want.Mat(), 1e-14)
			got, want = operatortest.Blank(50, width), dense.New(50, width)
			a.applyTranspose(kernelsFor(level), got, y)
			a.applyTranspose(plainKernels, want, y)
			operatortest.Near(t, "scatter "+what, got.Mat(), want.Mat(), 1e-14)
		}
	}
}

func TestProductsOfTerms(t *testing.T) {
	const rows, n = 6, 3 * Run
	rng := rand.New(rand.NewPCG(3, 3))
	own, shared := operatortest.Block(rng, rows, n+20), operatortest.Block(rng, 1, n+20)
	a, b := &Terms{own.Data, []int{0, 20, 7}, own.Stride}, &Terms{Data: shared.Data, At: []int{1, 1, 16}}
	for _, level := range simd.Levels() {
		for _, add := range []bool{false, true} {
			got, want := operatortest.Block(rng, rows, n), mat.NewDense(rows, n, nil)
			if add {
				want.Copy(got.Mat())
			}
			for i := range a.At {
				want.Apply(func(row, c int, sum float64) float64 {
					return sum + own.At(row, a.At[i]+c)*shared.At(0, b.At[i]+c)
				}, want)
			}
			products(level, got, a, b, add)
			operatortest.Near(t, fmt.Sprint(level, add), got.Mat(), want, 1e-15)
		}
	}
}

func TestDrops(t *testing.T) {
	const n, origin, first = 2 * Run, 9, 3
	values := operatortest.Block(rand.New(rand.NewPCG(6, 6)), 2, n+40)
	u, f := values.Row(0), Faces{[]int{-12, 1}, values.Row(1), []int{5, 30}, []int{0, 17, 2}}
	want := dense.New(3, n)
	for c := first; c < first+n; c++ {
		here, sum := u[origin+c], 0.0
		for j, shift := range f.Shifts {
			want.Set(j, c-first, f.Weights[f.Far[j]+c]*(here-u[origin+c+shift]))
			sum += f.Weights[f.Near[j]+c] * (here - u[origin+c+shift])
		}
		want.Set(2, c-first, sum+f.Weights[f.Near[2]+c]*here)
	}
	for _, level := range simd.Levels() {
		got := operatortest.Blank(3, n)
		f.drops(level, got, u, origin, first)
		operatortest.Near(t, level.String(), got.Mat(), want.Mat(), 1e-15)
	}
}

func TestMulMatchesDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	a, fullA := random(rng, 30, 20, 70)
	b, fullB := random(rng, 20, 25, 60)
	got, err := Mul(t.Context(), a, b)
	if err != nil {
		t.Fatal(err)
	}
	var want mat.Dense
	want.Mul(fullA, fullB)
	operatortest.Conform(t, got, &want, 1e-13)
}

func TestBuildStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, 1, []int{0}, func(int, []int32, []float64) int { return 0 }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAColumnOutOfRangeNeverReachesAKernel(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	FromTriplets(1, 2, []int32{0}, []int32{2}, []float64{1})
}

// BenchmarkKernels gives each level's time beside that of the plain twin.
func BenchmarkKernels(b *testing.B) {
	a, _ := random(rand.New(rand.NewPCG(5, 5)), 500, 4000, 80_000)
	x, y := dense.New(4000, 16), dense.New(500, 16)
	for _, level := range simd.Levels() {
		b.Run("gather/"+level.String(), func(b *testing.B) {
			for b.Loop() {
				a.apply(kernelsFor(level), y, x)
			}
		})
		b.Run("scatter/"+level.String(), func(b *testing.B) {
			for b.Loop() {
				a.applyTranspose(kernelsFor(level), x, y)
			}
		})
	}
}
