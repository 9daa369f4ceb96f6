package sampling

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

// Affords reports whether the engine scores so many samples together in a few seconds.
func (p *Pool) Affords(rows int) bool {
	own := p.system.M
	if f, ok := p.field.(joined); ok {
		own = f.Own()
	}
	return rows <= 1500 || rows <= 3500 && float64(rows)*float64(own) <= 2e7
}
