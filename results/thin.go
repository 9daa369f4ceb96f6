package results

import (
	"math"

	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/prior"
)

// mostUnused is how many candidates a map shows. More would hide the field.
const mostUnused = 1600

// thinned returns a group of very many sites with the first in each box of a lattice
// over them, which still shows where there are any.
func thinned(g plots.Group) plots.Group {
	if len(g.At) <= mostUnused {
		return g
	}
	lo, hi := g.At[0], g.At[0]
	for _, at := range g.At {
		for axis, x := range at {
			lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
		}
	}
	side := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2]) / math.Sqrt(mostUnused) * (1 + 1e-9)
	all, taken := g.At, map[prior.Point]bool{}
	g.Label, g.At, g.Names = "some of the "+g.Label, nil, nil
	for _, at := range all {
		var box prior.Point
		for axis, x := range at {
			box[axis] = math.Floor((x - lo[axis]) / max(side, math.SmallestNonzeroFloat64))
		}
		if !taken[box] {
			taken[box], g.At = true, append(g.At, at)
		}
	}
	return g
}
