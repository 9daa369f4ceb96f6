package spec

// Field says what the unknowns are of. It changes no computation.
type Field struct {
	Name      string   `json:"name,omitzero" doc:"The quantity, such as nitrate; with a logarithm, the quantity before it. Default: the model's, or the column of values."`
	Unit      string   `json:"unit,omitzero" doc:"Its unit, such as mg/l."`
	Transform string   `json:"transform,omitzero" oneof:"none log log10" doc:"Says that the unknowns are this logarithm of the quantity. Default: the model's, or that of the measured values."`
	Threshold *float64 `json:"threshold,omitzero" doc:"A limit in that unit: invert maps the probability that it is exceeded."`
}
