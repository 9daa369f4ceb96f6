package posterior

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A swing is a step that overshot, or one that followed such a step.
//
// Where the misfit curves more than its linearization knows, whole steps swing to and fro
// about the optimum, and each gains a little: on a resistivity survey, for fifty steps. The
// optimum then lies between two goals in a row, where the blend of their steps is shortest
// (Anderson's method, with one step of memory).
type swing struct {
	goal anomaly
	step []float64 // from the field of that time to the goal's
}

// advance is lineSearch towards a goal with the given field, which first tries the blend
// with the goal before if steps overshoot.
func (g *gaussNewton) advance(ctx context.Context, goal anomaly, field []float64, promised, leastShare float64) (share float64, err error) {
	const overshot = 0.5 // of the promise; to gain less means that two thirds of the step would have done best
	from, before := g.current, g.swing
	step := floats.SubTo(slices.Clone(field), field, from.field)
	if before != nil && leastShare < 1 {
		change := floats.SubTo(slices.Clone(step), step, before.step)
		if back := floats.Dot(step, change) / floats.Dot(change, change); back > -1 && back < 1 {
			share, err = g.lineSearch(ctx, goal.towards(before.goal, back), promised, 1)
		}
	}
	if share == 0 && err == nil {
		share, err = g.lineSearch(ctx, goal, promised, leastShare)
	}
	g.swing = nil
	if g.inflation == 1 && share == 1 && (before != nil || from.objective(1)-g.current.objective(1) < overshot*promised) {
		g.swing = &swing{goal, step}
	}
	return share, err
}
