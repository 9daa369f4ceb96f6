package design

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/seed"
)

// The local optima of a rugged criterion can lie far apart in value, and so few descents
// lead to the best that kicks seldom find it. Its softened form has far wider basins and
// is cheaper. So where the starts disagree, many more layouts descend on that first.
const (
	// closeEnough is the part by which the median start may end above the best, for a
	// search to need no more.
	closeEnough = 0.01
	// mostScattered limits the further layouts for each start.
	mostScattered = 20
	// scatterWork is what those may take, in microseconds by the tariff.
	scatterWork = 300_000
	// patternWork is what following the patterns adds to the tariff of a swap.
	patternWork = 1
	// fewPicks is the size up to which a design gains more from them than from kicks. A
	// random layout of many picks goes wrong somewhere, and kicks mend one place at a time.
	fewPicks = 20
)

// scatter replaces the worse of the starts by what further layouts lead to, if that pays.
func (s *search) scatter(starts []start) []start {
	if !s.traits().Rugged || s.Rebuild || s.stopped() || s.agree(layoutsOf(starts)) {
		return starts
	}
	picks := max(len(starts[0].picks), 1)
	share := min(1, math.Pow(fewPicks/float64(picks), 2))
	if !s.space.exact {
		share /= 2 // trades take as long again, and kicks try other splits of the budget
	}
	more := int(float64(s.Starts) * min(mostScattered, share*scatterWork/s.workOfStart(picks)))
	if more == 0 {
		return starts
	}
	var optima []*layout
	s.onSoftened(1, func(soft *search) {
		soft.Starts, soft.Seed = more, seed.Stream(s.Seed, "scatter", 0).Uint64()
		optima = soft.distinct(layoutsOf(soft.descendAll()))
	})
	s.scattered = share
	all := append(starts, s.descendFrom(optima[:(len(optima)+1)/2])...)
	slices.SortStableFunc(all, func(a, b start) int { return compareValues(a.value, b.value) })
	return all[:len(starts)]
}

// agree reports whether most of the layouts are about as good as the best.
func (s *search) agree(layouts []*layout) bool {
	slices.SortFunc(layouts, func(a, b *layout) int { return compareValues(a.value, b.value) })
	return layouts[len(layouts)/2].value.Less(shift(s.Criterion, layouts[0].value, closeEnough))
}

// workOfStart returns about what each start so far has taken, by the tariff. A swap
// drops and adds the rows of a pick, and a row needs about two picks.
func (s *search) workOfStart(picks int) float64 {
	rows := len(s.typical)
	swap := patternWork + s.method.tariff(rows).ofMove(4*rows/picks)
	return swap * float64(s.evaluations.Load()) / float64(s.Starts)
}
