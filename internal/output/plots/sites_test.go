package plots

import (
	"bytes"
	"testing"

	"github.com/oed/oed/prior"
)

func TestASiteOfTwoKindsIsNamedOnce(t *testing.T) {
	drawn := func(second string) []byte {
		at := []prior.Point{{5, 5}}
		return must(Map{Domain: must(prior.NewGrid([]float64{0, 0}, []float64{10, 10}, []int{2, 2})), Panels: []Panel{{Groups: []Group{
			{At: at, Names: []string{"W1"}}, {At: at, Names: []string{second}},
		}}}}.PNG())
	}
	if once := drawn(""); !bytes.Equal(drawn("W1"), once) || bytes.Equal(drawn("R1"), once) {
		t.Error("want one label for each distinct name at a place")
	}
}
