package results

import (
	"testing"

	"github.com/oed/oed/posterior"
)

func TestTheBoundIsQuotedOnlyWhereItHelps(t *testing.T) {
	for bound, want := range map[Number]string{1.9301: " No design of this size can be more than 3.5% better.", 1.7: ""} {
		d := &Design{Criterion: posterior.A, Bound: &bound}
		d.Best.Criteria.A = 2
		if got := d.boundNote(); got != want {
			t.Errorf("with the bound %v: got %q, want %q", bound, got, want)
		}
	}
}
