package matrix

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

func grid(t *testing.T, cells ...int) *prior.Grid {
	t.Helper()
	size := make([]float64, len(cells))
	for axis, n := range cells {
		size[axis] = float64(n)
	}
	g, err := prior.NewGrid(make([]float64, len(cells)), size, cells)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestFieldOnAGrid(t *testing.T) {
	for _, content := range []string{
		"1\n2\n3\n4\n5\n6\n", "1,2,3,4,5,6", "1 2 3\n4 5 6\n", "log_k\n1\n2\n3\n4\n5\n6\n",
		"x,y,k\n.5,.5,1\n.5,1.5,4\n1.5,.5,2\n1.5,1.5,5\n2.5,.5,3\n2.5,1.5,6\n",
	} {
		if got, err := ReadField(testfile.Write(t, "f", content), grid(t, 3, 2), nil); err != nil || !slices.Equal(got, []float64{1, 2, 3, 4, 5, 6}) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"1 2\n3 4\n5 6\n": "the shape [2 3], with x as the last axis",
		"x,y,k\n.5,.5,1\n.5,.5,4\n1.5,.5,2\n1.5,1.5,5\n2.5,.5,3\n2.5,1.5,6\n":  "f:3: an earlier row",
		"x,y,k\n.5,9.5,1\n.5,.5,4\n1.5,.5,2\n1.5,1.5,5\n2.5,.5,3\n2.5,1.5,6\n": "f:2: the domain has no unknown at",
	} {
		_, err := ReadField(testfile.Write(t, "f", content), grid(t, 3, 2), nil)
		testfile.WantFault(t, err, want)
	}
}

func TestFieldFromAFortranCube(t *testing.T) {
	got, err := ReadField("testdata/other/fortran_cube.npy", grid(t, 4, 3, 2), nil)
	if err != nil || !floats.EqualApprox(got, floats.Span(make([]float64, 24), 0, 23), 1e-12) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestFieldOnNamedPoints(t *testing.T) {
	points, err := prior.NewPoints(2, []prior.Point{{0, 1.0 / 3}, {5, 5}})
	if err != nil {
		t.Fatal(err)
	}
	for _, content := range []string{
		"1\n2\n", "name,value,note\nQ,2,a\nother,9,b\np,1,c\n", "q,p\n2,1\n", "q 2\np 1\n", "x,y,mean\n0,0.33333,1\n5,5,2\n",
		"2 1 2\n2\n1\n* row names\nq\np\n* column names\nforecast\n",
	} {
		if got, err := ReadField(testfile.Write(t, "f", content), points, []string{"p", "q"}); err != nil || !slices.Equal(got, []float64{1, 2}) {
			t.Errorf("%q: got %v, %v", content, got, err)
		}
	}
}
