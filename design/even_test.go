package design

import (
	"slices"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// aimedAt gives the problem of a site a target.
func aimedAt(s site, inside func(prior.Point) bool) Problem {
	p := s.problem()
	p.Domain = must(prior.NewGrid(nil, s.size, s.cells))
	p.Goal.Weights = make([]float64, p.Domain.Len())
	for i := range p.Goal.Weights {
		if inside(p.Domain.At(i)) {
			p.Goal.Weights[i] = 1
		}
	}
	return p
}

// at returns the items at some positions.
func at(p Problem, places ...prior.Point) (items []int) {
	for _, place := range places {
		items = append(items, slices.IndexFunc(p.Pool.Items, func(item Item) bool {
			return near(item.At[0], place[0], 1e-9) && near(item.At[1], place[1], 1e-9)
		}))
	}
	return items
}

func TestEvenSamplesCoverTheTarget(t *testing.T) {
	p := aimedAt(samples(lattice(1, 9, 9)), func(x prior.Point) bool { return x[0] > 5 && x[0] < 9 && x[1] > 1 && x[1] < 5 })
	byHand := at(p, prior.Point{6, 2}, prior.Point{8, 2}, prior.Point{6, 4}, prior.Point{8, 4})
	want := scoreOf(t, p, byHand...).A
	budget := Constraints{Budget: 4}
	for i := range p.Pool.Items {
		p.Pool.Items[i].Cost = 1
	}
	for _, c := range []Constraints{counts(0, 4), budget} {
		if even := mustSearch(t, p, c, Options{Greedy: true}).Even; even.Criteria.A > want*(1+1e-6) || len(even.Items) != 4 {
			t.Errorf("under %+v the even layout %v has %v, and one by hand %v", c, even.Items, even.Criteria.A, want)
		}
	}
	p.Pool.Items[byHand[0]].Fixed, p.Pool.Items[byHand[3]].Fixed = true, true
	if even := mustSearch(t, p, counts(0, 2), Options{Greedy: true}).Even; even.Criteria.A > want*(1+1e-6) {
		t.Errorf("beside two fixed sites the even layout %v has %v, and one by hand %v", even.Items, even.Criteria.A, want)
	}
}

func TestEvenSamplesForAPredictionGoToIt(t *testing.T) {
	p := aimedAt(samples(lattice(1, 9, 9)), func(x prior.Point) bool { return x[0] > 7 && x[0] < 9 && x[1] > 1 && x[1] < 3 })
	p.Goal = posterior.Goal{Predictions: []posterior.Prediction{{Weights: p.Goal.Weights}}}
	if got, want := mustSearch(t, p, counts(0, 1), Options{Greedy: true, Criterion: posterior.C}).Even.Items, at(p, prior.Point{8, 2}); !slices.Equal(got, want) {
		t.Errorf("the sample is %v, not %v", got, want)
	}
}

func TestEvenRaysFaceTheTarget(t *testing.T) {
	s := samples(line(10, 0.5, 10, 9.5, 19))
	s.sources = line(0, 0.5, 0, 9.5, 19)
	p := aimedAt(s, func(x prior.Point) bool { return x[1] > 6 && x[1] < 9 })
	byHand := at(p, slices.Concat(line(0, 6.5, 0, 8.5, 3), line(10, 6.5, 10, 8.5, 3))...)
	if even, want := mustSearch(t, p, counts(3, 3), Options{Greedy: true}).Even, scoreOf(t, p, byHand...).A; even.Criteria.A > want*(1+1e-6) {
		t.Errorf("the even layout %v has %v, and one by hand %v", even.Items, even.Criteria.A, want)
	}
}

func TestEvenBoreholesStandByTheTarget(t *testing.T) {
	p := aimedAt(samples(lattice(1, 9, 5)), func(x prior.Point) bool { return x[0] > 8 })
	holes := make([]Borehole, 5)
	for i := range p.Pool.Items {
		item := &p.Pool.Items[i]
		item.Cost, item.Borehole = 1, &holes[int(item.At[0])/2]
		item.Borehole.SetupCost = 10 + item.At[0]/10 // the dearest is the one in the target
	}
	even := mustSearch(t, p, Constraints{Budget: 16}, Options{Greedy: true}).Even
	if want := at(p, line(9, 1, 9, 9, 5)...); !slices.Equal(even.Items, want) {
		t.Errorf("the even layout is %v, not %v", even.Items, want)
	}
}

// BenchmarkEvenLayouts draws them all for 200 samples, with 200,000 candidates and cells.
func BenchmarkEvenLayouts(b *testing.B) {
	p := Problem{Domain: must(prior.NewGrid(nil, []float64{10, 10}, []int{500, 400}))}
	for i, at := range lattice(0, 10, 448) {
		p.Pool.Items, p.Pool.Needs = append(p.Pool.Items, Item{Kind: Receiver, At: at}), append(p.Pool.Needs, [2]int{i, i})
	}
	r := must(feasibleRules(p.Pool, counts(0, 200)))
	s := &search{problem: p, space: r}
	for b.Loop() {
		open := r.offered(nil)
		for _, a := range s.aims(s.target()) {
			a.on(open).spread(r.empty(), r.limit)
		}
	}
}

func TestEvenTriesEachOfFewBoreholes(t *testing.T) {
	p := aimedAt(samples(slices.Concat(line(1, 1, 1, 9, 5), line(4, 1, 4, 2, 5), line(6.5, 1, 6.5, 9, 5))), func(prior.Point) bool { return true })
	holes := []Borehole{{SetupCost: 9}, {SetupCost: 10}, {SetupCost: 11}}
	for i := range p.Pool.Items {
		p.Pool.Items[i].Cost, p.Pool.Items[i].Borehole = 1, &holes[i/5]
	}
	if even := mustSearch(t, p, Constraints{Budget: 16}, Options{Greedy: true}).Even; !slices.Equal(even.Items, []int{10, 11, 12, 13, 14}) {
		t.Errorf("the even layout is %v, and not the deep hole near the middle", even.Items)
	}
}
