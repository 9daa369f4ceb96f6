package study

import (
	"context"
	"runtime"

	"golang.org/x/sync/semaphore"

	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/scenarios"
)

// usable is the share of the memory limit that runs may claim, as their needs are
// only estimated.
const usable = 0.75

// slots returns how many pieces of work of a size can go on at once.
func slots(bytes float64) int {
	return int(max(1, min(usable*memory.Total()/max(bytes, 1), float64(runtime.GOMAXPROCS(0)))))
}

// need estimates the memory that a scenario takes to run. One that cannot tell
// gets all of it.
func need(ctx context.Context, s *scenarios.Scenario) float64 {
	review, err := s.Review(ctx)
	if err != nil {
		return memory.Total()
	}
	return review.Memory
}

// A crew works on several pools at once, as far as cores and memory allow.
type crew struct {
	recipe recipe
	pools  [][]job
	room   *semaphore.Weighted // in bytes
	limit  float64
}

// A turn is the work on one pool.
type turn struct {
	index    int
	scenario *scenarios.Scenario // of the pool's first job
	err      error               // why that could not be loaded
	workers  int                 // how many things may be done at once
}

// eachPool calls work for each pool, when there is room for it.
func eachPool(ctx context.Context, r recipe, pools [][]job, work func(turn) error) error {
	if len(pools) == 0 {
		return nil
	}
	c := crew{recipe: r, pools: pools, limit: usable * memory.Total()}
	c.room = semaphore.NewWeighted(int64(c.limit))
	// A pool that waits for room keeps its core from the others. So only as many
	// start as would fit if all were like the first.
	first, bytes := c.prepare(ctx, 0)
	together := min(slots(bytes), len(pools))
	return par.Limited(ctx, len(pools), together, func(i int) error {
		var t turn
		var claim float64
		if i == 0 {
			t, claim, first = first, bytes, turn{}
		} else {
			t, claim = c.prepare(ctx, i)
		}
		t.workers = slots(claim)
		if t.workers < runtime.GOMAXPROCS(0) { // memory is what limits the work
			t.workers = max(1, t.workers/together)
			claim *= float64(t.workers)
		}
		weight := int64(min(claim, c.limit))
		if err := c.room.Acquire(ctx, weight); err != nil {
			return err
		}
		defer c.room.Release(weight)
		memory.Begin(together > 1 || t.workers > 1)
		return work(t)
	})
}

// prepare loads a pool's first scenario, and returns the memory that it needs.
func (c crew) prepare(ctx context.Context, i int) (turn, float64) {
	s, err := c.recipe.reload(c.pools[i][0])
	if err != nil {
		return turn{index: i, err: err}, 0
	}
	return turn{index: i, scenario: s}, need(ctx, s)
}
