package cover

import (
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// lattice returns the centres of nx × ny unit cells, in map coordinates.
func lattice(nx, ny int) (points []prior.Point) {
	for i := range nx * ny {
		points = append(points, prior.Point{5e5 + float64(i%nx) + 0.5, 4e6 + float64(i/nx) + 0.5})
	}
	return points
}

func TestNearestIsThatOfAScan(t *testing.T) {
	rng := seed.Stream(1, "test", 0)
	draw := func(size int) prior.Point { // whole numbers, so that many tie
		return prior.Point{float64(rng.IntN(size)), float64(rng.IntN(size)), float64(rng.IntN(3))}
	}
	for _, n := range []int{0, 1, 9, 300} {
		points := make([]prior.Point, n)
		for i := range points {
			points[i] = draw(12)
		}
		index := NewIndex(points)
		for k := range 200 {
			at, accept := draw(30), func(i int) bool { return (i+k)%3 > 0 }
			want, least := -1, math.Inf(1)
			for i, p := range points {
				if d := packing.Distance2(at, p); d < least && accept(i) {
					want, least = i, d
				}
			}
			if got := index.Nearest(at, accept); got != want {
				t.Fatalf("of %d points the nearest to %v is %d, not %d", n, at, want, got)
			}
		}
	}
}

func TestCentresOnALine(t *testing.T) {
	along := func(centres []prior.Point) (x []float64) {
		for _, c := range centres {
			x = append(x, math.Round(c[0]-5e5))
		}
		return slices.Sorted(slices.Values(x))
	}
	line := Uniform(lattice(60, 1))
	centres := line.Centres(3, nil, nil)
	if got := along(centres); !slices.Equal(got, []float64{10, 30, 50}) {
		t.Errorf("three centres are at %v", got)
	}
	if line.Stretch(centres); packing.Distance2(centres[0], line.Masses[0].At) > 1e-12 || along(centres)[2] < 59 || along(centres)[1] != 30 {
		t.Errorf("stretched, they are at %v", centres)
	}
	if got := along(line.Centres(2, centres[1:2], nil)); !slices.Equal(got, []float64{10, 50}) {
		t.Errorf("beside one in the middle, two are at %v", got)
	}
	heavy := &Area{Masses: []Mass{{prior.Point{5e5}, 3}, {prior.Point{5e5 + 8}, 1}}}
	if got := along(heavy.Centres(1, nil, nil)); got[0] != 2 {
		t.Errorf("the centre of weights 3 and 1, 8 apart, is at %v", got)
	}
	for _, centres := range [][]prior.Point{heavy.Centres(5, nil, nil), heavy.Centres(5, nil, seed.Stream(1, "test", 0))} {
		if got := slices.Compact(along(centres)); len(centres) != 5 || !slices.Equal(got, []float64{0, 8}) {
			t.Errorf("five centres for two places are at %v", centres)
		}
	}
}

// No n points bring the mean squared distance over an area S below 0.1604·S/n,
// which hexagons reach.
func TestAThinnedAreaIsCoveredNearlyAsByHexagons(t *testing.T) {
	const n = 40
	points := lattice(200, 150)
	area := Uniform(points)
	if kept := area.Thinned(n); len(kept) > len(points)/3 || total(kept) != float64(len(points)) {
		t.Errorf("thinning leaves %d masses of weight %v", len(kept), total(kept))
	}
	for _, centres := range [][]prior.Point{area.Centres(n, nil, nil), area.Centres(n, nil, seed.Stream(1, "test", 0))} {
		index, sum := NewIndex(centres), 0.0
		for _, p := range points {
			sum += packing.Distance2(p, centres[index.Nearest(p, nil)])
		}
		if ratio := sum / float64(len(points)) / (0.1604 * float64(len(points)) / n); ratio < 1 || ratio > 1.1 {
			t.Errorf("the mean squared distance is %.3f times that of hexagons", ratio)
		}
	}
}
