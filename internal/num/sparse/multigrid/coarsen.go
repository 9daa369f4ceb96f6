package multigrid

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/sparse"
)

const (
	strongShare = 0.3     // of a row's strongest coupling, above which another is strong too
	damping     = 2.0 / 3 // of the Jacobi step that smooths the interpolation
	unassigned  = -1
)

// A graph is a matrix with the strongest coupling of each row. A coupling is an
// off-diagonal entry with its sign changed.
type graph struct {
	a         *sparse.CSR
	strongest []float64
}

func newGraph(a *sparse.CSR) graph {
	n, _ := a.Dims()
	g := graph{a, make([]float64, n)}
	for i := range n {
		_, value := a.Row(i)
		for _, v := range value {
			g.strongest[i] = max(g.strongest[i], -v)
		}
	}
	return g
}

// neighbours appends the unknowns whose coupling with i is strong for both.
func (g graph) neighbours(to []int32, i int) []int32 {
	index, value := g.a.Row(i)
	for k, j := range index {
		if -value[k] > strongShare*max(g.strongest[i], g.strongest[j]) {
			to = append(to, j)
		}
	}
	return to
}

// aggregate puts unknowns that are strongly coupled in groups of two or more. So
// groups follow the short side of stretched cells, and stop at barriers. An
// unknown with no coupling stays unassigned.
func (g graph) aggregate() (group []int32, groups int) {
	group = slices.Repeat([]int32{unassigned}, len(g.strongest))
	var members []int32
	for i := range group {
		members = g.neighbours(append(members[:0], int32(i)), i)
		free := len(members) > 1
		for _, j := range members {
			free = free && group[j] == unassigned
		}
		if free {
			for _, j := range members {
				group[j] = int32(groups)
			}
			groups++
		}
	}
	g.adopt(group)
	return group, groups
}

// adopt gives each unknown that is left the group to which its coupling is
// strongest, unless that is weak: then it waits for its neighbours to find theirs.
func (g graph) adopt(group []int32) {
	for changed := true; changed; {
		changed = false
		before := slices.Clone(group)
		for i := range group {
			if before[i] != unassigned {
				continue
			}
			best := strongShare * g.strongest[i]
			index, value := g.a.Row(i)
			for k, j := range index {
				if -value[k] > best && before[j] != unassigned {
					best, group[i], changed = -value[k], before[j], true
				}
			}
		}
	}
}

// interpolation returns the map from groups to unknowns: constant on each group,
// then smoothed by a Jacobi step along the strong couplings alone, which keeps the
// coarse matrix sparse.
func (g graph) interpolation(ctx context.Context) (*sparse.CSR, error) {
	group, groups := g.aggregate()
	room := make([]int, len(group))
	for i := range room {
		index, _ := g.a.Row(i)
		room[i] = len(index)
	}
	return sparse.Build(ctx, groups, room, func(i int, cols []int32, weights []float64) int {
		if group[i] == unassigned {
			return 0
		}
		cols[0], weights[0] = group[i], 1-damping
		n, strong, leak := 1, 0.0, 0.0
		index, value := g.a.Row(i)
		for k, j := range index {
			leak += value[k]
			if -value[k] > strongShare*g.strongest[i] && group[j] != unassigned {
				cols[n], weights[n] = group[j], -value[k]
				n, strong = n+1, strong-value[k]
			}
		}
		for k := 1; k < n; k++ {
			weights[k] *= damping / (strong + max(leak, 0))
		}
		return n
	})
}
