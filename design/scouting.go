package design

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/sampling"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

const (
	// The cells of the target, for each sample, by which designs that are nearly
	// alike are told apart, and by which the median of random ones is found.
	fineCells, roughCells = 30, 4
	// fewestCells is the least that either takes.
	fewestCells = 1000
	// alike is the part of a criterion within which estimates cannot order two designs.
	alike = 5e-4
)

// A scouting is a search among very many point samples. Scouts, whose work does not
// grow with the pool, find the design and a shortlist of candidates around it. The
// surrogate of that shortlist then improves and explains it, exactly.
type scouting struct {
	*search
	atlas *sampling.Atlas
	size  int // the most picks that a design can have
}

// samples returns the pool as one of point samples, in which each candidate measures one
// unknown, once or in several visits, and all are of one kind. For any other it returns nil.
func (p Problem) samples(r *rules) (*sampling.Pool, error) {
	if len(p.Pool.Jacobians) != 1 || r.mostNeeded != 1 || len(r.ofKind[Receiver]) != len(r.candidates) ||
		slices.ContainsFunc(r.candidates, func(i int) bool { return len(r.links[i]) == 0 }) {
		return nil, nil
	}
	return sampling.Recognize(posterior.Problem{Prior: p.Prior, Jacobian: p.Pool.Jacobians[0], NoiseStd: p.Pool.NoiseStd}, p.Goal, r.visits()...)
}

// visits returns the measurements of each candidate that has several.
func (r *rules) visits() (all [][]int) {
	for _, i := range r.candidates {
		if len(r.links[i]) > 1 {
			rows := make([]int, len(r.links[i]))
			for k, link := range r.links[i] {
				rows[k] = link.row
			}
			all = append(all, rows)
		}
	}
	return all
}

// rowOf returns the first measurement of a candidate sample, and itemOf the reverse.
func (r *rules) rowOf(item int) int { return r.links[item][0].row }
func (r *rules) itemOf(row int) int { return r.Needs[row][0] }

// mostPicks bounds the samples of a design, by the count and by the cheapest that the budget buys.
func (r *rules) mostPicks() int {
	if r.exact {
		return r.limit[Receiver]
	}
	costs := make([]float64, len(r.candidates))
	for k, i := range r.candidates {
		costs[k] = r.Items[i].Cost
	}
	slices.Sort(costs)
	n, spent := 0, 0.0
	for ; n < min(len(costs), r.limit[Receiver]) && r.affords(spent+costs[n]); n++ {
		spent += costs[n]
	}
	return n
}

// scouting returns nil unless the pool is one of samples that is too large for its
// matrices to pay. A failure stops the search.
func (s *search) scouting() *scouting {
	r := s.space
	if s.Rebuild || len(r.Needs) <= sampling.Many {
		return nil
	}
	pool, err := s.problem.samples(r)
	if pool == nil || err != nil { // the surrogate names the same mistake
		return nil
	}
	size, fixed := r.mostPicks(), len(r.rows(nil))
	// A small design gets a whole search of its shortlist, which serves a peaked criterion well.
	costly := s.traits().Costly && (!s.traits().Peaked || size > smallDesign)
	if !sampling.Suits(len(r.Needs), fixed, size, costly) || pool.Revisits() && 3*size >= len(r.candidates) {
		return nil
	}
	offered := make([]int, len(r.candidates))
	for k, i := range r.candidates {
		offered[k] = r.rowOf(i)
	}
	nothing := r.empty()
	price := func(row int) float64 {
		if r.exact {
			return 0
		}
		return nothing.price(r.itemOf(row))
	}
	sc := &scouting{search: s, size: size}
	if err = memory.Check("design", "the kriging systems of the samples", sampling.ScoutBytes(fixed+size)); err == nil {
		sc.atlas, err = pool.Atlas(s.ctx, s.Criterion, offered, price)
	}
	if err != nil {
		s.stop(err)
	}
	r.hasty, s.method = true, sc.estimator(fineCells)
	return sc
}

func (s *scouting) run(before posterior.Score) (*Result, error) {
	res := &Result{Criterion: s.Criterion, Before: before}
	var (
		err      error
		warnings []string
		rough    bool
	)
	found := s.explore()
	s.problem.sideBySide(2, func(k int) {
		if k == 0 {
			best, explain := s.settle(res, found)
			if err = s.present(res, best, explain); err != nil {
				s.stop(err)
			}
		} else if !s.noBaselines {
			warnings, rough = s.addBaselines(res)
		}
	})
	res, err = s.conclude(res, warnings, math.NaN(), err)
	if res != nil && rough {
		res.Bound = nil // an estimate bounds nothing
	}
	return res, err
}

// explore returns the designs that scouts find, the best first: from the even layout,
// from a lattice or else the greedy design, and from a random one for each start
// beyond the default.
func (s *scouting) explore() []*layout {
	if s.stopped() {
		return nil
	}
	if s.Greedy {
		_, step := progress.Start(s.loud, "picking", s.size)
		w := s.roamer(s.space.empty())
		w.fill(step)
		return []*layout{w.rated()}
	}
	found := make([]*layout, min(s.Starts, 2+max(s.Starts-defaultStarts, 0)))
	_, step := progress.Start(s.loud, "searching", len(found))
	lattice := sync.OnceValue(s.lattice)
	par.Do(len(found), func(k int) {
		defer step()
		var start *layout
		switch k {
		case 0:
			start = s.evenLayout().clone()
			if s.keep(start); len(found) > 1 && lattice().value.Less(start.value) {
				found[k] = start // it would not catch up
				return
			}
		case 1:
			start = lattice().clone()
		default:
			start = s.space.random(seed.Stream(s.Seed, "start", k))
		}
		w := s.roamer(start)
		w.improve()
		found[k] = w.rated()
	})
	// The even start keeps its place against a lead that may be the estimate's own error.
	bar := shift(s.Criterion, found[0].value, -alike)
	if best := slices.MinFunc(gram.Range(0, len(found)), func(a, b int) int { return compareValues(found[a].value, found[b].value) }); found[best].value.Less(bar) {
		found[0], found[best] = found[best], found[0]
	}
	return found
}

// lattice returns the best lattice with its value, where the design is to cover an
// empty plane with many samples that are alike. Otherwise it returns no sample, and no value.
func (s *scouting) lattice() *layout {
	r, best := s.space, s.space.empty()
	if !r.exact || s.size <= smallDesign || 10*len(r.installed) > s.size || !s.atlas.Uniform() {
		return best
	}
	j := &judge{search: s.search, scorer: s.estimator(3 * roughCells)}
	for _, rows := range s.atlas.Lattices(s.size) {
		l := r.empty()
		for _, row := range rows {
			if i := r.itemOf(row); l.allows(i) {
				l.add(i)
			}
		}
		// Where the rules bar many of its samples, the rest are no lattice.
		if 10*len(l.picks) >= 9*s.size {
			if j.rate(l); l.value.Less(best.value) {
				best = l
			}
		}
	}
	if len(best.picks) > 0 {
		s.newJudge().rate(best)
	}
	return best
}

// addBaselines also reports whether the figures for all candidates are estimates.
func (s *scouting) addBaselines(res *Result) (warnings []string, rough bool) {
	random := func() *layout {
		return (&judge{search: s.search, scorer: s.estimator(roughCells)}).medianRandom()
	}
	s.everything = func(rows []int, exact bool) (posterior.Criteria, error) {
		if !exact {
			return s.atlas.Everything(s.ctx, rows)
		}
		score, err := s.problem.score(s.ctx, rows)
		return score.Criteria, err
	}
	warnings = s.search.addBaselines(res, s.evenLayout, random)
	if rough = res.All != nil && !sampling.Affords(len(s.space.rows(res.All.Items)), s.Criterion); rough {
		warnings = append(warnings, "The candidates are too many to score together exactly, so the figures for all of them are "+
			"estimates, or are left out. The design's own figures and those of the other baselines are not affected.")
	}
	return warnings, rough
}

// An estimator rates whole layouts by a scout. It is a method, and its own scorer.
type estimator struct {
	atlas *sampling.Atlas
	cells int
	scout func() *sampling.Scout
}

func (s *scouting) estimator(cellsPerSample int) *estimator {
	return newEstimator(s.atlas, max(fewestCells, cellsPerSample*s.size))
}

func newEstimator(atlas *sampling.Atlas, cells int) *estimator {
	return &estimator{atlas, cells, sync.OnceValue(func() *sampling.Scout { return atlas.Scout(nil) })}
}

func (e *estimator) scorer(context.Context, posterior.Criterion, []int) (scorer, error) {
	return newEstimator(e.atlas, e.cells), nil
}

func (e *estimator) tariff(int) tariff { return tariff{} }

func (e *estimator) Score(base []int, moves []surrogate.Move) []posterior.Value {
	values := make([]posterior.Value, len(moves))
	for i, move := range moves {
		e.scout().Hold(moved(base, move))
		values[i].Criterion = e.scout().Value(e.cells)
	}
	return values
}

func (e *estimator) Best(base []int, moves []surrogate.Move, bar posterior.Value) (int, posterior.Value) {
	return least(e.Score(base, moves), bar)
}

// narrowed returns the problem of some rows, and their numbers in it, without the
// sites that joined the domain for the sake of other rows.
func (p Problem) narrowed(rows []int) (Problem, []int) {
	if len(p.Pool.Jacobians) > 1 || !sampling.HasSites(p.Prior.Covariance) {
		return p, rows
	}
	narrow, goal := sampling.Narrow(p.cases(rows)[0].Problem, p.Goal)
	p.Prior, p.Goal, p.Pool = narrow.Prior, goal, p.Pool.needsOf(rows)
	if p.Pool.NoiseStd = narrow.NoiseStd; narrow.Jacobian != nil {
		p.Pool.Jacobians = append(p.Pool.Jacobians, narrow.Jacobian)
	}
	return p, gram.Range(0, len(rows))
}
