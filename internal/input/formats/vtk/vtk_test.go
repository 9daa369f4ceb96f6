package vtk

import (
	"io"
	"strings"
	"testing"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/prior"
)

// Doubles, big-endian.
const (
	zero = "\x00\x00\x00\x00\x00\x00\x00\x00"
	one  = "\x3f\xf0\x00\x00\x00\x00\x00\x00"
	two  = "\x40\x00\x00\x00\x00\x00\x00\x00"
)

func wantFile(t *testing.T, d prior.Domain, dataset string) {
	t.Helper()
	var out strings.Builder
	err := Write(&out, d, Field{"std", []float64{1, 2}}, Field{"true field", []float64{2, 0}})
	want := "# vtk DataFile Version 3.0\noed\nBINARY\n" + dataset +
		"FIELD fields 2\nstd 1 2 double\n" + one + two + "\ntrue%20field 1 2 double\n" + two + zero + "\n"
	if err != nil || out.String() != want {
		t.Errorf("got %q, %v\nwant %q", out.String(), err, want)
	}
	if err := Write(io.Discard, d, Field{"short", []float64{1}}); err == nil {
		t.Error("a field of the wrong length was written")
	}
}

func TestGrid(t *testing.T) {
	g, err := prior.NewGrid([]float64{-1, 5}, []float64{3, 4}, []int{2, 1})
	if err != nil {
		t.Fatal(err)
	}
	wantFile(t, g, "DATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 1\nORIGIN -1 5 0\nSPACING 1.5 4 1\nCELL_DATA 2\n")
}

func TestPoints(t *testing.T) {
	p, err := prior.NewPoints(2, []prior.Point{{1, 2}, {2, 0}})
	if err != nil {
		t.Fatal(err)
	}
	wantFile(t, p, "DATASET POLYDATA\nPOINTS 2 double\n"+one+two+zero+two+zero+zero+
		"\nVERTICES 2 4\n\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x01\nPOINT_DATA 2\n")
}

func TestHungGrid(t *testing.T) {
	grid, err := prior.NewGrid(nil, []float64{2, 1}, []int{2, 1})
	if err != nil {
		t.Fatal(err)
	}
	surface, _ := ground.NewSurface([]prior.Point{{1, 2}, {2, 1}})
	top, bottom := zero+two+zero+one+two+zero+two+one+zero, zero+one+zero+one+one+zero+two+zero+zero
	wantFile(t, Hung{grid, surface}, "DATASET STRUCTURED_GRID\nDIMENSIONS 3 2 1\nPOINTS 6 double\n"+top+bottom+"\nCELL_DATA 2\n")
}
