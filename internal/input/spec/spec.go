// Package spec is the scenario file as it is written: its keys, their defaults,
// and the rules on which of them go together. It opens no other file.
package spec

import "github.com/oed/oed/internal/input/strictyaml"

// Version is the newest version of the format.
const Version = 1

// MaxAmount bounds costs and weights, so that their sums are finite.
const MaxAmount = 1e15

// Scenario is the whole file.
type Scenario struct {
	Version             int                              `json:"version" min:"1" max:"1" doc:"The version of the file format."`
	Name                string                           `json:"name" doc:"Names the output folder and the report. Default: the file's name."`
	Seed                uint64                           `json:"seed" min:"0" doc:"Seeds every random choice. Default: 1."`
	Field               Field                            `json:"field,omitzero" doc:"What the unknowns are of, for reports and pictures."`
	Domain              Domain                           `json:"domain,omitzero" doc:"Where the unknowns are: a grid, or the rows of a file."`
	Prior               Prior                            `json:"prior" required:"true" doc:"What is known of the field before any measurement."`
	Physics             Physics                          `json:"physics" required:"true" doc:"How measurements depend on the field."`
	Pest                Pest                             `json:"pest,omitzero" doc:"How PEST control files are read."`
	Noise               Noise                            `json:"noise,omitzero" doc:"The error of each measurement that has no std of its own: sqrt(std² + (relative · value)²)."`
	Target              strictyaml.OneOrMore[Weighted]   `json:"target,omitzero" doc:"The region or regions that matter. Default: every unknown and the drift."`
	Predictions         strictyaml.OneOrMore[Prediction] `json:"predictions,omitzero" doc:"Linear functions of the field whose variance is reported, and which criterion C minimizes."`
	RelativePredictions bool                             `json:"relative_predictions,omitzero" doc:"Criterion C takes the variance of each prediction as a share of its prior variance. Default: false."`
	Sites                                                // the candidates
	Pairs               Pairs                            `json:"pairs,omitzero" doc:"Which sources and receivers make a measurement together. Default: all."`
	Quadrupoles         Quadrupoles                      `json:"quadrupoles,omitzero" doc:"ert: which readings are candidates, and what the meter can do."`
	Layouts             strictyaml.Map[Layout]           `json:"layouts,omitzero" doc:"Named layouts to compare, rank, simulate or invert."`
	Design              Design                           `json:"design" doc:"What to choose from the candidates, and how."`
	Engine              Engine                           `json:"engine" doc:"How closely the posterior is computed."`
}

// Engine is the accuracy of the posterior.
type Engine struct {
	Tolerance    float64  `json:"tolerance,omitzero" above:"0" max:"0.5" doc:"Grow the rank until A, C and E are this close, and D within 100 times it. Default: 1e-3."`
	Cutoff       *float64 `json:"cutoff,omitzero" min:"0" doc:"Instead: keep the eigenvalues above this; 0 keeps all and is exact."`
	Rank         int      `json:"rank,omitzero" min:"1" max:"10000000" doc:"Instead: keep this many modes."`
	Oversampling int      `json:"oversampling" min:"0" max:"100000" doc:"Random vectors beyond the rank. Default: 20."`
	Passes       int      `json:"passes" min:"1" max:"2" doc:"1 is the single-pass variant. Default: 2."`
}
