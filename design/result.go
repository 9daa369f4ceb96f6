package design

import (
	"github.com/oed/oed/internal/infer/sequence"
	"github.com/oed/oed/posterior"
)

// A Design is a choice of items with its score.
type Design struct {
	// Items lists the fixed items, then the new ones: in the order picked after
	// a greedy search, and otherwise in the order of [Result.Curve].
	Items []int
	Cost  float64 // of the new items and their boreholes
	Score posterior.Score
	// Measurements lists the pool's rows that are measured, where receivers move.
	// Nil means all that the items make.
	Measurements []int
	// Readings are the new items of a resistivity survey as they are to be taken. Those
	// items then come in the order of measuring, and a reading may have its pairs turned.
	Readings []Reading

	injections []sequence.Injection
}

// A Baseline is a layout to measure a design against.
type Baseline struct {
	Items    []int // fixed ones first
	Cost     float64
	Criteria posterior.Criteria
	Variance []float64 // of each unknown, as in a score; nil for all the candidates
	// Measurements is as in a [Design].
	Measurements []int
}

// A Step is a point on the curve of the criterion against count and cost.
type Step struct {
	Added  []int   // the item or pair that joins here; none at the first step
	Count  int     // new items so far
	Cost   float64 // their cost, with their boreholes
	Value  float64 // the criterion; +Inf while the drift is unidentified
	Beyond bool    // the step lies past the design, and so past its counts or budget
}

// A Substitute is the best replacement for a chosen item whose site is blocked.
type Substitute struct {
	Item int
	By   int // an item of the same kind; -1 if the constraints allow none
	// Loss is the rise of the criterion when By replaces Item, or when Item is
	// lost outright if By is -1. It is +Inf if that leaves the drift unidentified,
	// and may be negative after a greedy search, which makes no swaps.
	Loss float64
}

// A Result is what a search found. An interrupted one holds Best and Before,
// and lacks whatever else was not ready: a nil baseline, an empty curve.
type Result struct {
	Criterion posterior.Criterion
	Best      Design
	Before    posterior.Score // of the fixed items alone

	// Even is the best of a few ways to spread the sites evenly, over the target
	// or over the candidates. Random is the median by the criterion of random
	// designs. Both meet the constraints. All uses every candidate that is not excluded;
	// its G is NaN if the pool is large and the search is for another criterion.
	Even, Random, All *Baseline
	// Arrays are the standard arrays that the readings of a [Meter] hold, the best
	// first. That one is Even.
	Arrays []ArrayBaseline
	// Share is the part, from 0 to 1, of the gain of All over ShareFrom that
	// Best captures. It is NaN if there is no such gain.
	Share float64
	// ShareFrom is the criterion from which gains count: that of Before or,
	// where that is infinite, the first finite one on Curve.
	ShareFrom float64

	// Bound is a value of the criterion that no allowed design can beat, or nil if
	// none is known. It may lie far below the optimum.
	Bound *float64

	Curve       []Step       // from the fixed items to a little beyond Best
	Substitutes []Substitute // one per new item, in the order of Best.Items

	// Until and Losses answer those parts of a [Brief], and are otherwise nil.
	Until  *Reached
	Losses []Loss // one for each setting

	Evaluations   int  // designs scored
	Starts        int  // starts run; 0 after enumeration
	StartsAtBest  int  // those that reached the value of Best
	StartsDropped int  // those that fell behind, and were not taken to a local optimum
	Enumerated    bool // every allowed design was tried
	Proven        bool // and scored well enough that Best is the optimum
	Interrupted   bool
	// SurrogateError is the largest difference between the surrogate's criterion
	// and the engine's over the finalists, in the criterion's units.
	SurrogateError float64
	Warnings       []string
}

// A Ranking orders candidates, the most valuable first.
type Ranking struct {
	Criterion  posterior.Criterion
	Remove     bool // the candidates are losses from the base
	Base       posterior.Score
	Candidates []Candidate
	// Predictions has, for each of Candidates, its worth for each of the goal's
	// predictions. It is nil if there are none.
	Predictions [][]Worth
	Warnings    []string
}

// A Worth is what a candidate does for one prediction.
type Worth struct {
	Variance float64 // with the candidate, or without it in a ranking of losses
	Gain     float64 // the variance without the candidate less that with it
}

// A Candidate is one row of a [Ranking].
type Candidate struct {
	Index        int     // of the item, or of the layout in RankLayouts
	Cost         float64 // with the setup of any borehole that it opens
	Measurements int     // how many it adds or takes away
	// Criteria are those of the base with the candidate, or without it in a
	// ranking of losses.
	Criteria posterior.Criteria
	// Gain is the criterion without the candidate less that with it. It is +Inf
	// if the drift is identified only with it, and NaN if in neither case.
	Gain float64
	// GainPerCost is NaN for a candidate that costs nothing.
	GainPerCost float64
}
