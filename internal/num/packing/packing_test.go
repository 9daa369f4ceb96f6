package packing

import (
	"math"
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

func valid(points []prior.Point, subset []int, spacing float64) bool {
	for k, i := range subset {
		for _, j := range subset[:k] {
			if math.Hypot(points[i][0]-points[j][0], points[i][1]-points[j][1]) < spacing-1e-9 {
				return false
			}
		}
	}
	return true
}

// largest tries every subset.
func largest(points []prior.Point, spacing float64) (most int) {
	for mask := range uint(1) << len(points) {
		if bits.OnesCount(mask) <= most {
			continue
		}
		var subset []int
		for i := range points {
			if mask>>i&1 == 1 {
				subset = append(subset, i)
			}
		}
		if valid(points, subset, spacing) {
			most = len(subset)
		}
	}
	return most
}

func TestFindSettlesSmallSets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := seed.Stream(rapid.Uint64().Draw(t, "seed"), "test", 0)
		points := make([]prior.Point, rng.IntN(13))
		for i := range points {
			points[i] = prior.Point{float64(rng.IntN(8)), float64(rng.IntN(8))}
		}
		spacing := float64(1 + rng.IntN(5))
		most := largest(points, spacing)
		if found, _ := Find(points, spacing, most, 1e6); len(found) != most || !valid(points, found, spacing) {
			t.Fatalf("found %v, want %d points %g apart", found, most, spacing)
		}
		if found, impossible := Find(points, spacing, most+1, 1e6); !impossible || !valid(points, found, spacing) {
			t.Fatalf("found %v and no proof that %d points are too many", found, most+1)
		}
	})
}

func TestFindRecoversAPackingHiddenAmongDecoys(t *testing.T) {
	rng := seed.Stream(1, "test", 0)
	var points []prior.Point
	for range 150 {
		points = append(points, prior.Point{6*rng.Float64() - 0.5, 6*rng.Float64() - 0.5})
	}
	for i := range 36 {
		points = append(points, prior.Point{float64(i % 6), float64(i / 6)})
	}
	if swept, _ := Find(points, 1, 36, 0); len(swept) == 36 {
		t.Fatal("the sweeps suffice, so the case tests nothing")
	}
	if found, _ := Find(points, 1, 36, 1e8); len(found) != 36 || !valid(points, found, 1) {
		t.Errorf("found %d points, want 36", len(found))
	}
}

func TestApartForgivesRounding(t *testing.T) {
	if !Apart(prior.Point{0.1}, prior.Point{0.3}, 0.2) || Apart(prior.Point{0.1}, prior.Point{0.2999}, 0.2) {
		t.Error("points are apart exactly when their distance reaches the spacing")
	}
}
