package design

import (
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// withBase returns the problem with just these items fixed.
func withBase(p Problem, base ...int) Problem {
	p.Pool.Items = slices.Clone(p.Pool.Items)
	for i := range p.Pool.Items {
		p.Pool.Items[i].Fixed = slices.Contains(base, i)
	}
	return p
}

func TestEachRowOfARankingEqualsScore(t *testing.T) {
	exact, _ := pricedSmall()
	truncated, base := exact, []int{1, 5, 9, 12}
	truncated.Engine = posterior.Options{Rank: 3}
	for n, o := range []RankOptions{{}, {Criterion: posterior.D, Remove: true}, {Criterion: posterior.E, Rebuild: true}, {Criterion: posterior.C}} {
		p := []Problem{exact, exact, exact, truncated}[n]
		ranking := must(Rank(t.Context(), withBase(p, base...), o))
		if want := map[bool]int{false: 14, true: 4}[o.Remove]; len(ranking.Candidates) != want {
			t.Fatalf("%+v ranks %d candidates, want %d", o, len(ranking.Candidates), want)
		}
		last := math.Inf(1)
		for _, c := range ranking.Candidates {
			items, sign := append(slices.Clone(base), c.Index), 1.0
			if o.Remove {
				items, sign = without(slices.Clone(base), c.Index), -1
			}
			want := scoreOf(t, p, items...)
			gain := sign * (scoreOf(t, p, base...).Of(o.Criterion) - want.Of(o.Criterion))
			if !sameCriteria(c.Criteria, want, 1e-6) || !near(c.Gain, gain, 1e-4) || c.Gain > last || c.GainPerCost != c.Gain/c.Cost || c.Measurements != 2 {
				t.Errorf("%+v: %+v, want %+v and a gain of %g, at most %g", o, c, want, gain, last)
			}
			// Only the last borehole is not drilled yet.
			if cost := p.Pool.Items[c.Index].Cost + 2*float64(c.Index/14); c.Cost != cost {
				t.Errorf("item %d costs %g, want %g", c.Index, c.Cost, cost)
			}
			last = c.Gain
		}
	}
}

func TestRankTakesALargePoolInChunks(t *testing.T) {
	s := samples(lattice(0.1, 9.9, 46))
	s.cells = []int{4, 4}
	p := withBase(s.problem(), 100, 2050)
	candidates := must(Rank(t.Context(), p, RankOptions{})).Candidates
	if len(candidates) <= rowsPerChunk {
		t.Fatalf("%d candidates make one chunk", len(candidates))
	}
	for _, c := range candidates {
		if c.Index%97 == 0 || c.Index > 2105 {
			if want := scoreOf(t, p, c.Index); !sameCriteria(c.Criteria, want, 1e-6) {
				t.Errorf("item %d has criteria %+v, want %+v", c.Index, c.Criteria, want)
			}
		}
	}
}

func TestRankOrdersAgainstABaseThatLacksTheDrift(t *testing.T) {
	s := samples([]prior.Point{{0, 0}, {5, 5}, {2, 2}, {9, 1}})
	for _, rebuild := range []bool{false, true} {
		s.trend = prior.Constant
		ranking := must(Rank(t.Context(), s.problem(), RankOptions{Rebuild: rebuild}))
		if top := ranking.Candidates[0]; top.Index != 1 || !math.IsInf(top.Gain, 1) || len(ranking.Warnings) != 1 {
			t.Errorf("the centre should lead an empty base: %+v", ranking)
		}
		s.trend = prior.Linear
		rows := must(Rank(t.Context(), withBase(s.problem(), 0, 1), RankOptions{Rebuild: rebuild})).Candidates
		if rows[0].Index != 3 || !math.IsInf(rows[0].Gain, 1) || !math.IsNaN(rows[1].Gain) {
			t.Errorf("only the site off the line identifies a plane: %+v", rows)
		}
	}
}

func TestRankLeavesOutWhatIsForbidden(t *testing.T) {
	p := withBase(samples(line(1, 5, 9, 5, 9)).problem(), 0)
	ranking := must(Rank(t.Context(), p, RankOptions{MinSpacing: 3, Exclude: func(at prior.Point) bool { return at[0] > 5.5 }}))
	if rows := ranking.Candidates; len(rows) != 2 || rows[0].Index != 4 || rows[1].Index != 3 || !math.IsNaN(rows[0].GainPerCost) {
		t.Errorf("candidates are %+v, want items 4 and 3", rows)
	}
	if _, err := Rank(t.Context(), withBase(p), RankOptions{Remove: true}); !fault.Is(err) {
		t.Errorf("removal from an empty base: %v", err)
	}
}

func TestRankLayoutsOrdersCampaigns(t *testing.T) {
	at := prior.Point{2, 2}
	base := samples([]prior.Point{at}).problem()
	unions := []Problem{samples([]prior.Point{at, {2, 3}}).problem(), samples([]prior.Point{at, {7, 7}, {7, 3}}).problem()}
	hole := &Borehole{SetupCost: 10}
	for _, p := range unions {
		for i := range p.Pool.Items {
			p.Pool.Items[i].Cost, p.Pool.Items[i].Fixed = 1, i == 0
		}
	}
	unions[1].Pool.Items[1].Borehole, unions[1].Pool.Items[2].Borehole = hole, hole
	rows := must(RankLayouts(t.Context(), base, unions, posterior.A)).Candidates
	want := scoreOf(t, unions[1], 1, 2)
	if top := rows[0]; top.Index != 1 || top.Cost != 12 || top.Measurements != 2 || top.Criteria != want || top.Gain != scoreOf(t, base, 0).A-want.A {
		t.Errorf("the first campaign is %+v", top)
	}
	if rows[1].Index != 0 || rows[1].Cost != 1 {
		t.Errorf("the second campaign is %+v", rows[1])
	}
}

func TestRankWithoutPartnersGoesByTheBestPair(t *testing.T) {
	p := small.problem()
	pair := mustSearch(t, p, counts(1, 1), Options{}).Best.Items
	ranking := must(Rank(t.Context(), p, RankOptions{}))
	if rows := ranking.Candidates; rows[0].Index != pair[0] || rows[1].Index != pair[1] || rows[0].Measurements != 0 || len(ranking.Warnings) != 1 {
		t.Errorf("the ranking starts with %+v, and the best pair is %v", rows[:2], pair)
	}
}
