package raster

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

const small = "ncols 4\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -1\n5 6 7 -1\n1 2 3 4\n"

func read(t *testing.T, content string) *Raster {
	t.Helper()
	path := testfile.Write(t, "grid.txt", content)
	r, err := Read(path, nil)
	if err != nil || !Is(path) {
		t.Fatalf("%q: %v", content, err)
	}
	return r
}

func on(t *testing.T, r *Raster, cols, rows int) string {
	t.Helper()
	grid, _ := prior.NewGrid([]float64{100, 200}, []float64{40, 20}, []int{cols, rows})
	values, err := r.On(grid)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%.4g", values)
}

func TestASCIIGridsAreNorthFirst(t *testing.T) {
	for _, content := range []string{
		small, "\ufeff" + strings.ToUpper(strings.ReplaceAll(small, "\n", "\r\n")),
		"nrows 2\nncols 4\nxllcenter 105,0\nyllcenter 205\ndx 10\ndy 10\n5 6 7,0\n-9999 1 2 3 4",
		strings.ReplaceAll(small, "-1", "nan"), strings.NewReplacer("-1\n5", "-3.40282e+38\n5", "-1", "-3.4028234663852886e+38").Replace(small),
	} {
		if got := on(t, read(t, content), 4, 2); got != "[1 2 3 4 5 6 7 NaN]" {
			t.Errorf("%q: got %s", content, got)
		}
	}
}

func TestFilesThatGDALWrote(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.tif")
	for _, path := range paths {
		r, err := Read(path, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := on(t, r, 4, 2); got != "[1 2 3 4 5 6 7 NaN]" || r.System.Code != 32632 {
			t.Errorf("%s: got %s in %s", path, got, r.System)
		}
	}
	if len(paths) != 3 {
		t.Errorf("found %v", paths)
	}
}

func TestResampling(t *testing.T) {
	r := read(t, small)
	if got := on(t, r, 2, 1); got != "[3.5 4.667]" {
		t.Errorf("the means over large cells are %s", got)
	}
	got, _ := r.At([]prior.Point{{110, 210}, {100, 200}, {107.5, 205}, {129, 215}, {131, 215}, {99, 205}})
	if fmt.Sprintf("%.9g", got) != "[3.5 1 1.25 7 NaN NaN]" {
		t.Errorf("the values at points are %v", got)
	}
}

func TestMistakesInASCIIGrids(t *testing.T) {
	for _, c := range [][3]string{
		{"3 4\n", "3\n", "a.asc:8: the file ends after 7"}, {"3 4\n", "3 4 5\n", "a.asc:8: there are more"}, {"6", "six", `a.asc:7: "six"`},
		{"cellsize 10", "cellsize 0", "cellsize above 0"}, {"xllcorner 100\n", "", "xllcorner"}, {"nrows 2", "nrows 2.5", "whole"}, {"nrows 2", "ncols 2", "a.asc:2"},
	} {
		_, err := Read(testfile.Write(t, "a.asc", strings.Replace(small, c[0], c[1], 1)), nil)
		testfile.WantFault(t, err, c[2])
	}
}

func TestAnOutlineHoldsJustTheMarkedPixels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		cols, rows, share := 1+random.IntN(40), 1+random.IntN(6), random.Float64()*1.3
		content := fmt.Sprintf("ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ncellsize 1\n", cols, rows)
		marked := make([]bool, cols*rows)
		for i := range marked {
			marked[i] = random.Float64() < share
			content += map[bool][]string{true: {"1 ", "-2 "}, false: {"0 ", "-9999 "}}[marked[i]][i%2]
		}
		rings, err := read(t, content).Outline()
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range marked {
			inside := false
			for _, ring := range rings {
				inside = inside != planar.RingContains(append(ring, ring[0]), orb.Point{float64(i%cols) + 0.5, float64(rows-i/cols) - 0.5})
			}
			if inside != want {
				t.Fatalf("pixel %d of %q", i, content)
			}
		}
	}
}

func TestAWrittenFieldComesBack(t *testing.T) {
	grid, _ := prior.NewGrid([]float64{100, 200}, []float64{40, 20}, []int{2, 3})
	values := []float64{math.Pi, 1e-300, 3, math.NaN(), 5, -6}
	system, _ := crs.Parse("+proj=aea +lat_1=44 +lat_2=48 +lon_0=3 +x_0=7 +units=us-ft +ellps=intl +towgs84=-87,-98,-121")
	var file bytes.Buffer
	if err := WriteGeoTIFF(&file, grid, values, system); err != nil {
		t.Fatal(err)
	}
	r, err := parse("a.tif", file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := r.On(grid); fmt.Sprint(got) != fmt.Sprint(values) || !r.System.Same(system) {
		t.Errorf("got %v in %+v", got, r.System)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(small))
	paths, _ := filepath.Glob("testdata/*.tif")
	for _, path := range paths {
		raw, _ := os.ReadFile(path)
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		r, err := parse(filepath.Join("absent", "a.tif"), raw)
		if err == nil {
			b := r.Extent()
			_, err = r.At([]prior.Point{{b.Min[0], b.Min[1]}, {b.Center()[0], b.Center()[1]}, {b.Max[0], b.Max[1]}})
		}
		if err == nil && r.Cols*r.Rows < 1e4 {
			_, err = r.Outline()
		}
		if err != nil && !fault.Is(err) {
			t.Errorf("%v is no fault", err)
		}
	})
}
