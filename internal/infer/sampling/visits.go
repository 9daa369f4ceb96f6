package sampling

import (
	"math"
	"slices"
)

// mergeVisits gives the first row of each site the precision of all its rows, which
// leaves the posterior as it is, and marks the others. It returns nil if a site's
// rows read several unknowns, or lack a noise.
func mergeVisits(unknown []int, noiseStd []float64, visits [][]int) (merged []float64, later []bool) {
	if len(noiseStd) != len(unknown) {
		return nil, nil
	}
	merged, later = slices.Clone(noiseStd), make([]bool, len(unknown))
	for _, rows := range visits {
		root := 0.0 // of the precision
		for k, row := range rows {
			if unknown[row] != unknown[rows[0]] || !(noiseStd[row] > 0) {
				return nil, nil
			}
			root, later[row] = math.Hypot(root, 1/noiseStd[row]), k > 0
		}
		merged[rows[0]] = 1 / root
	}
	return merged, later
}

// Revisits reports whether some rows stand for several visits.
func (p *Pool) Revisits() bool { return p.later != nil }

// firstVisits returns rows without those that another stands for.
func (p *Pool) firstVisits(rows []int) []int {
	if p.later == nil {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return p.later[row] })
}
