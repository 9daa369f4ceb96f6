package sequence

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

// Options say what to search for.
type Options struct {
	Count     int // of injections
	Criterion posterior.Criterion
	Greedy    bool // stop at the greedy design
	Starts    int
	Thrifty   bool // a large problem gets fewer starts and sweeps
	Seed      uint64
	// From is a design to set out from, in place of the greedy one. With Keep it is the outcome.
	From []Injection
	Keep bool
	// Weights, if not nil, take the place of those of the cases.
	Weights []float64
	// Solve returns the engine's posterior of some readings under each case. Only a
	// greatest variance needs it.
	Solve func(ctx context.Context, rows []int) ([]*posterior.Posterior, error)
}

// An Outcome is the design that a search found.
type Outcome struct {
	// Injections are fewer than asked for if the candidates run out, or the search is interrupted.
	Injections           []Injection
	Starts, StartsAtBest int

	best *plan
}

// Evaluations returns how many gains have been computed.
func (o *Outcome) Evaluations() int {
	o.best.report()
	return int(o.best.evaluations.Load())
}

// A search is one call of [Space.Search].
type search struct {
	*Space
	Options
	aimers          []*gains.Aimer
	weighted, aimed gains.Pool
	evaluations     atomic.Int64
}

const (
	// A plan is swept until that gains less than this part of its criterion, or this often.
	settled, mostSweeps = 5e-4, 8
	// What all starts, all sweeps and all leans may take, in the units of work.
	startsWork, sweepsWork, leansWork = 4e9, 2e11, 3e10
)

// work returns about how many operations one descent takes.
func (s *search) work() float64 {
	pairs := float64(len(s.Pairs))
	each := 20*pairs*pairs + 2e6
	if s.Channels > 1 {
		each *= 2 * float64(s.Channels)
	}
	return float64(len(s.Cases)*s.Count) * each
}

// Search finds a design. If ctx ends, it returns the best so far, which may be nil, with the error.
func (s *Space) Search(ctx context.Context, o Options) (*Outcome, error) {
	run := &search{Space: s, Options: o, weighted: s.pool}
	run.weighted.Cases = slices.Clone(s.pool.Cases)
	for k, weight := range o.Weights {
		run.weighted.Cases[k].Weight = weight
	}
	for k, c := range s.Cases {
		aimer, err := s.pool.Cases[k].NewAimer(c.Goal, o.Criterion)
		if err != nil {
			return nil, err
		}
		run.aimers = append(run.aimers, aimer)
	}
	var err error
	if run.aimed, err = run.weighted.Aimed(ctx, run.aimers); err != nil {
		return nil, err
	}
	outcome, err := run.descendAll(ctx)
	if err == nil && criteria.Of(o.Criterion).Costly {
		outcome.Starts, outcome.StartsAtBest = 1, 1
		outcome.best, err = run.lean(ctx, outcome.best)
	}
	if outcome != nil {
		outcome.Injections = slices.Clone(outcome.best.injections)
	}
	return outcome, err
}

// descendAll returns the best end of the greedy design and of random ones.
func (s *search) descendAll(ctx context.Context) (*Outcome, error) {
	ends := make([]*plan, max(1, s.Starts))
	if s.Thrifty {
		ends = ends[:max(1, min(len(ends), int(startsWork/s.work())))]
	}
	if s.Greedy || s.Keep || criteria.Of(s.Criterion).Costly {
		ends = ends[:1]
	}
	ctx, step := progress.Start(ctx, "searching", len(ends))
	workers := int(0.5 * memory.Limit() / s.bytes())
	values := make([]float64, len(ends))
	err := par.Limited(ctx, len(ends), max(workers, 1), func(k int) error {
		defer step()
		p, err := s.setOut(ctx, k)
		if p != nil {
			p.report()
			ends[k], values[k] = p, p.Value()
		}
		return err
	})
	var o *Outcome
	for k, p := range ends {
		if p != nil && (o == nil || cmp.Or(len(o.best.injections)-len(p.injections), cmp.Compare(values[k], o.best.Value())) < 0) {
			o = &Outcome{best: p, Starts: len(ends)}
		}
	}
	for k, p := range ends {
		if p != nil && values[k] <= o.best.Value()+1e-6*o.best.scale() {
			o.StartsAtBest++
		}
	}
	return o, err
}

// setOut runs a start to its end: the first is greedy, and the others begin with random injections.
func (s *search) setOut(ctx context.Context, start int) (*plan, error) {
	first := s.From
	if start > 0 {
		rng := seed.Stream(s.Seed, "start", start)
		first = s.random(rng, 1+rng.IntN(s.Count))
	}
	p, err := s.planOf(ctx, first)
	if err != nil {
		return nil, err
	}
	if s.Keep {
		return p, nil
	}
	k := p.picker(s.Greedy)
	if err = p.fill(ctx, k, s.Count); err != nil || s.Greedy {
		return p, err
	}
	sweeps := mostSweeps
	if s.Thrifty {
		sweeps = max(1, min(sweeps, int(sweepsWork/s.work())))
	}
	return p, p.descend(ctx, k, settled, sweeps)
}

// random returns count random injections, or as many as it soon finds.
func (s *search) random(rng *rand.Rand, count int) []Injection {
	p := &plan{search: s, taken: slices.Clone(s.barred)}
	for tries := 0; len(p.injections) < count && tries < 100*(count+10); tries++ {
		if in, ok := p.randomInjection(rng); ok {
			p.injections = append(p.injections, in)
			for _, row := range in.Rows {
				p.taken[row] = true
			}
		}
	}
	return p.injections
}

// lean lowers a greatest variance. It turns the aim towards what the plan leaves worst
// known and sweeps again, round after round, and returns the best plan that it met.
func (s *search) lean(ctx context.Context, p *plan) (*plan, error) {
	rounds := min(max(int(leansWork/s.work()), 6), 40)
	ctx, step := progress.Start(ctx, "lowering the greatest variance", rounds)
	best, least := p, math.Inf(1)
	for round := 0; s.aimed.Identifies(p.made()); round++ {
		value, err := s.turn(ctx, p)
		if err != nil {
			return best, err
		}
		if value < least {
			best, least = p, value
		}
		if round == rounds || s.Keep {
			break
		}
		if p, err = s.again(ctx, p); err != nil {
			return best, err
		}
		step()
	}
	return best, best.refresh(ctx)
}

// turn leans the aim towards the worst of a plan, and returns the plan's criterion.
func (s *search) turn(ctx context.Context, p *plan) (value float64, err error) {
	p.report()
	p.State = nil // it is of the old aim
	posteriors, err := s.Solve(ctx, p.made())
	if err != nil {
		return 0, err
	}
	for k, aimer := range s.aimers {
		own, err := aimer.Lean(ctx, posteriors[k])
		if err != nil {
			return 0, err
		}
		value += s.weighted.Cases[k].Weight * own
	}
	s.aimed, err = s.weighted.Aimed(ctx, s.aimers)
	return value, err
}

// again returns a plan for the aim as it now stands: a greedy one, or else p after one sweep.
func (s *search) again(ctx context.Context, p *plan) (*plan, error) {
	if s.Greedy {
		return s.setOut(ctx, 0)
	}
	next, err := s.planOf(ctx, p.injections)
	if err != nil {
		return nil, err
	}
	next.picker(false).sweep(ctx)
	return next, ctx.Err()
}
