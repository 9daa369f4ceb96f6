package gram_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/internal/num/dense"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// draw returns a system with its Γ and whitened H. A third of its rows are repeats.
func draw(cells, measurements int) (s *gram.System, gamma, h *mat.Dense) {
	c := reference.New(reference.Shape{Cells: cells, Measurements: measurements, Length: 0.2, Noise: 0.05}, rand.New(rand.NewPCG(1, 2)))
	c = c.Rows(append(gram.Range(0, measurements), gram.Range(0, measurements/2)...))
	h = mat.DenseCopyOf(c.H)
	h.Apply(func(i, _ int, v float64) float64 { return v / c.NoiseStd[i] }, h)
	return must(gram.New(c.Prior, c.Jacobian, c.NoiseStd)), c.Gamma, h
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func TestMatricesEqualTheirProducts(t *testing.T) {
	s, gamma, h := draw(30, 50)
	weights := make([]float64, s.M)
	for i := range weights {
		weights[i] = float64(i % 3)
	}
	k, b, err := s.Matrices(t.Context(), weights)
	if err != nil {
		t.Fatal(err)
	}
	if !mat.EqualApprox(k.Mat(), product(h, gamma, h.T()), 1e-11) {
		t.Error("K is not HΓHᵀ")
	}
	if !mat.EqualApprox(b.Mat(), product(h, gamma, mat.NewDiagDense(s.M, weights), gamma, h.T()), 1e-11) {
		t.Error("B is not HΓWΓHᵀ")
	}
}

func TestModesAreGammaOrthonormalEigenvectors(t *testing.T) {
	s, gamma, h := draw(80, 40)
	for _, singlePass := range []bool{false, true} {
		sketch := s.Sketch(3)
		// The last size exceeds the rank of K.
		for _, size := range []int{10, 27, 50} {
			if err := sketch.Grow(t.Context(), size); err != nil {
				t.Fatal(err)
			}
			a := must(sketch.Nystrom())
			values, rotation, err := a.Modes(singlePass)
			if err != nil || len(values) != min(size, 40) {
				t.Fatalf("a sketch of %d has %d modes (%v)", size, len(values), err)
			}
			v := product(h.T(), a.Coefficients.Mat(), rotation.Mat())
			if !mat.EqualApprox(product(v.T(), gamma, v), dense.Identity(len(values)).Mat(), 1e-6) {
				t.Errorf("size %d: VᵀΓV is not I", size)
			}
			if size < 40 {
				continue
			}
			if !mat.EqualApprox(product(h.T(), h, gamma, v), product(v, mat.NewDiagDense(len(values), values)), 1e-5) {
				t.Errorf("single pass %v: HᵀHΓV is not VΛ", singlePass)
			}
		}
	}
}

func TestFullSketchInvertsTheShiftedMatrix(t *testing.T) {
	s, gamma, h := draw(25, 60)
	sketch := s.Sketch(4)
	if err := sketch.Grow(t.Context(), s.FullSketch()); err != nil {
		t.Fatal(err)
	}
	a, shifted := must(sketch.Nystrom()), dense.Of(product(h, gamma, h.T()))
	shifted.AddDiagonal(1)
	if want, _ := mat.LogDet(shifted.Mat()); math.Abs(a.LogDet()-want) > 1e-7 {
		t.Errorf("log det is %g, want %g", a.LogDet(), want)
	}
	if a.Precondition(shifted); !mat.EqualApprox(shifted.Mat(), dense.Identity(s.N).Mat(), 1e-7) {
		t.Error("the preconditioner is not the inverse")
	}
}

func TestTheDiagonalIsThatOfK(t *testing.T) {
	s, gamma, h := draw(30, 50)
	want := product(h, gamma, h.T())
	for i, got := range must(s.Diagonal(t.Context())) {
		if math.Abs(got-want.At(i, i)) > 1e-11*got {
			t.Errorf("entry %d is %g, want %g", i, got, want.At(i, i))
		}
	}
}
