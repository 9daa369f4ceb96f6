package multigrid

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator/operatortest"
	"github.com/oed/oed/internal/num/sparse/sparsetest"
)

func TestConvergesQuicklyOnHardProblems(t *testing.T) {
	for _, c := range []struct {
		name      string
		cells     [3]int
		roughness float64
		stretch   [3]float64
	}{
		{"tiny", [3]int{3, 2, 1}, 1, [3]float64{1, 1, 1}},
		{"line", [3]int{2000, 1, 1}, 1, [3]float64{1, 1, 1}},
		{"even", [3]int{24, 24, 24}, 0, [3]float64{1, 1, 1}},
		{"rough plane", [3]int{120, 100, 1}, 4, [3]float64{1, 1, 1}},
		{"rough", [3]int{24, 24, 24}, 4, [3]float64{1, 1, 1}},
		{"thin layers", [3]int{30, 30, 12}, 0, [3]float64{1, 1, 1e4}},
		{"tall cells", [3]int{30, 30, 12}, 0, [3]float64{1, 1, 1e-4}},
		{"rough thin layers", [3]int{30, 30, 12}, 3, [3]float64{1, 10, 1e3}},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 1))
			a := sparsetest.Diffusion(c.cells, c.roughness, c.stretch, rng)
			s, err := New(t.Context(), a)
			if err != nil {
				t.Fatal(err)
			}
			want, x := operatortest.Block(rng, size(a), 3), dense.New(size(a), 3)
			want.ColRange(1, 2).Zero()
			a.Apply(x.Mat(), want.Mat())
			iterations, err := s.iterate(t.Context(), x)
			if err != nil || iterations > 60 {
				t.Errorf("%d iterations, error %v", iterations, err)
			}
			t.Log(iterations, "iterations")
			operatortest.Near(t, "A⁻¹·Ax", x.Mat(), want.Mat(), 1e-6)
		})
	}
}

func TestStopsWithItsContext(t *testing.T) {
	a := sparsetest.Diffusion([3]int{30, 30, 1}, 0, [3]float64{1, 1, 1}, rand.New(rand.NewPCG(1, 1)))
	s, err := New(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, a); !errors.Is(err, context.Canceled) {
		t.Errorf("New gave %v", err)
	}
	if err := s.Solve(ctx, dense.New(900, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("Solve gave %v", err)
	}
}
