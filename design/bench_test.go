package design

import (
	"testing"

	"github.com/oed/oed/posterior"
)

// BenchmarkScoring runs one greedy search by each method, pool included.
func BenchmarkScoring(b *testing.B) {
	s := crosswell
	s.cells = []int{32, 32}
	p := s.problem()
	for name, rebuild := range map[string]bool{"surrogate": false, "rebuild": true} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mustSearch(b, p, counts(4, 8), Options{Greedy: true, Rebuild: rebuild})
			}
		})
	}
}

// BenchmarkCrosswell chooses 10 × 20 of 40 × 80 sites, and ranks the rest against such a base.
func BenchmarkCrosswell(b *testing.B) {
	p := crosswell.problem()
	p.Engine = posterior.Options{}
	for _, c := range allCriteria {
		b.Run("design "+c.String(), func(b *testing.B) {
			for b.Loop() {
				mustSearch(b, p, counts(10, 20), Options{Criterion: c})
			}
		})
	}
	b.Run("rank", func(b *testing.B) {
		var base []int
		for i := 0; i < len(p.Pool.Items); i += 4 {
			base = append(base, i)
		}
		for b.Loop() {
			must(Rank(b.Context(), withBase(p, base...), RankOptions{}))
		}
	})
}
