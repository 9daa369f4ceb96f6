package clusters

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/num/packing"
)

// cloud has repeated points and ties in distance.
func cloud(n int) (points []Point, weights []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range n {
		points = append(points, Point{float64(rng.IntN(60)), float64(rng.IntN(40)), float64(rng.IntN(3))})
		weights = append(weights, 1+rng.Float64())
	}
	return points, weights
}

func TestClustersAroundAPlaceIntegrateAPeakThere(t *testing.T) {
	points, weights := cloud(20000)
	tree, at := New(points, weights), Point{20, 20, 1}
	peak := func(p Point) float64 { return math.Exp(-math.Sqrt(packing.Distance2(p, at)) / 4) }
	var want, got, ratio float64
	for i, p := range points {
		want += weights[i] * peak(p)
	}
	list, count := tree.Around(nil, at, 3, 10, 600, &ratio), 0
	for _, k := range list {
		c := &tree.Clusters[k]
		got, count = got+c.Weight*peak(c.Centre), count+c.Len()
	}
	if count != len(points) || len(list) < 400 || len(list) > 900 || math.Abs(got/want-1) > 0.01 {
		t.Errorf("%d clusters of %d points give %g, not %g", len(list), count, got, want)
	}
}

func TestWithinHoldsEveryNearPoint(t *testing.T) {
	points, _ := cloud(3000)
	tree, at := New(points, nil), Point{30, 5, 0}
	for _, distance := range []float64{1, 6, 100} {
		held := map[int32]bool{}
		for _, k := range tree.Within(nil, at, distance, 20) {
			for _, i := range tree.order[tree.Clusters[k].lo:tree.Clusters[k].hi] {
				held[i] = true
			}
		}
		for i, p := range points {
			if d := math.Sqrt(packing.Distance2(at, p)); d <= distance && !held[int32(i)] || d > 3*distance+2 && held[int32(i)] {
				t.Fatalf("point %d, at a distance of %g, is held within %g: %v", i, d, distance, held[int32(i)])
			}
		}
	}
}
