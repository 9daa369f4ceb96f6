package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func checkGemm(t *testing.T, rng *rand.Rand, rows, depth, cols int) {
	t.Helper()
	a, b, start := random(rng, rows, depth), random(rng, depth, cols), random(rng, rows, cols)
	exact := times(a, b)
	for _, ta := range bothWays {
		for _, tb := range bothWays {
			alpha, beta := rng.NormFloat64(), []float64{0, 1, -0.7}[rng.IntN(3)]
			want := New(rows, cols)
			for i := range want.Data {
				want.Data[i] = alpha*exact.Data[i] + beta*start.Data[i]
			}
			x, _ := fenced(t, turned(ta, a))
			y, _ := fenced(t, turned(tb, b))
			c, checkFence := fenced(t, start)
			if beta == 0 {
				c.AddScaled(math.NaN(), start)
			}
			Gemm(ta, tb, alpha, x, y, beta, c)
			expectClose(t, fmt.Sprintf("product (%v, %v) of depth %d", ta, tb, depth), c, want, 2e-15*float64(depth+1))
			checkFence()
		}
	}
}

func TestGemmAtEveryEdge(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for rows := range 18 {
			for cols := range 50 {
				checkGemm(t, rng, rows, rng.IntN(45), cols)
			}
		}
	})
}

func TestGemmByEveryPlan(t *testing.T) {
	shapes := [][3]int{
		{250, 270, 250}, {1000, 20, 500}, {16, 40000, 16}, {3, 300, 2500}, {1, 5000, 230},
		{20, 1100, 70}, {2100, 300, 16}, {30, 9000, 33}, {300, 300, 1},
	}
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range shapes {
			checkGemm(t, rng, s[0], s[1], s[2])
		}
	})
}

func TestTransposingAProductSwapsItsFactors(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		size := rapid.IntRange(0, 70)
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		a := random(rng, size.Draw(r, "rows"), size.Draw(r, "depth"))
		b := random(rng, a.Cols, size.Draw(r, "cols"))
		got, want := Mul(T, T, b, a), Mul(N, N, a, b).Transposed()
		if !slices.EqualFunc(got.Data, want.Data, func(x, y float64) bool { return math.Abs(x-y) < 1e-13 }) {
			r.Fatal("bᵀ·aᵀ is not (a·b)ᵀ")
		}
	})
}

func TestGemv(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, rows := range orders() {
			for _, way := range bothWays {
				a := random(rng, rows, rng.IntN(100))
				x, y := random(rng, a.Cols, 1), random(rng, rows, 1)
				want := times(a, x)
				want.AddScaled(0.5, y)
				Gemv(way, 1, turned(way, a), x.Data, 0.5, y.Data)
				expectClose(t, "Gemv", y, want, 1e-13)
				expectClose(t, "product with a column", Mul(way, N, turned(way, a), x), times(a, x), 1e-13)
			}
		}
	})
}

func TestSyrk(t *testing.T) {
	shapes := [][2]int{{500, 40}, {20, 25000}}
	for _, n := range orders() {
		shapes = append(shapes, [2]int{n, n * 7 % 50})
	}
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range shapes {
			a, start := random(rng, s[0], s[1]), positive(rng, s[0])
			want := times(a, turned(T, a))
			want.AddScaled(2, start)
			for _, way := range bothWays {
				c, checkFence := fenced(t, lowerOnly(start))
				Syrk(way, 1, turned(way, a), 2, c)
				expectClose(t, "Syrk", c, want, 1e-14*float64(s[1]+10))
				expectClose(t, "its transpose", turned(T, c), c, 0)
				checkFence()
			}
		}
	})
}

func TestTranspose(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, rows := range orders() {
			for _, cols := range orders() {
				a := random(rng, rows, cols)
				got, checkFence := fenced(t, New(cols, rows))
				got.TransposeFrom(a)
				expectClose(t, "transpose", got, turned(T, a), 0)
				checkFence()
			}
		}
	})
}

func TestVectorKernelsEqualTheirPlainTwins(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 80 {
			x, want := random(rng, 1, n), random(rng, 1, n)
			y, checkFence := fenced(t, want)
			if got, sum := Dot(y.Row(0), x.Data), times(x, turned(T, want)).At(0, 0); !(math.Abs(got-sum) < 1e-13) {
				t.Fatalf("Dot of %d values is %g, want %g", n, got, sum)
			}
			Axpy(y.Row(0), 0.3, x.Data)
			Scale(y.Row(0), -2)
			axpyPlain(want.Data, 0.3, x.Data)
			scalePlain(want.Data, -2)
			expectClose(t, "Axpy and Scale", y, want, 1e-15)
			singles := make([]float32, n+1)
			for i, v := range x.Data {
				singles[i] = float32(v)
			}
			Widen(y.Row(0), singles)
			expectClose(t, "Widen", y, x, 1e-6)
			checkFence()
		}
	})
}

func TestSameBitsAtAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	compute := func(threads int) []float64 {
		runtime.GOMAXPROCS(threads)
		rng := rand.New(rand.NewPCG(3, 4))
		tall, l := random(rng, 20000, 40), positive(rng, 600)
		Orthonormalize(tall, 0)
		values, vectors, err := SymEigen(positive(rng, 300))
		if err != nil || Cholesky(l) != nil {
			t.Fatal("a factorization failed")
		}
		InvertCholesky(l)
		return slices.Concat(tall.Data, l.Data, values, vectors.Data)
	}
	if !slices.Equal(compute(1), compute(5)) {
		t.Error("one thread and five give different results")
	}
}

func TestSmallOperationsDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	a, wide, l, c := positive(rng, 20), random(rng, 20, 200), New(20, 20), New(20, 20)
	// Work space comes from a pool, which the race detector drains at random.
	least := math.Inf(1)
	for range 200 {
		least = min(least, testing.AllocsPerRun(1, func() {
			Gemm(N, T, 1, wide, wide, 0, c)
			Gemm(T, T, 1, a, a, 0, c)
			Gemv(T, 1, a, c.Row(0), 0, c.Row(1))
			l.CopyFrom(a)
			if err := Cholesky(l); err != nil {
				t.Error(err)
			}
			SolveLeft(T, l, c)
			SolveRight(N, l, c)
			InvertLower(l)
		}))
	}
	if least > 0 {
		t.Errorf("%v allocations", least)
	}
}

func TestMisfitsPanicWithTheirCause(t *testing.T) {
	for cause, call := range map[string]func(){
		"2×3 4×5 2×5":         func() { Gemm(N, N, 1, New(2, 3), New(4, 5), 0, New(2, 5)) },
		"3×3 2×1":             func() { SolveLeft(N, New(3, 3), New(2, 1)) },
		"2×1 3×1":             func() { Dot(make([]float64, 2), make([]float64, 3)) },
		"outside its storage": func() { Mul(N, N, Matrix{2, 2, 3, make([]float64, 4)}, New(2, 2)) },
	} {
		t.Run(cause, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, cause) {
					t.Errorf("panic: %s", got)
				}
			}()
			call()
		})
	}
}

func TestScaleRowsTakesRunsOfOneScale(t *testing.T) {
	a, scale := random(rand.New(rand.NewPCG(1, 2)), 8, 5), []float64{0, 0, 2, 2, 2, 1, 1, 3}
	want := tabulate(8, 5, func(i, j int) float64 { return scale[i] * a.At(i, j) })
	view, check := fenced(t, a)
	for _, m := range []Matrix{a, view} {
		m.ScaleRows(scale)
		expectClose(t, "the scaled rows", m, want, 0)
	}
	check()
}
