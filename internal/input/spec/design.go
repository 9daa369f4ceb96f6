package spec

import (
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/posterior"
)

// Design is the search.
type Design struct {
	Sources            *int                               `json:"sources,omitzero" min:"0" doc:"How many new sources to choose; with a budget, at most."`
	Receivers          *int                               `json:"receivers,omitzero" min:"0" doc:"How many new receivers to choose; with a budget, at most."`
	ReceiversPerSource int                                `json:"receivers_per_source,omitzero" min:"1" doc:"Receivers move: each source chooses up to so many, beside the fixed ones. The key receivers is then optional, and the most sites in all."`
	Experiments        *int                               `json:"experiments,omitzero" min:"0" doc:"matrix: how many new experiments to choose; with a budget, at most. ert: how many injections."`
	Budget             float64                            `json:"budget,omitzero" above:"0" doc:"The most that new sites and their boreholes may cost."`
	MinSpacing         float64                            `json:"min_spacing,omitzero" min:"0" doc:"The least distance between two sites of one kind."`
	Within             strictyaml.OneOrMore[Region]       `json:"within,omitzero" doc:"Regions, in one of which every new site must lie."`
	Exclude            strictyaml.OneOrMore[Region]       `json:"exclude,omitzero" doc:"Regions where no new site may be."`
	Base               strictyaml.OneOrMore[string]       `json:"base,omitzero" doc:"Layouts that are measured already, to which the design adds."`
	Criterion          Criterion                          `json:"criterion" doc:"What to minimize. A: mean variance. C: variance of the predictions. D: log determinant. E: largest eigenvalue. G: largest variance. Default: A."`
	Until              Until                              `json:"until,omitzero" doc:"An accuracy, for which the cheapest design is sought. Counts and budget are then ceilings."`
	Across             strictyaml.Map[[]strictyaml.Value] `json:"across,omitzero" doc:"Keys with the values to design for at once, as in a study's vary."`
	Combine            string                             `json:"combine,omitzero" oneof:"worst mean" doc:"Which loss over the settings of across to minimize. Default: worst."`
	Optimizer          string                             `json:"optimizer" oneof:"greedy exchange" doc:"Default: exchange, from the greedy design and from random ones."`
	Starts             int                                `json:"starts,omitzero" min:"1" max:"100000" doc:"The number of designs that exchange sets out from. Default: 16."`
	Scoring            string                             `json:"scoring" oneof:"surrogate rebuild" doc:"rebuild computes the posterior afresh for every candidate, and is far slower. Default: surrogate."`
	Enumerate          bool                               `json:"enumerate" doc:"Try every design where they are few. Default: true."`
}

// A Criterion is the letter of one.
type Criterion string

// Words lists the letters.
func (Criterion) Words() []string { return criteria.Letters() }

// Value returns the criterion that a checked letter stands for.
func (c Criterion) Value() posterior.Criterion {
	return posterior.Criterion(slices.Index(c.Words(), string(c)))
}
