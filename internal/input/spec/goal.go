package spec

import "github.com/oed/oed/internal/input/strictyaml"

// Region is a part of the domain.
type Region struct {
	Box     [][]float64 `json:"box,omitzero" doc:"Two opposite corners."`
	Polygon [][]float64 `json:"polygon,omitzero" doc:"Three or more corners [x, y]."`
	File    string      `json:"file,omitzero" doc:"A GeoJSON file of polygons, in the domain's coordinates."`
}

// Weighted is a region of the target.
type Weighted struct {
	Region
	Weight *float64 `json:"weight,omitzero" min:"0" max:"1e15" doc:"How much the region counts; where regions overlap, the largest holds. Default: 1."`
}

// Prediction is a linear function of the field.
type Prediction struct {
	Name     string                       `json:"name" doc:"Default: the row, or P1, P2, …"`
	MeanOver strictyaml.OneOrMore[Region] `json:"mean_over,omitzero" doc:"The mean of the field over a region, or several."`
	At       []float64                    `json:"at,omitzero" doc:"The field at a position."`
	Row      string                       `json:"row,omitzero" doc:"matrix: a row of the Jacobian, by name or by its number from 1."`
	File     string                       `json:"file,omitzero" doc:"A file with a sensitivity for each unknown."`
	Weight   *float64                     `json:"weight,omitzero" min:"0" max:"1e15" doc:"Multiplies its variance in criterion C. Default: 1."`
}
