package scenarios_test

import "testing"

func TestTheLargestWeightHoldsWhereRegionsOverlap(t *testing.T) {
	const heavy, light = "{box: [[10, 0], [20, 20]], weight: 3}", "{box: [[0, 0], [30, 10]]}"
	for _, regions := range []string{heavy + ", " + light, light + ", " + heavy} {
		p := candidatesOf(t, load(t, rays+"target: ["+regions+"]\n", nil, "domain.cells=[3, 2]"))
		nearAll(t, "weights", p.Goal.Weights, []float64{1, 3, 1, 0, 3, 0})
	}
}
