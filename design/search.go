package design

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

// grace is how long a search that was interrupted before it scored anything may
// take over scoring a stand-in.
const grace = 5 * time.Second

// A search is one call of [Planner.Search].
//
// The inner loops return no errors. A failure stops the search, just as the end
// of the caller's context does, and every loop then winds down at once.
type search struct {
	Options
	planner     *Planner
	problem     Problem
	constraints Constraints
	space       *rules

	caller    context.Context
	ctx, loud context.Context // both end when the search stops; only loud reports progress
	stop      context.CancelCauseFunc

	method      method
	models      surrogates          // nil when rebuilding
	leeway      float64             // their tolerance
	strayed     bool                // the engine has found them to use over half of it
	listed      *[]family           // for enumeration, once that is known
	typical     []int               // the rows of a random design
	races       bool                // only the most promising starts are taken to the end
	dropped     int                 // the starts that are not
	scattered   float64             // the share of its work that scattering has had
	idle        pages.Shelf[scorer] // between walks
	evaluations atomic.Int64
	kept        keeper
	scored      *scoredRows // of the favourite among the finalists
	seeds       []*layout   // further designs to set out from
	// everything, if set, gives the criteria of all candidates in place of the method.
	everything func(rows []int, exact bool) (posterior.Criteria, error)
	evenLayout func() *layout // the even baseline, found once; clone it to change it
}

func newSearch(ctx context.Context, p *Planner, space *rules, c Constraints, o Options) *search {
	s := &search{Options: o, planner: p, problem: p.problem, constraints: c, space: space, caller: ctx}
	s.loud, s.stop = context.WithCancelCause(ctx)
	s.ctx = progress.With(s.loud, nil)
	s.evenLayout = sync.OnceValue(func() *layout { return s.newJudge().even() })
	return s
}

func (s *search) traits() criteria.Traits { return criteria.Of(s.Criterion) }

func (s *search) stopped() bool { return s.ctx.Err() != nil }

// failure returns what stopped the search, unless that was the caller.
func (s *search) failure() error {
	select {
	case <-s.caller.Done():
		return nil
	default:
		return context.Cause(s.ctx)
	}
}

func (s *search) run(before posterior.Score) (*Result, error) {
	if s.constraints.ReceiversPerSource > 0 {
		return s.runMoving(before)
	}
	if scouts := s.scouting(); scouts != nil {
		return scouts.run(before)
	}
	s.prepare()
	res := &Result{Criterion: s.Criterion, Before: before}
	var (
		err      error
		warnings []string
		bound    = math.NaN()
	)
	// The baselines fill the cores that the end of the search leaves idle.
	finish := s.explore(res)
	s.problem.sideBySide(2, func(k int) {
		if k == 1 {
			if s.noBaselines {
				return
			}
			warnings = s.addBaselines(res, s.evenLayout, func() *layout { return s.newJudge().medianRandom() })
			bound = s.relaxedBound()
		} else if err = s.addBest(res, finish()); err != nil {
			s.stop(err)
		}
	})
	return s.conclude(res, warnings, bound, err)
}

// conclude finishes a result, given what came of its baselines and of its design.
func (s *search) conclude(res *Result, warnings []string, bound float64, err error) (*Result, error) {
	if failure := s.failure(); failure != nil {
		return nil, failure
	}
	if err != nil && s.caller.Err() != nil {
		return nil, s.caller.Err()
	}
	res.Evaluations, res.Interrupted = int(s.evaluations.Load()), s.stopped()
	res.Warnings = slices.Concat(res.Warnings, warnings, s.warnings(res))
	res.setShare()
	res.setBound(s.models.exact() && !s.problem.truncated(), bound)
	if res.Interrupted {
		return res, s.caller.Err()
	}
	return res, nil
}

// prepare sets the method of scoring.
func (s *search) prepare() {
	if s.Rebuild {
		s.method = &rebuilder{problem: s.problem, fail: s.stop}
		return
	}
	typical := s.space.random(seed.Stream(s.Seed, "typical", 0))
	s.typical, s.races = typical.appendRows(nil), s.suitsRace(typical)
	// A race proves nothing and breaks no ties by order, so it has no use for the last digits.
	if s.races && !s.Greedy && !s.precise && s.list(func(n int) tariff { return surrogateTariff(s.problem.caseCount(), n) }) == nil {
		s.leeway = s.planner.leeway
	}
	var err error
	s.models, err = s.planner.surrogates(s.loud, s.leeway)
	if s.method = s.models; err != nil {
		s.stop(err)
	}
}

// addBest picks the design among those found, and scores and explains it.
func (s *search) addBest(res *Result, found []*layout) error {
	return s.present(res, s.winner(res, found), s.explain)
}

// present makes a layout the design.
func (s *search) present(res *Result, best *layout, explain func(*layout, *Result)) (err error) {
	if failure := s.failure(); failure != nil {
		return failure
	}
	// The score is owed even after an interruption.
	ctx := context.WithoutCancel(s.ctx)
	if best.value == worst {
		res.Warnings = append(res.Warnings, "The search was interrupted before it had a design, so the sites are merely spread evenly.")
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, grace)
		defer cancel()
	} else if best.value.MissingDrift > 0 && !s.stopped() {
		return s.unidentified(best.value.MissingDrift)
	}
	res.Best.Items, res.Best.Cost = best.items(), best.cost
	halt.Keep(s.caller, Result{Best: best.unscored(), Warnings: slices.Clone(res.Warnings)})
	s.problem.sideBySide(2, func(k int) {
		if k == 0 {
			res.Best.Score, err = s.finalScore(ctx, best.appendRows(nil))
		} else if !s.noCurve {
			explain(best, res)
		}
	})
	if missing := res.Best.Score.MissingDrift; missing > 0 && !s.stopped() {
		return s.unidentified(missing)
	}
	return err
}

func (s *search) unidentified(missing int) error {
	more := "choose more sites"
	if !s.space.exact {
		more = "raise the budget"
	}
	return fault.Key("prior.drift", "the best design found cannot identify %d of the drift's coefficients: %s, or choose a simpler drift", missing, more)
}

// explore does the part of the search that keeps every core busy, and returns the
// rest, which gives the layouts found. Both note in res how that was done.
func (s *search) explore(res *Result) (finish func() []*layout) {
	if s.Greedy {
		return func() []*layout {
			l := s.greedyOrSeed()
			if l.value.MissingDrift == 0 || s.stopped() {
				return []*layout{l}
			}
			// Early picks can spend what the drift needs, and no later one undoes that.
			res.Warnings = append(res.Warnings, "Adding the best site each time could not determine the unknown mean or trend, so this design was found by exchanging sites.")
			return s.polishBest(s.setOutAll())
		}
	}
	var families []family
	if !s.stopped() {
		families = s.list(s.method.tariff)
	}
	if res.Enumerated = families != nil; res.Enumerated {
		return func() []*layout { return s.enumerate(families) }
	}
	if s.races { // few of its stages fill many cores
		return func() []*layout { return s.polishBest(s.setOutAll()) }
	}
	starts := s.setOutAll()
	return func() []*layout { return s.polishBest(starts) }
}

// winner returns the best of the layouts found, and notes in res how sure that is.
func (s *search) winner(res *Result, found []*layout) *layout {
	limit := maxFinalists
	if res.Enumerated {
		limit = shortlist
	}
	if s.stopped() {
		res.Enumerated = false
		return s.salvage(found)
	}
	v := s.choose(found, limit)
	res.SurrogateError = v.surrogateError()
	s.challenge(&v)
	s.strayed = s.leeway > 0 && res.SurrogateError > s.leeway/2*scale(s.Criterion, v.winner.value.Criterion)
	if res.Enumerated {
		res.Proven = s.proves(v, found)
	} else {
		res.Starts, res.StartsAtBest, res.StartsDropped = len(found), s.countAt(v.winner, found), s.dropped
	}
	if res.Enumerated && !s.space.exact {
		s.newJudge().prune(v.winner)
	}
	if !s.Greedy && !s.models.exact() {
		return s.sharpen(v.winner, found)
	}
	return v.winner
}

func (s *search) greedyAlone() *layout {
	picks := 0
	for kind, items := range s.space.ofKind {
		picks += min(len(items), s.space.limit[kind])
	}
	_, step := progress.Start(s.loud, "picking", picks)
	return s.newJudge().greedy(step)
}

// countAt counts the layouts that are as good as the winner.
func (s *search) countAt(winner *layout, layouts []*layout) (n int) {
	bar := shift(s.Criterion, winner.value, agreement)
	for _, l := range layouts {
		if l == winner || l.value.Less(bar) {
			n++
		}
	}
	return n
}

// salvage returns the best layout of a search that has stopped. Failing one that
// is whole and scored, it completes a start by even spacing, and leaves it unscored.
func (s *search) salvage(found []*layout) *layout {
	whole := slices.DeleteFunc(slices.Clone(found), func(l *layout) bool { return !l.whole() })
	if len(whole) > 0 {
		return s.distinct(whole)[0]
	}
	if len(found) == 0 || !s.space.exact {
		return s.evenLayout().clone()
	}
	l := s.completeEvenly(found[0])
	l.value = worst
	return l
}

// warnings tells what a user should know about the search itself.
func (s *search) warnings(res *Result) (warnings []string) {
	if res.Interrupted {
		return nil
	}
	r := s.space
	switch {
	case !r.exact && r.cost(r.candidates) == 0:
		warnings = append(warnings, "No candidate has a cost, so the budget limits nothing.")
	case len(res.Best.Items) == len(r.installed):
		warnings = append(warnings, "The design adds nothing: the constraints allow nothing that improves on the fixed items.")
	}
	value := res.Best.Score.Criteria.Of(s.Criterion)
	switch {
	case !s.models.exact():
		warnings = append(warnings, fmt.Sprintf("The pool of %d measurements is too large to hold exactly, so the search used only the "+
			"patterns that it sees best, and the figures for all candidates are approximate. The design's own figures are not affected.", len(r.Needs)))
	case !s.problem.truncated() && res.SurrogateError > 10*roughAgreement*scale(s.Criterion, value)+res.Best.Score.Error.Of(s.Criterion):
		warnings = append(warnings, fmt.Sprintf("The search's quick score was off by %.2g in %v on its best designs, so a better design may have been missed. "+
			"Set design.scoring to rebuild to search without it.", res.SurrogateError, s.Criterion))
	}
	return warnings
}
