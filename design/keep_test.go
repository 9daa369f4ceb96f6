package design

import (
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/posterior"
)

func TestWhatAnInterruptionLeavesIsAPlan(t *testing.T) {
	p, c := wellField(rand.New(rand.NewPCG(1, 4)), 7), counts(3, 5)
	c.ReceiversPerSource = 2
	ctx, kept := halt.Keeper[Result](t.Context())
	must(must(NewPlanner(p)).Search(ctx, c, Options{Greedy: true}))
	if kept.Load() == nil {
		t.Fatal("the search left no plan")
	}
	for _, d := range []Design{must(p.Spread(c, posterior.A)), kept.Load().Best} {
		if len(d.Measurements) != 6 || d.Score.Measurements != 6 {
			t.Errorf("got the measurements %v, counted as %d; want 3 tests of 2", d.Measurements, d.Score.Measurements)
		}
		checkPlan(t, p, c, d.Items, d.Measurements, d.Cost)
	}
}
