package design

import (
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// Constraints say which designs are allowed. They are hard.
type Constraints struct {
	// Count is how many new items of a kind to choose: exactly so many without
	// a budget, and at most so many with one. A kind that has candidates and no
	// count needs a budget.
	Count map[Kind]int
	// Budget bounds the cost of the new items and of their boreholes. Zero
	// means no budget.
	Budget float64
	// MinSpacing is the least distance between two sites of one kind.
	MinSpacing float64
	// Exclude reports where no new site may be. It may be nil.
	Exclude func(prior.Point) bool
	// ReceiversPerSource, if positive, lets receivers move: each source is recorded
	// by up to so many of its own choice, and by the fixed ones. A count of receivers
	// is then optional, and is the most sites that they may visit in all.
	ReceiversPerSource int
}

// Options say how to search. The zero value minimizes A by exchange.
type Options struct {
	Criterion posterior.Criterion
	// Greedy stops at the greedy design, without exchange or enumeration.
	Greedy bool
	// Starts is the number of designs that exchange sets out from: the greedy
	// one and random ones. Zero means 16. In a large design they race, and those
	// that fall behind end early.
	Starts int
	// Rebuild runs the randomized GHEP afresh for every candidate design, in
	// place of the surrogate. It is far slower.
	Rebuild bool
	// NoEnumeration runs exchange even where trying every design is quick.
	NoEnumeration bool
	Seed          uint64

	// A search that serves another may leave out its baselines and bound, and its curve
	// and substitutes.
	noBaselines, noCurve bool
	// precise keeps the surrogate exact, for a search whose planner serves others too.
	precise bool
	// given is a design of readings that is to be explained, in place of a search.
	given *Design
}

// RankOptions say what to rank. The zero value orders additions by A.
type RankOptions struct {
	Criterion posterior.Criterion
	// Remove ranks the items of the base by what the loss of each costs.
	Remove bool
	// Rebuild scores every candidate by the randomized GHEP, in place of the
	// surrogate. An engine with a fixed rank or cutoff implies it.
	Rebuild bool
	// MinSpacing and Exclude leave out the candidates that [Constraints] with
	// the same values would not allow beside the base.
	MinSpacing float64
	Exclude    func(prior.Point) bool
}
