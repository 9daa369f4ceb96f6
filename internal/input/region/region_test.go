package region

import (
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"pgregory.net/rapid"

	"github.com/oed/oed/internal/input/formats/vector"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

func wantContains(t *testing.T, r Region, err error, want map[prior.Point]bool) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for p, inside := range want {
		if r.Contains(p) != inside {
			t.Errorf("Contains(%v) = %v", p, !inside)
		}
	}
}

func TestBox(t *testing.T) {
	r, err := Box([]float64{0.3, 0}, []float64{0, 2})
	wantContains(t, r, err, map[prior.Point]bool{{0, 2, 99}: true, {math.Nextafter(0.3, 1), 1}: true, {0.3000001, 1}: false, {0, -1}: false})
	r, err = Box([]float64{0, 0, 1}, []float64{1, 1, 2})
	wantContains(t, r, err, map[prior.Point]bool{{0, 0, 2}: true, {0, 0, 0}: false})
}

func TestEdgesAreInsideAtMapCoordinates(t *testing.T) {
	const x, y = 5e5, 6e6
	r, err := Polygon([][]float64{{x, y}, {x + 3, y}, {x, y + 3}})
	wantContains(t, r, err, map[prior.Point]bool{{x + 0.1, y + 2.9}: true, {x, y + 3, -7}: true, {x + 1, y}: true, {x + 0.101, y + 2.9}: false})
}

func TestPolygonsAgreeWithOrb(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		coordinate := rapid.Map(rapid.IntRange(0, 40), func(i int) float64 { return float64(i) })
		vertices := rapid.SliceOfN(rapid.SliceOfN(coordinate, 2, 2), 3, 40).Draw(t, "vertices")
		r, err := Polygon(vertices)
		if err != nil {
			t.Skip("the vertices lie on a line")
		}
		var ring orb.Ring
		for _, vertex := range vertices {
			ring = append(ring, orb.Point(vertex))
		}
		for range 50 { // at the heights of vertices, and off every edge
			p := orb.Point{coordinate.Draw(t, "x") + 1/math.Pi, coordinate.Draw(t, "y")}
			if got := r.Contains(prior.Point{p[0], p[1]}); got != planar.RingContains(ring, p) {
				t.Fatalf("Contains(%v) = %v", p, got)
			}
		}
	})
}

func TestBadShapes(t *testing.T) {
	for want, vertices := range map[string][][]float64{
		"at least 3": {{0, 0}, {1, 1}}, "one line": {{0, 0}, {1, 1}, {2, 2}},
		"has 3 values": {{0, 0, 0}}, "not finite": {{0, 0}, {1, 0}, {0, math.NaN()}},
	} {
		_, err := Polygon(vertices)
		testfile.WantFault(t, err, want)
	}
	_, err := Box([]float64{0, 0}, []float64{1, 1, 1})
	testfile.WantFault(t, err, "not 2 and 3")
}

const collection = `{"type": "FeatureCollection", "features": [
  {"type": "Feature", "geometry": null},
  {"type": "Feature", "properties": {"type": 1}, "geometry": {"type": "Polygon", "coordinates":
    [[[0,0,5],[10,0,5],[10,10,5],[0,10,5],[0,0,5]], [[2,2],[8,2],[8,8],[2,8],[2,2]]]}},
  {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [{"type": "MultiPolygon", "coordinates":
    [[[[4,4],[6,4],[6,6],[4,6]]], [[[9,0],[20,0],[20,3],[9,3],[9,0]]]]}]}}]}`

func TestGeoJSON(t *testing.T) {
	r, err := Read(testfile.Write(t, "area.geojson", "\ufeff"+collection), nil)
	wantContains(t, r, err, map[prior.Point]bool{
		{1, 1}: true, {3, 3}: false, {2, 5}: true, // the frame, its hole, and the hole's edge
		{5, 5}: true, {9.5, 1}: true, {15, 1}: true, {15, 5}: false, // an island, an overlap, and beyond
	})
	outlines := r.Outlines()
	if len(outlines) != 4 || len(outlines[2]) != 5 || outlines[2][0] != outlines[2][4] {
		t.Errorf("outlines %v", outlines)
	}
	if lo, hi := r.Bounds(); lo != (prior.Point{}) || hi != (prior.Point{20, 10}) {
		t.Errorf("bounds %v, %v", lo, hi)
	}
}

var badFiles = map[string]string{
	"{\n\"type\": oops}": "f:2: this is not valid JSON",
	`[1]`:                "not GeoJSON",
	`{"type": "FeatureCollection", "features": []}`:                                               "no Polygon",
	`{"type": "FeatureCollection", "features": [{"type": "LineString"}]}`:                         "feature 1: a LineString has no area",
	`{"type": "Polygon", "coordinates": [[0,0],[1,0],[0,1]]}`:                                     "a list of rings",
	`{"type": "Polygon", "coordinates": [[[0,0],[1,null],[0,1]]]}`:                                "vertex 2",
	`{"type": "MultiPolygon", "coordinates": [[]]}`:                                               "no vertices",
	`{"type": "Polygon", "coordinates": [[[-1e308,-1e308],[1e308,0],[0,1e308],[-1e308,-1e308]]]}`: "no area",
}

func TestBadGeoJSON(t *testing.T) {
	for content, want := range badFiles {
		_, err := parse("f", content)
		testfile.WantFault(t, err, want)
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add(collection)
	for content := range badFiles {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		r, err := parse("f", content)
		if err != nil {
			testfile.WantFault(t, err, "f")
		} else if vertex := r.Outlines()[0][0]; !r.Contains(prior.Point{vertex[0], vertex[1]}) {
			t.Errorf("the vertex %v is outside", vertex)
		}
	})
}

func parse(path, content string) (Region, error) {
	layer, err := vector.ParseGeoJSON(path, content)
	if err != nil {
		return Region{}, err
	}
	return ofLayer(layer, nil)
}
