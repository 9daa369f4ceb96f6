package effort

import "math"

// Seconds on one core for the parts of a search whose work is rationed.
const (
	polishSeconds = 0.8 // the kicks that end an exchange
	polishLanes   = 3
)

// scored is how many layouts of the design's size the engine scores: the finalists,
// the design and its baselines.
const scored = 5

// mostEnumerated is about the most designs that are all tried.
const mostEnumerated = 500_000

// choices returns the number of ways to choose k of n.
func choices(n, k float64) float64 {
	logFactorial := func(x float64) float64 { v, _ := math.Lgamma(max(x, 0) + 1); return v }
	return math.Exp(logFactorial(n) - logFactorial(k) - logFactorial(n-k))
}

// Search estimates the search of a pool by its items.
func (s Setup) Search(pool, design Size) Need {
	if need, scouted := s.plan(pool, design); scouted {
		return need
	}
	d := s.Scenario.Design
	const sweeps = 4       // over the design's items, in each start
	const borderPasses = 6 // over the base's factor, for a bordered row and its moves
	starts := float64(max(d.Starts, 1))
	// The curve and the substitutes take two more sweeps.
	steps, polish := (starts*sweeps+2)*design.Items, polishSeconds
	switch designs := choices(pool.Items, design.Items); {
	case d.Optimizer == "greedy":
		steps, polish, starts = 3*design.Items, 0, 1
	case d.Enumerate && designs < mostEnumerated:
		steps, polish = designs/max(pool.Items, 1), 0
	case d.Budget > 0:
		polish *= 2 // boreholes are reviewed, and sites traded
	}
	moves := steps * pool.Items
	each, _ := s.jacobian(pool)
	each = each.plus(s.score(pool)).plus(cost{Seconds: scored * s.score(design).Seconds})
	var walking float64
	if d.Scoring == "rebuild" {
		each.Seconds += moves * s.score(design).Seconds
	} else {
		// The steps of a sweep share their base, and the rows that are bordered on it.
		bordered := steps / max(design.Items, 1) * pool.Items * design.Measurements / max(design.Items, 1)
		each = each.plus(s.surrogate(pool))
		walking = borderPasses*bordered*design.Measurements*design.Measurements*s.perEntry() + moves*perMove*s.pace().mixed()
	}
	shared, _ := s.covariance()
	seconds := (shared.Seconds+s.Jacobians*each.Seconds)/cores(math.Inf(1)) + s.Jacobians*walking/cores(starts) + polish*s.pace().mixed()/cores(polishLanes)
	return s.need(cost{seconds, shared.Bytes + s.Jacobians*each.Bytes}, pool.Items, designOutput)
}

// SearchReadings estimates the search for so many injections of a resistivity meter,
// in the space of so many pairs of electrodes.
func (s Setup) SearchReadings(pool Size, pairs, injections, channels float64) Need {
	const (
		perStep    = 4e-10 // one operation of a descent
		startsWork = 4e9   // what all starts together may take
	)
	descent := s.Jacobians * injections * (20*pairs*pairs + 2e6)
	if channels > 1 {
		descent *= 2 * channels
	}
	starts := max(1, min(float64(s.Scenario.Design.Starts), math.Floor(startsWork/descent)))
	if s.Scenario.Design.Optimizer == "greedy" {
		starts, descent = 1, descent/3
	}
	basis := Size{pool.Items, min(pool.Measurements, pairs)}
	each, _ := s.jacobian(pool)
	each = each.plus(s.surrogate(basis)).plus(cost{Seconds: scored * s.score(Size{injections, min(injections*channels, pairs)}).Seconds})
	shared, _ := s.covariance()
	seconds := shared.Seconds + s.Jacobians*each.Seconds + starts*descent*perStep*s.pace().Kernels
	return s.need(cost{seconds / cores(math.Inf(1)), shared.Bytes + s.Jacobians*each.Bytes}, pool.Items/10, designOutput)
}
