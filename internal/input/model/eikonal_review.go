package model

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/prior"
)

// reviewArrivals looks at where a pool's rays run through the prior mean.
func reviewArrivals(ctx context.Context, s Setting, pool *catalog.Pool, warn func(format string, args ...any)) error {
	model, err := eikonalOf(s, pool)
	if err != nil {
		return err
	}
	const tried = 12 // shots, each to its farthest site
	mean, l := s.Mean(), layering{s, s.Scenario.Domain.Downward()}
	if !l.down && !s.Has("domain.vertical") && (layering{s, true}).onTop(pool.Items) {
		warn("the sites all lie where %c is least, which is the bottom unless domain.vertical is depth", "xyz"[s.Domain.Dim()-1])
		l.down = true
	}
	if l.onTop(pool.Items) && !l.rises(mean) {
		warn("the sites lie on the surface, and the mean velocity does not rise with depth, so the rays never dive and tell nothing of what is below; " +
			"give prior.mean a profile, such as {profile: [[0, 500], [40, 2500]], transform: log}")
		return nil
	}
	paths, err := model.Sample(tried).Paths(ctx, mean)
	if slices.ContainsFunc(paths, l.reachesBottom) {
		warn("through the prior mean, rays reach the bottom of the grid and are held there, so their times are too long and their depth is wrong; make the grid deeper, or limit pairs.max_distance")
	}
	return err
}

// A layering counts a grid's cells down from the ground.
type layering struct {
	Setting
	down bool // the last axis is depth
}

func (l layering) count() int { return l.grid().Cells()[l.Domain.Dim()-1] }

// depth returns how many cells a site lies below the ground.
func (l layering) depth(site prior.Point) float64 {
	last := l.Domain.Dim() - 1
	lo, hi := l.Domain.Bounds()
	if l.down {
		return (l.Surface.Hang(site)[last] - lo[last]) / l.grid().Spacing()[last]
	}
	return (hi[last] - site[last]) / l.grid().Spacing()[last]
}

// onTop reports whether no site is deeper than a buried shot.
func (l layering) onTop(items []design.Item) bool {
	return !slices.ContainsFunc(items, func(item design.Item) bool { return l.depth(item.At) > max(1, float64(l.count())/20) })
}

// rises reports whether any layer of a field is on average above a shallower one.
func (l layering) rises(field []float64) bool {
	var means []float64
	for layer := range slices.Chunk(field, len(field)/l.count()) {
		means = append(means, stat.Mean(layer, nil))
	}
	if l.down {
		slices.Reverse(means)
	}
	return !slices.IsSorted(means)
}

// reachesBottom reports whether a ray dives into the lower half of the last cells.
func (l layering) reachesBottom(path []prior.Point) bool {
	deep := func(p prior.Point) bool { return l.depth(p) > float64(l.count())-0.49 }
	return !deep(path[0]) && !deep(path[len(path)-1]) && slices.ContainsFunc(path, deep)
}
