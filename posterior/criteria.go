package posterior

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/infer/criteria"
)

// A Criterion measures what uncertainty is left; smaller is better.
// Below, W is the diagonal matrix of the goal's weights and N their sum.
type Criterion int

// The criteria.
const (
	A Criterion = iota // trace(W·Γ_post)/N, the mean variance
	C                  // Σ cᵀΓ_post·c/N over the predictions c, each times its importance
	D                  // log det Γ_post − log det Γ, whatever the goal
	E                  // the largest eigenvalue of W^½·Γ_post·W^½
	G                  // the largest variance of a cell of positive weight
)

// String returns the criterion's letter.
func (c Criterion) String() string {
	if !criteria.Known(c) {
		return fmt.Sprintf("Criterion(%d)", int(c))
	}
	return criteria.Of(c).Letter
}

// MarshalText writes the criterion's letter.
func (c Criterion) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads a letter of either case.
func (c *Criterion) UnmarshalText(text []byte) error {
	i := slices.Index(criteria.Letters(), strings.ToUpper(string(text)))
	if i < 0 {
		return fmt.Errorf("%q is no criterion: choose %s", text, criteria.List("or"))
	}
	*c = Criterion(i)
	return nil
}

// Criteria holds a number for each criterion.
type Criteria struct{ A, C, D, E, G float64 }

// Of returns the number for c, which must be a criterion.
func (v Criteria) Of(c Criterion) float64 { return [...]float64{v.A, v.C, v.D, v.E, v.G}[c] }

// A Value ranks layouts by one criterion, those that cannot identify the drift
// too, so that a search gets through its first picks.
type Value struct {
	// MissingDrift counts the directions of the drift that the data cannot identify.
	MissingDrift int
	// Criterion is computed as if those directions were known, so it is finite.
	Criterion float64
}

// Less reports whether v is better than w.
func (v Value) Less(w Value) bool {
	if v.MissingDrift != w.MissingDrift {
		return v.MissingDrift < w.MissingDrift
	}
	return v.Criterion < w.Criterion
}

// A Score says what is left unknown after a set of measurements.
type Score struct {
	Measurements int
	// Rank is the number of modes kept.
	Rank int
	// Criteria has their values, and Error the estimated absolute errors of those.
	Criteria, Error Criteria
	// MissingDrift counts the directions of the drift that the data cannot identify.
	// Unless it is 0, the criteria and all posterior variances are +Inf.
	MissingDrift int
	// DriftVariance is the summed variance of the drift coefficients.
	DriftVariance float64
	// MeanVariance and MaxVariance are taken over the cells of positive weight.
	MeanVariance, MaxVariance float64
	Predictions               []PredictionScore
	// Variance has the posterior variance of each cell, or is nil if MissingDrift > 0.
	Variance []float64
	// Eigenvalues descend. Those of a large problem are the leading ones only.
	Eigenvalues []float64
	// Warnings give reasons to doubt the numbers, in sentences for users.
	Warnings []string
}

// A PredictionScore has the variance of a prediction before and after measuring.
type PredictionScore struct {
	Name string
	// PriorVariance is cᵀΓc, which takes the drift as known.
	PriorVariance float64
	Variance      float64
}
