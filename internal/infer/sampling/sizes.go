package sampling

import "github.com/oed/oed/posterior"

const (
	// Many is the most samples whose matrices are quick to compute whole.
	Many = 1200
	// mostWhole is the most whose matrices are kept whole for a costly criterion, which
	// scouts only stand in for.
	mostWhole = 9000
	// mostHeld is the most samples of a design, fixed ones too, that a scout takes on.
	mostHeld = 6000
	// Landmarks is how many candidates from all over a pool join a wide shortlist.
	Landmarks = 150
)

// Suits reports whether scouts should search a pool of so many rows, of which some are
// fixed, for a design of so many more.
func Suits(rows, fixed, picks int, costly bool) bool {
	offered := rows - fixed
	return offered > Many && picks > 0 && 3*picks < offered && fixed+4*picks <= mostWhole && fixed+picks <= mostHeld &&
		(!costly || rows > mostWhole)
}

// Alternatives returns how many rivals of each pick join the shortlist of a design.
func Alternatives(picks int) int { return min(max(200/max(picks, 1), 1), 16) }

// ScoutBytes is the memory of the scouts of one search, for a design of so many samples.
func ScoutBytes(samples int) float64 { return 8 * 8 * float64(samples) * float64(samples) }

// Affords reports whether so many samples are scored together exactly, which takes
// O(n³). That is worth more time for a criterion that [Atlas.Everything] leaves out.
func Affords(rows int, c posterior.Criterion) bool {
	return rows <= 1500 || rows <= 4000 && c != posterior.A && c != posterior.D
}
