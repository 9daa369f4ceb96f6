package sequence

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/num/quadrupole"
)

// An Injection is readings that share A and B, with their rows in the pool.
type Injection struct {
	Readings []quadrupole.Reading
	Rows     []int
}

// A plan is a design in the making, with its posterior.
type plan struct {
	*search
	*gains.State
	injections []Injection
	taken      []bool // for each candidate: the plan or the base has it
}

// planOf returns the plan of some injections.
func (s *search) planOf(ctx context.Context, injections []Injection) (*plan, error) {
	p := &plan{search: s, injections: slices.Clone(injections), taken: slices.Clone(s.barred)}
	for _, row := range RowsOf(injections) {
		p.taken[row] = true
	}
	return p, p.refresh(ctx)
}

// refresh computes the posterior afresh, which sheds the rounding of the changes so
// far. The state then watches nothing.
func (p *plan) refresh(ctx context.Context) error {
	state, err := p.aimed.Given(ctx, gains.Once(p.made()...))
	if err != nil {
		return err
	}
	p.report()
	p.State = state
	return nil
}

// made returns the rows of the base and of the plan, ascending.
func (p *plan) made() []int {
	return slices.Sorted(slices.Values(slices.Concat(p.Base, RowsOf(p.injections))))
}

// report hands the state's count of evaluations to the search.
func (p *plan) report() {
	if p.State != nil {
		p.evaluations.Add(int64(p.Evaluations))
		p.Evaluations = 0
	}
}

// early reports whether the last pick may have identified a direction of the drift,
// whose vast variance leaves much rounding behind.
func (p *plan) early() bool {
	return len(p.Base) < 4*p.aimed.Cases[0].Drifts() && len(p.injections) <= p.aimed.Cases[0].Drifts()
}

// measure makes an injection's readings, without listing it.
func (p *plan) measure(in Injection) {
	for _, row := range in.Rows {
		p.Change(row, 1)
		p.taken[row] = true
	}
}

func (p *plan) add(in Injection) {
	p.measure(in)
	p.injections = append(p.injections, in)
}

// randomInjection walks at random from a reading, as far as the channels go. It
// reports false if that reading is taken.
func (p *plan) randomInjection(rng *rand.Rand) (Injection, bool) {
	row := rng.IntN(len(p.Readings))
	if p.Channels <= 1 {
		return p.single(row), !p.taken[row]
	}
	e := p.Readings[row].Electrodes()
	open := func(m, n int) bool { row := p.find(e[0], e[1], m, n); return row >= 0 && !p.taken[row] }
	if !open(e[2], e[3]) {
		return Injection{}, false
	}
	path := []int{e[2], e[3]}
	for range p.Channels {
		for _, next := range rng.Perm(p.Electrodes + 1) {
			if len(path) <= p.Channels && open(path[len(path)-1], next) && !slices.Contains(path, next) {
				path = append(path, next)
			}
		}
		slices.Reverse(path)
	}
	return p.injectionOf(current{a: max(e[0], e[1]), b: min(e[0], e[1]), path: path}), true
}

// margin is the part of the criterion that a change must gain to be worth making.
const margin = 1e-8

func (p *plan) worthwhile(gain float64) bool { return gain > margin*math.Abs(p.Value()) }

// A picker finds injections for one plan.
type picker interface {
	// next returns the best injection to add, or false if none is left.
	next(ctx context.Context) (Injection, bool)
	// sweep exchanges each injection for a better one, if it finds any.
	sweep(ctx context.Context)
	// forget tells it that the plan's state is a new one.
	forget()
}

// picker returns the one that suits the meter. A thorough one looks at every candidate for every pick.
func (p *plan) picker(thorough bool) picker {
	if p.Channels > 1 {
		return newChainPicker(p, thorough)
	}
	return &readingPicker{plan: p, thorough: thorough}
}

// fill adds injections until there are count, or none is left.
func (p *plan) fill(ctx context.Context, k picker, count int) error {
	for len(p.injections) < count {
		in, ok := k.next(ctx)
		if !ok || ctx.Err() != nil {
			break
		}
		if p.add(in); p.early() {
			if err := p.refresh(ctx); err != nil {
				return err
			}
			k.forget()
		}
	}
	return ctx.Err()
}

// descend sweeps until that gains less than a part of the criterion, or most times.
func (p *plan) descend(ctx context.Context, k picker, part float64, most int) error {
	p.report()
	state, err := p.Renewed(ctx, gains.Once(p.made()...))
	if err != nil {
		return err
	}
	p.State = state
	k.forget()
	for range most {
		before := p.Value()
		if k.sweep(ctx); ctx.Err() != nil || before-p.Value() <= part*p.scale() {
			break
		}
	}
	return ctx.Err()
}

// scale returns what a change of the criterion is small or large beside. A log
// determinant has no natural zero, and each reading adds about 1 to it.
func (p *plan) scale() float64 {
	if p.aimed.Cases[0].Aim == nil {
		return float64(len(p.injections) * p.Channels)
	}
	return p.Value()
}
