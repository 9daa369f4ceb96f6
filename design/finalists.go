package design

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/posterior"
)

const (
	// finalistsAtOnce are rebuilt together, before a look at whether more could win.
	finalistsAtOnce = 2
	// maxFinalists limits them, except where more would prove the optimum.
	maxFinalists = 6
	// agreement is the relative difference within which two designs, or the
	// surrogate and the engine, count as equal.
	agreement = 1e-6
	// roughAgreement is the difference from which the surrogate is not to be trusted.
	roughAgreement = 1e-3
)

// A verdict is the outcome of rebuilding the finalists.
type verdict struct {
	winner *layout         // with the value that the search gave it
	value  posterior.Value // the engine's
	// low and high bound the engine's value less the search's.
	low, high float64
	// certain tells that no layout left out could have won, if the values of the
	// search are exact or, for a costly criterion, lower bounds.
	certain bool
}

// choose lets the engine pick among the layouts that the search found best. It
// rebuilds at most limit, and stops once the next is too far behind to win.
func (s *search) choose(layouts []*layout, limit int) verdict {
	layouts = s.distinct(layouts)
	v := verdict{winner: layouts[0], value: layouts[0].value, certain: true}
	if s.Rebuild || v.value.MissingDrift > 0 {
		return v
	}
	v.value, v.low, v.high = worst, math.Inf(1), math.Inf(-1)
	if s.confirm(&v) {
		return v
	}
	for done := 0; done < len(layouts) && (done == 0 || s.couldWin(layouts[done], v)); done += finalistsAtOnce {
		if done >= limit || s.stopped() {
			v.certain = false
			break
		}
		batch := layouts[done:min(len(layouts), done+finalistsAtOnce)]
		for k, value := range s.rebuild(batch) {
			if value.MissingDrift == 0 && batch[k].value.MissingDrift == 0 {
				gap := value.Criterion - batch[k].value.Criterion
				v.low, v.high = min(v.low, gap), max(v.high, gap)
			}
			if value.Less(s.below(v.value)) {
				v.winner, v.value = batch[k], value
			}
		}
	}
	return v
}

// confirm reports whether the search's scores are exact or well within their leeway, as the engine's
// whole score of the favourite bears out. No other layout can then win, and the search keeps that score.
func (s *search) confirm(v *verdict) bool {
	if s.traits().Costly || !s.models.exact() || s.problem.truncated() {
		return false
	}
	rows := v.winner.appendRows(nil)
	score, err := s.problem.score(s.ctx, rows)
	if err != nil {
		s.stop(err)
		return false
	}
	s.scored = &scoredRows{rows, score}
	value := score.Criteria.Of(s.Criterion)
	gap := value - v.winner.value.Criterion
	if !(math.Abs(gap) <= max(margin, s.leeway/4)*scale(s.Criterion, v.winner.value.Criterion)) {
		return false
	}
	v.value, v.low, v.high = posterior.Value{Criterion: value}, gap, gap
	return true
}

// scoredRows are some measurements with the engine's score.
type scoredRows struct {
	rows  []int
	score posterior.Score
}

// finalScore runs the engine on some rows, unless it has just done so.
func (s *search) finalScore(ctx context.Context, rows []int) (posterior.Score, error) {
	if s.scored != nil && slices.Equal(rows, s.scored.rows) {
		return s.scored.score, nil
	}
	return s.problem.score(ctx, rows)
}

// distinct sorts layouts by value and drops repeats. Of those that tie with the
// best, the cheapest comes first, and of those the one of the lowest items.
func (s *search) distinct(layouts []*layout) []*layout {
	layouts = slices.Clone(layouts)
	slices.SortStableFunc(layouts, func(a, b *layout) int { return compareValues(a.value, b.value) })
	seen := map[uint64]bool{}
	layouts = slices.DeleteFunc(layouts, func(l *layout) bool {
		repeat := seen[l.hash]
		seen[l.hash] = true
		return repeat
	})
	tied, bar := 1, s.above(layouts[0].value)
	for tied < len(layouts) && layouts[tied].value.Less(bar) {
		tied++
	}
	slices.SortStableFunc(layouts[:tied], compareTies)
	return layouts
}

func compareTies(a, b *layout) int {
	switch {
	case a.cost < b.cost*(1-margin):
		return -1
	case b.cost < a.cost*(1-margin):
		return 1
	}
	return slices.Compare(slices.Sorted(slices.Values(a.picks)), slices.Sorted(slices.Values(b.picks)))
}

func (s *search) rebuild(layouts []*layout) []posterior.Value {
	values := make([]posterior.Value, len(layouts))
	s.problem.sideBySide(len(layouts), func(k int) {
		var err error
		if values[k], err = s.problem.value(s.ctx, layouts[k].appendRows(nil), s.Criterion); err != nil {
			s.stop(err)
		}
	})
	return values
}

// couldWin reports whether the engine might put a layout ahead of the winner,
// given how it has differed from the search so far.
func (s *search) couldWin(l *layout, v verdict) bool {
	hope := l.value
	if v.low <= v.high && (!s.traits().Costly || !s.models.exact()) {
		hope.Criterion += v.low - (v.high - v.low)
	}
	return hope.Less(shift(s.Criterion, v.value, -agreement))
}

// surrogateError returns the largest difference seen between engine and search.
func (v verdict) surrogateError() float64 {
	if v.low > v.high {
		return 0
	}
	return max(math.Abs(v.low), math.Abs(v.high))
}

// proves reports whether a verdict on the shortlist of an enumeration names the
// optimum. An engine that truncates may prefer another design than exact
// arithmetic would.
func (s *search) proves(v verdict, shortlist []*layout) bool {
	switch {
	case s.stopped() || !s.models.exact() || !v.certain:
		return false
	case s.Rebuild || s.traits().Costly:
		return !s.problem.truncated()
	}
	return v.winner.value.Less(shift(s.Criterion, shortlist[0].value, agreement)) || v.winner == shortlist[0]
}
