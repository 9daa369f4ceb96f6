package results

import (
	"math"
	"testing"
)

func TestAThinLayerAtTheBottomIsNoInformedDepth(t *testing.T) {
	for want, shares := range map[float64][]float64{
		2: {0.1, 0.4, 0.6, 0.7, 0.7, 0.7, 0.6, 0.3},
		8: {0.9, 0.8, 0.6, 0.4, 0.3, 0.3, 0.3, 0.3},
		0: {0.9, 0.8, 0.8, 0.8},
	} {
		if got := informedCells(shares); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v is informed for %g cells, want %g", shares, got, want)
		}
	}
}
