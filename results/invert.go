package results

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/posterior"
)

// An Inversion is the result of estimating the field from data.
type Inversion struct {
	Header
	Drift []Number `json:"drift"`
	Field Spread   `json:"field"`
	// DataUnits is Field before a logarithm, with the geometric mean; nil if there is none.
	DataUnits    *Spread     `json:"data_units,omitempty"`
	Exceedance   *Exceedance `json:"exceedance,omitempty"` // nil without a threshold
	MisfitRMS    Number      `json:"misfit_rms"`           // in noise standard deviations
	Iterations   int         `json:"iterations"`
	Converged    bool        `json:"converged"`
	Realizations int         `json:"realizations"`
	Predictions  []Forecast  `json:"predictions"`
	Storage      *Storage    `json:"storage,omitempty"` // nil unless the flow is transient
	TruthError   *TruthError `json:"truth_error,omitempty"`
	Score        Score       `json:"score"` // linearized at the estimate
	Provenance

	scene        scene
	layout       Layout
	data         Data
	estimate     *posterior.Estimate // nil once read back
	realizations [][]float64
}

// A Forecast is what an estimate gives for a prediction.
type Forecast struct {
	Name  string  `json:"name"`
	Value Number  `json:"value"`
	Std   Number  `json:"std"`
	Truth *Number `json:"truth,omitempty"` // what the true field gives
	// DataUnits is set for a value or a mean of a logarithm, and Exceedance, the
	// probability of being above the threshold, for any value or mean.
	DataUnits  *Interval `json:"data_units,omitempty"`
	Exceedance *Number   `json:"exceedance,omitempty"`
}

// TruthError compares an estimate with the true field.
type TruthError struct {
	RMS      Number `json:"rms"`
	Relative Number `json:"relative"` // ‖estimate − truth‖ / ‖truth‖
	// WithinTwoStd is the share of cells whose error is at most two posterior standard deviations.
	WithinTwoStd Number `json:"within_two_std"`
}

// NewInversion makes the result of inverting the data of a layout, converged or not.
// The layout's score is that at the estimate. There may be no realizations.
func NewInversion(s Setting, l Layout, d Data, e *posterior.Estimate, realizations [][]float64) (*Inversion, error) {
	s.Within, s.Excluded = nil, nil // they are about new sites
	sc := scene{s}
	if e == nil || e.Field == nil || len(e.Predicted) != len(d.Values) {
		return nil, invalid("an inversion needs an estimate with a field and a predicted value for each of %d measurements", len(d.Values))
	}
	if err := d.check(sc, l); err != nil {
		return nil, err
	}
	if err := sc.checkFields(l.Problem.Prior, append([][]float64{e.Field, d.Truth, l.Score.Variance}, realizations...)...); err != nil {
		return nil, err
	}
	v := &Inversion{
		Header:       newHeader("invert", s),
		Drift:        numbers(e.Drift),
		Field:        newSpread(sc.trim(e.Field)),
		MisfitRMS:    Number(e.MisfitRMS),
		Iterations:   e.Iterations,
		Converged:    e.Converged,
		Realizations: len(realizations),
		Score:        newScore(l.Name, l.Score),
		Provenance:   newProvenance(s),
		scene:        sc,
		layout:       l,
		data:         d,
		estimate:     e,
		realizations: realizations,
	}
	v.Score.InformedDepth = sc.informedDepth(l.Problem.Prior, pick(l.Problem.Pool, nil), l.Score.Variance)
	if err := v.forecast(); err != nil {
		return nil, err
	}
	v.translate()
	if d.Truth != nil {
		v.TruthError = newTruthError(sc.trim(e.Field), d.Truth, l.Score.Variance)
	}
	v.warn(l.Score.Warnings...)
	return v, nil
}

func (v *Inversion) forecast() error {
	v.Predictions = []Forecast{}
	for i, p := range v.layout.Problem.Goal.Predictions {
		if len(p.Weights) != len(v.estimate.Field) || i >= len(v.Score.Predictions) {
			return invalid("prediction %q needs a score and a weight for each of %d unknowns", p.Name, len(v.estimate.Field))
		}
		f := Forecast{Name: p.Name, Value: Number(floats.Dot(p.Weights, v.estimate.Field)), Std: v.Score.Predictions[i].Variance.root()}
		if len(v.data.Truth) == len(p.Weights) {
			f.Truth = new(Number(floats.Dot(p.Weights, v.data.Truth)))
		}
		v.Predictions = append(v.Predictions, f)
	}
	return nil
}

func newTruthError(estimate, truth, variance []float64) *TruthError {
	var errorSquares, truthSquares, within float64
	for i, v := range estimate {
		square := (v - truth[i]) * (v - truth[i])
		errorSquares += square
		truthSquares += truth[i] * truth[i]
		if variance != nil && square <= 4*variance[i] {
			within++
		}
	}
	if variance == nil {
		within = math.NaN()
	}
	m := float64(len(estimate))
	return &TruthError{Number(math.Sqrt(errorSquares / m)), Number(math.Sqrt(errorSquares / truthSquares)), Number(within / m)}
}
