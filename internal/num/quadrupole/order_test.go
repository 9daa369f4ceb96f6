package quadrupole

import (
	"slices"
	"testing"

	"github.com/oed/oed/internal/sys/seed"
)

func TestOrderRestsElectrodesAndLosesNoInjection(t *testing.T) {
	rng := seed.Stream(1, "test", 0)
	var injections, ordered [][]Reading
	for range 120 {
		e := rng.Perm(70)
		injections = append(injections, []Reading{Of(e[0]+1, e[1]+1, e[2]+1, e[3]+1)})
	}
	order := Order(injections)
	for i, at := range slices.Sorted(slices.Values(order)) {
		if at != i {
			t.Fatalf("the order %v is no permutation", order)
		}
		ordered = append(ordered, injections[order[i]])
	}
	if before, after := Rest(injections), Rest(ordered); before != 1 || after < 8 {
		t.Errorf("electrodes rest for %d injections, and for %d once ordered; want 1, and 8 or more", before, after)
	}
}

func TestRestCountsFromCurrentToPotential(t *testing.T) {
	injections := [][]Reading{{Of(1, 0, 3, 4)}, {Of(3, 0, 5, 0)}, {Of(6, 7, 8, 9), Of(6, 7, 9, 1)}}
	if got := [2]int{Rest(injections[:2]), Rest(injections)}; got != [2]int{0, 2} {
		t.Errorf("got %v, want 0 and 2", got)
	}
}

func TestSignAgainstAgreesWithTheValues(t *testing.T) {
	poles := []float64{3, 17, 5, 41, 11, 29}
	for _, r := range []Reading{Of(1, 3, 4, 2), Of(2, 0, 1, 4)} {
		for _, form := range []Reading{{r.B, r.A, r.M, r.N}, {r.B, r.A, r.N, r.M}, r.Reciprocal(), {r.N, r.M, r.A, r.B}} {
			if got, want := form.SignAgainst(r), form.From(poles)/r.From(poles); got != want {
				t.Errorf("%v against %v: got %g, want %g", form, r, got, want)
			}
		}
	}
}
