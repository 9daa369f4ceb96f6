package design

import (
	"cmp"
	"context"
	"sync"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/posterior"
)

// Spread lays out sites evenly over what a criterion looks at, within the
// constraints, in place of a search. It reads neither the prior nor the Jacobians,
// and of the design's score it sets only Measurements.
func (p Problem) Spread(c Constraints, criterion posterior.Criterion) (Design, error) {
	if err := cmp.Or(criteria.Check(criterion), p.Pool.checkItems()); err != nil {
		return Design{}, err
	}
	space, err := feasibleRules(p.Pool, c)
	if err != nil {
		return Design{}, err
	}
	stopped, stop := context.WithCancel(context.Background())
	stop()
	s := &search{Options: Options{Criterion: criterion}, problem: p, space: space, ctx: stopped}
	even := s.newJudge().even()
	if c.ReceiversPerSource == 0 {
		return even.unscored(), nil
	}
	r, err := newRoster(space, c)
	if err != nil {
		return Design{}, err
	}
	return r.unscored(r.byHabit(even)[0]), nil
}

func (r *roster) unscored(plan *layout) Design {
	d := r.design(plan)
	d.Score.Measurements = len(d.Measurements)
	return d
}

func (l *layout) unscored() Design {
	return Design{Items: l.items(), Cost: l.cost, Score: posterior.Score{Measurements: len(l.appendRows(nil))}}
}

// whole reports whether a layout could be the design.
func (l *layout) whole() bool {
	return l.value.MissingDrift == 0 && (!l.exact || l.count == l.limit) && len(l.picks) > 0
}

// A keeper leaves the best design so far with a caller that may not wait for the
// search to wind down.
type keeper struct {
	mu   sync.Mutex
	best *posterior.Value
}

// keep offers a layout that has just been scored.
func (s *search) keep(l *layout) {
	if l.whole() {
		s.keepAs(l, (*layout).unscored)
	}
}

// keepAs is keep for a layout that could be the design, and says what design it is.
func (s *search) keepAs(l *layout, design func(*layout) Design) {
	s.kept.mu.Lock()
	defer s.kept.mu.Unlock()
	if s.kept.best == nil || l.value.Less(*s.kept.best) {
		s.kept.best = new(l.value)
		halt.Keep(s.caller, Result{Best: design(l)})
	}
}
