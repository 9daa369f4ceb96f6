package results

import (
	"fmt"
	"math"

	"github.com/oed/oed/internal/infer/criteria"
)

// helpfulGap is the widest gap to the bound that is worth a sentence, as a part of
// the criterion or, for a logarithm, of all that the design brings.
const helpfulGap = 0.1

// boundNote says how much better any design could be, where that is little.
func (d *Design) boundNote() string {
	if d.Bound == nil || d.Proven || !d.value().finite() {
		return ""
	}
	gap, size := float64(d.value()-*d.Bound), "of this size"
	if d.Best.Cost > 0 {
		size = "within these limits"
	}
	if criteria.Of(d.Criterion).Logarithmic {
		return when(d.ShareFrom.finite() && gap <= helpfulGap*float64(d.ShareFrom-d.value()),
			fmt.Sprintf(" No design %s can lower %s by more than another %g.", size, d.Criterion, roundedUp(gap)))
	}
	gap /= float64(d.value())
	return when(gap <= helpfulGap, fmt.Sprintf(" No design %s can be more than %g%% better.", size, roundedUp(100*gap)))
}

// roundedUp returns the next tenth, so that a promise stays true.
func roundedUp(v float64) float64 { return max(math.Ceil(10*v), 1) / 10 }
