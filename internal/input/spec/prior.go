package spec

import (
	"encoding/json"

	"github.com/oed/oed/internal/input/strictyaml"
)

// Independent is the value of prior.kernel that is no function of distance.
const Independent = "independent"

// Prior is a kernel or a covariance file, with a mean and a drift.
type Prior struct {
	Kernel     string                        `json:"kernel,omitzero" oneof:"matern exponential gaussian spherical independent" doc:"The shape of the correlation; independent takes each unknown's std from the domain file."`
	Nu         float64                       `json:"nu,omitzero" above:"0" doc:"The smoothness of the Matérn kernel. Default: 1.5."`
	Variance   float64                       `json:"variance,omitzero" min:"0" doc:"The field's variance, in its units squared."`
	Length     strictyaml.OneOrMore[float64] `json:"length,omitzero" above:"0" doc:"The correlation length: one value, or one per axis."`
	Angle      float64                       `json:"angle,omitzero" doc:"The direction of the first length, in degrees from +x towards +y."`
	Dip        float64                       `json:"dip,omitzero" min:"-90" max:"90" doc:"In 3-D: how far the first length points down, in degrees below the horizontal."`
	Terms      []Term                        `json:"terms,omitzero" doc:"Instead of one kernel: nested structures, which are summed."`
	Nugget     float64                       `json:"nugget,omitzero" min:"0" doc:"Variance that is independent from one unknown to the next."`
	Mean       Mean                          `json:"mean" doc:"A number, a file with a value per unknown, or a profile. Relative noise and nonlinear models are evaluated here. Default: 0."`
	Drift      string                        `json:"drift" oneof:"none constant linear quadratic" doc:"The unknown part of the mean. Default: constant, but none without a spatial kernel."`
	Covariates strictyaml.OneOrMore[string]  `json:"covariates,omitzero" doc:"External drift: columns of the domain's file and of the sites' files, or rasters, or files with a value per unknown."`
	Covariance string                        `json:"covariance,omitzero" doc:"Instead of a kernel: a file with the covariance matrix, or a PEST .unc file."`
}

// Spatial reports whether the covariance is a function of distance.
func (p Prior) Spatial() bool { return p.Terms != nil || p.Kernel != "" && p.Kernel != Independent }

// Mean is a number, a file or a profile.
type Mean struct {
	strictyaml.Union
	Value   float64
	File    string
	Profile Profile
}

// MarshalJSON writes whichever was given.
func (m Mean) MarshalJSON() ([]byte, error) {
	if m.File != "" {
		return json.Marshal(m.File)
	}
	if m.Profile.Points != nil {
		return json.Marshal(m.Profile)
	}
	return json.Marshal(m.Value)
}

// Zero reports whether the mean is the number 0.
func (m Mean) Zero() bool { return m.Value == 0 && m.File == "" && m.Profile.Points == nil }
