package spec

import (
	"encoding/json"

	"github.com/oed/oed/internal/input/strictyaml"
)

// Physics is the model with its settings.
type Physics struct {
	Model  string                       `json:"model" required:"true" doc:"How the measurements come about."`
	Rate   float64                      `json:"rate,omitzero" doc:"darcy: the volume pumped per unit time at each source that has no rate of its own."`
	NoFlow strictyaml.OneOrMore[string] `json:"no_flow,omitzero" oneof:"xmin xmax ymin ymax zmin zmax" doc:"darcy: the closed sides. On the others the drawdown is 0."`
	Aquifer
	Linearize    Linearize `json:"linearize,omitzero" doc:"darcy: the field at which sensitivities are taken. Default: mean."`
	Support      string    `json:"support,omitzero" oneof:"point cell" doc:"point: on a grid, cell interpolates samples and predictions from the cell centres, which understates the variance. Default: point."`
	Jacobian     string    `json:"jacobian,omitzero" doc:"matrix: a file with a row per measurement and a column per unknown."`
	Measurements string    `json:"measurements,omitzero" doc:"matrix: a table (name, std, experiment, cost, fixed, value), or a PEST .pst file."`
	Table                  // of the measurements

	Traits Traits `json:"-"` // those of Model
}

// Linearize is the word "mean" or another place.
type Linearize struct {
	strictyaml.Union
	Word string `oneof:"mean"`
	At   struct {
		Map     string `json:"map,omitzero" doc:"At the estimate from this layout's data."`
		Samples int    `json:"samples,omitzero" min:"1" max:"1000" doc:"At this many fields drawn from the prior; criteria are averaged."`
	}
}

// Elsewhere reports whether the place is not the mean.
func (l Linearize) Elsewhere() bool { return l.At.Map != "" || l.At.Samples > 0 }

// MarshalJSON writes whichever was given.
func (l Linearize) MarshalJSON() ([]byte, error) {
	if l.Word != "" {
		return json.Marshal(l.Word)
	}
	return json.Marshal(l.At)
}
