package quadrupole

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// PseudoPlace returns where a pseudosection shows a reading: at the mean of its electrodes
// and, if these are on the surface, at its median depth of investigation.
//
// On uniform ground the share of a pole–pole voltage that comes from below the depth z is
// r/√(r² + 4z²). The median is where half of the reading does.
func PseudoPlace(at []r3.Vec, r Reading) (place r3.Vec) {
	var count, deepest float64
	for _, e := range r.Electrodes() {
		if e != Remote {
			place, count, deepest = r3.Add(place, at[e-1]), count+1, max(deepest, at[e-1].Z)
		}
	}
	place = r3.Scale(1/count, place)
	var distances [4]float64
	longest := 0.0
	for t, ends := range r.ends() {
		if distances[t] = math.Inf(1); ends[0] != Remote && ends[1] != Remote {
			distances[t] = r3.Norm(r3.Sub(at[ends[0]-1], at[ends[1]-1]))
			longest = max(longest, distances[t])
		}
	}
	if deepest > longest/50 {
		return place
	}
	below := func(z float64) (sum float64) {
		for t, d := range distances {
			sum += Signs[t] / math.Hypot(d, 2*z)
		}
		return sum
	}
	lo, hi, whole := 0.0, longest, below(0)
	for range 20 {
		if place.Z = (lo + hi) / 2; below(place.Z)/whole > 0.5 {
			lo = place.Z
		} else {
			hi = place.Z
		}
	}
	return place
}
