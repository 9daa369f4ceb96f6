package design

import (
	"runtime"
	"slices"
	"testing"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// wells has local optima of E that lie several percent apart.
var wells = site{
	size: []float64{100, 100}, cells: []int{24, 24}, trend: prior.Constant, mean: -7, darcy: true,
	kernel: prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{30}},
	noise:  physics.Noise{Std: 0.002}, target: [4]float64{20, 35, 65, 85},
	sources: lattice(18, 82, 5), receivers: lattice(9, 91, 8),
}

// bestStart returns the best design for E before any kicks, which would take most of the time.
func bestStart(t *testing.T, p *Planner, seed uint64) *layout {
	c := counts(2, 6)
	s := newSearch(t.Context(), p, must(feasibleRules(p.problem.Pool, c)), c, Options{Criterion: posterior.E, Starts: 4, Seed: seed})
	defer s.stop(nil)
	s.prepare()
	return s.distinct(layoutsOf(s.setOutAll()))[0]
}

func TestSearchesForEAgreeBetweenSeedsAndThreads(t *testing.T) {
	planner := must(NewPlanner(wells.problem()))
	var values []float64
	for seed := range uint64(3) {
		values = append(values, bestStart(t, planner, seed).value.Criterion)
	}
	if slices.Max(values) > 1.01*slices.Min(values) {
		t.Errorf("the seeds end at %v", values)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if alone := bestStart(t, planner, 0).value.Criterion; alone != values[0] {
		t.Errorf("one thread ends at %v, and several at %v", alone, values[0])
	}
}
