package design

import (
	"testing"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

func TestNoAllowedDesignBeatsTheBound(t *testing.T) {
	tried, useful := 0, 0
	for number := range 45 {
		p, c := randomCase(seed.Stream(3, "bound", number))
		criterion := posterior.Criterion(number % criteria.Count)
		res, err := must(NewPlanner(p)).Search(t.Context(), c, Options{Criterion: criterion, Greedy: true})
		if fault.Is(err) {
			continue
		}
		if err != nil || res.Bound == nil {
			t.Fatalf("case %d has no bound (%v)", number, err)
		}
		optimum := bruteForce(p, c, criterion)
		if *res.Bound > optimum+1e-5*scale(criterion, optimum) {
			t.Errorf("case %d: the bound on %v is %g, and the optimum %g", number, criterion, *res.Bound, optimum)
		}
		if tried++; *res.Bound > res.All.Criteria.Of(criterion) {
			useful++
		}
	}
	if useful < tried/3 {
		t.Errorf("only %d of %d bounds say more than all the candidates do", useful, tried)
	}
}
