package eikonal

import (
	"context"

	"github.com/oed/oed/prior"
)

// Paths returns the ray of each pair, from either end, in the sites' coordinates.
func (m *Model) Paths(ctx context.Context, field []float64) ([][]prior.Point, error) {
	paths := make([][]prior.Point, m.pairs)
	err := m.shoot(ctx, field, func(_ *worker, pair int, r *ray) {
		paths[pair] = make([]prior.Point, len(r.points))
		for k := range r.points {
			paths[pair][k] = m.frame.leave(r.points[k].at)
		}
	})
	if err != nil {
		return nil, err
	}
	return paths, nil
}

// Sample returns the model of at most so many of the pairs, evenly spread, in as
// many shots as take about a second, and at least one. Its pairs are in no given
// order. It keeps the first and the last shot, and each shot's farthest target,
// whose rays dive deepest.
func (m *Model) Sample(most int) *Model {
	const nodesInASecond = 5e6
	few := *m
	few.shots, few.pairs = nil, 0
	shots := min(len(m.shots), most, max(1, int(nodesInASecond/m.size.Nodes)))
	for k := range shots {
		whole := m.shots[spaced(k, shots, len(m.shots))]
		count := len(whole.targets)
		if m.pairs > most {
			count = min(count, most/shots)
		}
		s, farthest := shot{at: whole.at}, 0
		for j := range count {
			s.targets, s.pairs = append(s.targets, whole.targets[spaced(j, count, len(whole.targets))]), append(s.pairs, few.pairs+j)
			if s.reach(s.targets[j]) > s.reach(s.targets[farthest]) {
				farthest = j
			}
		}
		for _, target := range whole.targets {
			if s.reach(target) > s.reach(s.targets[farthest]) {
				s.targets[farthest] = target
			}
		}
		few.shots, few.pairs = append(few.shots, s), few.pairs+count
	}
	few.measure()
	return &few
}

func (s *shot) reach(target vec) float64 { return target.minus(s.at).norm() }

// spaced returns index k of count that run evenly from 0 to n − 1.
func spaced(k, count, n int) int { return k * (n - 1) / max(count-1, 1) }
