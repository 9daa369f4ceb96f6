package design

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// randomDesigns is how many the random baseline is the median of.
const randomDesigns = 31

// addBaselines scores the three baselines. One that is too large to score is left
// out with a warning, which it returns.
func (s *search) addBaselines(res *Result, even, random func() *layout) (warnings []string) {
	s.problem.sideBySide(3, func(k int) {
		if s.stopped() {
			return
		}
		var err error
		switch k {
		case 0:
			if res.All, err = s.allBaseline(); fault.Is(err) {
				warnings, err = []string{fmt.Sprintf("The layout of all candidates could not be scored: %v.", err)}, nil
			}
		case 1:
			res.Even, err = s.baseline(even().clone())
		case 2:
			res.Random, err = s.baseline(random())
		}
		if err != nil {
			s.stop(err)
		}
	})
	return warnings
}

func (s *search) baseline(l *layout) (*Baseline, error) {
	if s.stopped() {
		return nil, nil
	}
	score, err := s.problem.score(s.ctx, l.appendRows(nil))
	if err != nil {
		return nil, err
	}
	slices.Sort(l.picks)
	return &Baseline{Items: l.items(), Cost: l.cost, Criteria: score.Criteria, Variance: score.Variance}, nil
}

func (j *judge) medianRandom() *layout {
	var layouts []*layout
	for k := 0; k < randomDesigns && (k == 0 || !j.stopped()); k++ {
		l := j.space.random(seed.Stream(j.Seed, "random baseline", k))
		j.rate(l)
		layouts = append(layouts, l)
	}
	slices.SortStableFunc(layouts, func(a, b *layout) int { return compareValues(a.value, b.value) })
	return layouts[len(layouts)/2]
}

// cheapPeak is the most measurements times cells for which all the candidates get a
// peaked criterion that the search is not for. It takes a product with Γ for each.
const cheapPeak = 1 << 24

// allKey tells apart the layouts of all candidates that a Planner keeps.
type allKey struct {
	hash      uint64
	leeway    float64
	rebuilt   bool
	scouted   bool
	estimated bool
	peaked    bool // the peaked criteria are computed too
}

func (s *search) allBaseline() (*Baseline, error) {
	pool := s.problem.Pool
	all := &Baseline{Items: pool.fixed()}
	key := allKey{leeway: s.leeway, rebuilt: s.Rebuild, scouted: s.everything != nil}
	for i, item := range pool.Items {
		if !item.Fixed && !s.constraints.excludes(item) {
			all.Items, key.hash = append(all.Items, i), key.hash^s.space.keys[i]
		}
	}
	all.Cost = pool.cost(all.Items)
	rows := pool.rows(all.Items)
	key.estimated = key.scouted && !sampling.Affords(len(rows), s.Criterion)
	key.peaked = s.traits().Peaked || float64(len(rows))*float64(s.problem.Prior.Covariance.Len()) <= cheapPeak
	var err error
	all.Criteria, err = s.planner.all.get(s.ctx, key, func() (posterior.Criteria, error) {
		if key.scouted {
			return s.everything(rows, !key.estimated)
		}
		return s.criteriaOf(s.ctx, rows, key.peaked)
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

func (s *search) criteriaOf(ctx context.Context, rows []int, peaked bool) (posterior.Criteria, error) {
	if s.Rebuild {
		score, err := s.problem.score(ctx, rows)
		return score.Criteria, err
	}
	wanted := slices.DeleteFunc(criteria.All[posterior.Criterion](), func(c posterior.Criterion) bool { return criteria.Of(c).Peaked && !peaked })
	found, err := s.models.criteria(ctx, rows, []surrogate.Move{{}}, wanted...)
	if err != nil {
		return posterior.Criteria{}, err
	}
	return found[0], nil
}

// setShare works out the share of the gain of all candidates.
func (r *Result) setShare() {
	r.ShareFrom, r.Share = r.Before.Criteria.Of(r.Criterion), math.NaN()
	for _, step := range r.Curve {
		if math.IsInf(r.ShareFrom, 1) {
			r.ShareFrom = step.Value
		}
	}
	if r.All == nil || math.IsInf(r.ShareFrom, 1) {
		return
	}
	if whole := r.ShareFrom - r.All.Criteria.Of(r.Criterion); whole > margin*math.Abs(r.ShareFrom) {
		r.Share = min(max((r.ShareFrom-r.Best.Score.Criteria.Of(r.Criterion))/whole, 0), 1)
	}
}
