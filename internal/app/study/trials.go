package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// maxTrials bounds work that grows with the square of the runs.
const maxTrials = 250_000

var errTooManyTrials = fmt.Errorf("there are more than %d pairs of runs to compare", maxTrials)

// peersOf returns a key that is equal for runs that choose from the same sites,
// with the same counts and budget.
func peersOf(pool design.Pool, s *scenarios.Scenario) string {
	constraints, _ := s.Search()
	if s.Summary().Until { // its design has a size of its own
		return s.Summary().Hash
	}
	if m := pool.Meter; m != nil {
		return digest(m.Electrodes, readingsDigest(pool), max(m.Channels, 1), fmt.Sprint(constraints.Count))
	}
	var sites []string
	for _, item := range pool.Items {
		if item.Fixed || item.Kind == design.Experiment || constraints.Exclude == nil || !constraints.Exclude(item.At) {
			sites = append(sites, fmt.Sprint(itemKey(item.Kind, item.Name), item.At, item.Fixed))
		}
	}
	slices.Sort(sites)
	if constraints.ReceiversPerSource > 0 {
		sites = append(sites, fmt.Sprint(constraints.ReceiversPerSource))
	}
	return digest(sites, fmt.Sprint(constraints.Count), constraints.Budget)
}

func itemKey(kind design.Kind, name string) string { return fmt.Sprintf("%s %q", kind, name) }

// An entrant is a design run that is done.
type entrant struct {
	job
	peers  string
	result *results.Design
	items  []string // the keys of its design's items, sorted
	design string   // their digest
}

func entrantsOf(jobs []job, records []record) []*entrant {
	var entrants []*entrant
	seen := map[string]bool{}
	for i, r := range records {
		result, done := r.Run.Result.(*results.Design)
		if !done || seen[jobs[i].ID] {
			continue
		}
		e := &entrant{job: jobs[i], peers: r.Peers, result: result}
		for kind, sites := range [...][]results.Site{design.Source: result.Best.Sources, design.Receiver: result.Best.Receivers, design.Experiment: result.Best.Experiments} {
			for _, site := range sites {
				e.items = append(e.items, itemKey(design.Kind(kind), site.Name))
			}
		}
		slices.Sort(e.items)
		e.design, seen[e.ID] = planDigest(e.items, result.Best.Tests), true
		entrants = append(entrants, e)
	}
	return entrants
}

// scores are the criteria of designs, by their digests, under one pool.
type scores map[string]results.Criteria

// A bench is a pool under which designs are tried.
type bench struct {
	job     job // any run of the pool
	scores  scores
	untried []*entrant
}

// trials scores each design under the assumptions of each of its peers.
func (p *Plan) trials(ctx context.Context, records []record) ([]results.Trial, error) {
	groups := groupBy(entrantsOf(p.jobs, records), func(e *entrant) string { return e.peers })
	groups = slices.DeleteFunc(groups, func(group []*entrant) bool { return len(group) < 2 })
	pairs := 0
	for _, group := range groups {
		pairs += len(group) * (len(group) - 1)
	}
	if pairs > maxTrials {
		return nil, errTooManyTrials
	}
	benches, err := p.benches(groups)
	if err != nil {
		return nil, err
	}
	if err := p.tryAll(ctx, benches); err != nil {
		return nil, err
	}
	var trials []results.Trial
	for _, group := range groups {
		for _, e := range group {
			for _, under := range group {
				if e != under {
					value := benches[under.Pool].scores[e.design].Of(under.result.Criterion)
					trials = append(trials, results.Trial{Design: e.ID, Under: under.ID, Value: float64(value)})
				}
			}
		}
	}
	return trials, nil
}

// benches returns, by pool, the scores that are known and the designs that lack one.
func (p *Plan) benches(groups [][]*entrant) (map[string]*bench, error) {
	benches := map[string]*bench{}
	for _, e := range slices.Concat(groups...) {
		if benches[e.Pool] == nil {
			stored, err := read[scores](p.store, trialsFolder, e.Pool)
			if err != nil {
				return nil, err
			}
			benches[e.Pool] = &bench{job: e.job, scores: scores{}}
			if stored != nil && *stored != nil {
				benches[e.Pool].scores = *stored
			}
		}
		benches[e.Pool].scores[e.design] = e.result.Best.Criteria
	}
	queued := map[[2]string]bool{}
	for _, group := range groups {
		for _, under := range group {
			b := benches[under.Pool]
			for _, e := range group {
				trial := [2]string{under.Pool, e.design}
				stored, known := b.scores[e.design]
				known = known && !math.IsNaN(float64(stored.Of(under.result.Criterion)))
				if !known && !queued[trial] {
					b.untried, queued[trial] = append(b.untried, e), true
				}
			}
		}
	}
	return benches, nil
}

func (p *Plan) tryAll(ctx context.Context, benches map[string]*bench) error {
	var pools [][]job
	total := 0
	for _, jobs := range byPool(p.jobs) {
		if b := benches[jobs[0].Pool]; b != nil && len(b.untried) > 0 {
			pools, total = append(pools, []job{b.job}), total+len(b.untried)
		}
	}
	if total == 0 {
		return nil
	}
	ctx, step := progress.Start(ctx, "trying designs under other assumptions", total)
	return eachPool(ctx, p.study.recipe, pools, func(t turn) error {
		if t.err != nil {
			return t.err
		}
		problem, err := t.scenario.Candidates(ctx, p.study.recipe.Work.Base...)
		if err != nil {
			return err
		}
		b := benches[pools[t.index][0].Pool]
		err = b.try(ctx, problem, t.workers, step)
		return cmp.Or(p.store.write(trialsFolder, b.job.Pool, b.scores), err) // an interruption keeps the rest
	})
}

// try scores the untried designs.
func (b *bench) try(ctx context.Context, problem design.Problem, workers int, step func()) error {
	itemsOf := byName(problem.Pool)
	if problem.Pool.Meter != nil {
		itemsOf = byReading(problem.Pool, b.untried)
	}
	found := make([]*results.Criteria, len(b.untried))
	err := par.Limited(ctx, len(b.untried), workers, func(k int) error {
		defer step()
		items, lacking := itemsOf(b.untried[k])
		if lacking != "" {
			return fmt.Errorf("run %s has no %s", b.job.ID, lacking)
		}
		score, err := asPlanned(problem, b.untried[k].result.Best.Tests).Score(ctx, items)
		if c := score.Criteria; err == nil {
			found[k] = &results.Criteria{A: results.Number(c.A), C: results.Number(c.C), D: results.Number(c.D), E: results.Number(c.E), G: results.Number(c.G)}
		}
		return err
	})
	for k, criteria := range found {
		if criteria != nil {
			b.scores[b.untried[k].design] = *criteria
		}
	}
	return err
}
