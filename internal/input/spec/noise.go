package spec

import (
	"cmp"

	"github.com/oed/oed/physics"
)

// Noise is the error of measurements.
type Noise struct {
	Std      float64 `json:"std" min:"0" doc:"A standard deviation in the measurements' units."`
	Relative float64 `json:"relative" min:"0" doc:"A standard deviation as a fraction of the value at the prior mean: 0.01 is 1%."`
	Shared   Shared  `json:"shared,omitzero" doc:"Offsets that several measurements share, on top of their own errors."`
}

// Shared holds the standard deviations of offsets.
type Shared struct {
	Source   float64 `json:"source,omitzero" min:"0" max:"1e100" doc:"The standard deviation of one offset for each source, such as a trigger delay."`
	Receiver float64 `json:"receiver,omitzero" min:"0" max:"1e100" doc:"That of one for each receiver, such as a static or a logger's datum."`
	Survey   float64 `json:"survey,omitzero" min:"0" max:"1e100" doc:"That of one for the whole layout, such as a clock's error."`
}

// Own returns the error of each measurement that has no std of its own.
func (n Noise) Own() physics.Noise { return physics.Noise{Std: n.Std, Relative: n.Relative} }

func (c Checker) noise() error {
	return cmp.Or(c.onlyFor(sited, "noise", "shared"), c.onlyFor(paired, "noise.shared", "source"))
}
