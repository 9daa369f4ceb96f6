package sequence

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

// A Step is an injection on the way from the base to a design, or beyond it.
type Step struct {
	Injection
	// Value is the aim once it is measured: the criterion, unless that is a greatest
	// variance. It is +Inf while the drift is unidentified.
	Value float64
}

// Curve builds the design up, the most useful injection first, or in their order after
// a greedy search. It goes on greedily for so many more.
func (o *Outcome) Curve(ctx context.Context, beyond int) ([]Step, error) {
	p := o.best
	steps, made, rest := []Step{}, slices.Clone(p.Base), o.Injections
	// The state would round badly before the drift is identified.
	for len(rest) > 0 && (!p.aimed.Identifies(made)) {
		made, steps, rest = append(made, rest[0].Rows...), append(steps, Step{rest[0], math.Inf(1)}), rest[1:]
	}
	state, err := p.aimed.Given(ctx, gains.Once(made...))
	if err != nil {
		return nil, err
	}
	if len(steps) > 0 && p.aimed.Identifies(made) {
		steps[len(steps)-1].Value = state.Value()
	}
	steps = append(steps, buildUp(ctx, state, rest, p.Greedy, len(p.Pairs))...)

	more := &plan{search: p.search, State: p.Clone(), injections: slices.Clone(p.injections), taken: slices.Clone(p.taken)}
	for k := more.picker(false); beyond > 0 && ctx.Err() == nil; beyond-- {
		in, ok := k.next(ctx)
		if !ok {
			break
		}
		more.add(in)
		steps = append(steps, Step{in, more.Value()})
	}
	return steps, ctx.Err()
}

// buildUp measures injections in turn, on a state over so many pairs of electrodes.
func buildUp(ctx context.Context, state *gains.State, injections []Injection, ordered bool, pairs int) (steps []Step) {
	rows := RowsOf(injections)
	if len(rows) < pairs { // the readings are then the smaller basis
		state, rows = state.Among(rows), gram.Range(0, len(rows))
	}
	state.Watch(rows)
	first := make([]int, len(injections)+1) // reading of each
	for i, in := range injections {
		first[i+1] = first[i] + len(in.Rows)
	}
	for left := gram.Range(0, len(injections)); len(left) > 0 && ctx.Err() == nil; {
		at := 0
		if !ordered {
			alone, most := state.Watched(), math.Inf(-1)
			for n, i := range left {
				if gain := floats.Sum(alone[first[i]:first[i+1]]); gain > most {
					at, most = n, gain
				}
			}
		}
		i := left[at]
		for _, row := range rows[first[i]:first[i+1]] {
			state.Change(row, 1)
		}
		steps, left = append(steps, Step{injections[i], state.Value()}), slices.Delete(left, at, at+1)
	}
	return steps
}

// boundWork is what the weights of a bound may take, in operations on P and G.
const boundWork = 6e9

// Bound returns a value that no design of so many injections can beat.
func (o *Outcome) Bound(ctx context.Context) (float64, error) {
	p := o.best
	rows, pairs := RowsOf(o.Injections), float64(len(p.Pairs))
	return p.aimed.Bound(ctx, gains.Relaxation{
		Base: p.Base, Design: rows, Barred: p.barred,
		Most:  func(slopes []float64) float64 { return gains.SumOfGreatest(slopes, p.Count*p.Channels) },
		Steps: min(8*len(rows)+200, int(boundWork/(3*pairs*pairs*float64(len(p.Cases))))),
	}, p.Clone())
}

// Random returns the median of some random designs of the design's size.
func (o *Outcome) Random(ctx context.Context) ([]Injection, error) {
	p := o.best
	designs := make([][]Injection, 31)
	if len(p.made()) > manyReadings { // so large a design varies little
		designs = designs[:3]
	}
	for k := range designs {
		designs[k] = p.random(seed.Stream(p.Seed, "random baseline", k), len(o.Injections))
	}
	order, err := o.rank(ctx, designs)
	return designs[order[len(order)/2]], err
}

// manyReadings make a design costly to value.
const manyReadings = 500

// rank orders designs by the aim, the best first. Large ones, which must be evenly mixed,
// are judged by their first halves.
func (o *Outcome) rank(ctx context.Context, designs [][]Injection) ([]int, error) {
	values, order := make([]float64, len(designs)), gram.Range(0, len(designs))
	if len(designs) == 1 {
		return order, nil
	}
	err := par.For(ctx, len(designs), func(k int) (err error) {
		some := designs[k]
		if len(o.Injections)*o.best.Channels > manyReadings {
			some = some[:(len(some)+1)/2]
		}
		values[k], err = o.best.aimed.Value(ctx, slices.Concat(o.best.Base, RowsOf(some)))
		return err
	})
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order, err
}

// Rival returns the best that a standard array does with as many injections as the
// design, over its variants. Only their readings that are candidates count, so it
// returns nothing if those are few.
func (o *Outcome) Rival(ctx context.Context, variants [][]quadrupole.Reading) ([]Injection, error) {
	var designs [][]Injection
	for _, readings := range variants {
		all := o.best.packed(readings)
		if 2*len(RowsOf(all)) <= len(readings) { // what is left would not be that array
			continue
		}
		spread := scattered(all)
		designs = append(designs, cycle(spread, len(o.Injections)))
		if o.best.Channels > 1 { // or the fullest first
			slices.SortStableFunc(spread, func(a, b Injection) int { return len(b.Rows) - len(a.Rows) })
			designs = append(designs, cycle(spread, len(o.Injections)))
		}
	}
	if designs == nil {
		return nil, nil
	}
	order, err := o.rank(ctx, designs)
	return designs[order[0]], err
}

// packed returns those of some readings that are candidates, as injections.
func (s *Space) packed(readings []quadrupole.Reading) (all []Injection) {
	rowOf := func(r quadrupole.Reading) int { e := r.Electrodes(); return s.find(e[0], e[1], e[2], e[3]) }
	readings = slices.DeleteFunc(slices.Clone(readings), func(r quadrupole.Reading) bool { return rowOf(r) < 0 })
	for _, chain := range quadrupole.Pack(readings, s.Channels) {
		in := Injection{Readings: operator.Pick(readings, chain)}
		for _, r := range in.Readings {
			in.Rows = append(in.Rows, rowOf(r))
		}
		all = append(all, in)
	}
	return all
}

// scattered orders a list so that its first n, for any n, are spread evenly over it.
// Steps of the golden ratio do not fall in with the list's own periods, as a stride would.
func scattered(list []Injection) []Injection {
	order := gram.Range(0, len(list))
	turn := func(i int) float64 { return math.Mod(float64(i)*math.Phi, 1) }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(turn(a), turn(b)) })
	return operator.Pick(list, order)
}

// cycle returns the first n of a list, repeated if it is short: a crew with time to spare measures again.
func cycle(list []Injection, n int) []Injection { return slices.Repeat(list, n/len(list)+1)[:n] }
