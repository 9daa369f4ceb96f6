package reml

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/oed/oed/internal/num/dense"
)

func TestAClimbSaysWhyItStoppedShort(t *testing.T) {
	const n = 30
	problem := &Problem{Drift: dense.New(n, 0), Terms: []Term{{Lengths: []float64{20}}}, Shortest: 0.1, Longest: 100}
	for i := range n {
		problem.Data = append(problem.Data, 40*math.Sin(float64(i*i)))
	}
	problem.Terms[0].Correlation = func(_ context.Context, lengths []float64) (dense.Matrix, error) {
		c := dense.New(n, n)
		for i := range n * n {
			c.Set(i/n, i%n, math.Exp(-math.Abs(float64(i/n-i%n))/lengths[0]))
		}
		return c, nil
	}
	start, err := problem.evaluate(t.Context(), []float64{0, math.Log(20), 0}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for limit, converges := range map[int]bool{1: false, 60: true} {
		c := climb{ctx: t.Context(), problem: problem, bounds: []interval{{-20, 20}, {-3, 5}}, free: []int{0, 1}, enough: 1e-4}
		if err := c.run(start, limit); err != nil {
			t.Fatal(err)
		}
		result, err := c.result(0.02)
		if err != nil {
			t.Fatal(err)
		}
		if result.Converged != converges || converges != (result.Shortfall == nil) || !converges && !strings.Contains(result.Shortfall.Error(), "maximum number") {
			t.Errorf("in %d steps: converged %v, with the shortfall %v", limit, result.Converged, result.Shortfall)
		}
	}
}
