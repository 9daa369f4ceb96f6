package posterior

import (
	"math"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Problem is a prior and the measurements that update it.
type Problem struct {
	Prior prior.Prior
	// Jacobian maps the field to the measurements, in their own units.
	// It is nil where there are none.
	Jacobian prior.Operator
	// NoiseStd has a positive standard deviation for each measurement.
	NoiseStd []float64
}

// A Goal says which uncertainty matters. The zero Goal weighs all unknowns alike.
type Goal struct {
	// Weights has a weight for each cell, and then may have one for each drift
	// coefficient; without those the drift weighs nothing. Nil is all ones.
	Weights []float64
	// Predictions make up criterion C. Without any, C is the variance of the
	// weighted sum of the unknowns.
	Predictions []Prediction
}

// A Prediction is a weighted sum of the field's cells.
type Prediction struct {
	Name    string
	Weights []float64
	// Importance multiplies its variance in criterion C. Nil means 1.
	Importance *float64
}

// Options choose how many modes to keep. Set at most one of Tolerance, Cutoff,
// Exact and Rank; the zero value means a tolerance of 0.001.
type Options struct {
	// Tolerance grows the rank until the estimated relative errors of A, C and E
	// are below it, and the absolute error of D below 100 times it.
	Tolerance float64
	// Cutoff keeps the modes whose eigenvalue exceeds it.
	Cutoff float64
	// Exact keeps every mode. With Tolerance or Rank, a large grid may also be taken in
	// single precision or with a compressed Jacobian, and the errors include that.
	Exact bool
	// Rank keeps this many modes.
	Rank int

	// MaxRank, if positive, stops the growth that Tolerance or Cutoff asks for.
	MaxRank int
	// Oversampling is the number of random vectors beyond the rank.
	// Zero means 20, and a negative number none.
	Oversampling int
	// SinglePass picks the single-pass variant of the eigensolver.
	SinglePass bool
	// Seed fixes the random vectors.
	Seed uint64
}

const (
	defaultTolerance    = 1e-3
	defaultOversampling = 20
	// entropySlack is the absolute tolerance of D for each unit of Tolerance.
	entropySlack = 100
)

// resolved checks the options and fills in their defaults.
func (o Options) resolved() (Options, error) {
	switch {
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return o, fault.Key("engine.tolerance", "is %g, and must lie between 0 and 1", o.Tolerance)
	case !(o.Cutoff >= 0) || math.IsInf(o.Cutoff, 1):
		return o, fault.Key("engine.cutoff", "is %g, and must be a finite number, 0 or more", o.Cutoff)
	case o.Rank < 0 || o.MaxRank < 0:
		return o, fault.Key("engine.rank", "is %d, and must be positive", min(o.Rank, o.MaxRank))
	}
	rules := 0
	for _, set := range []bool{o.Tolerance > 0, o.Cutoff > 0, o.Exact, o.Rank > 0} {
		if set {
			rules++
		}
	}
	switch {
	case rules > 1:
		return o, fault.Key("engine", "give only one of tolerance, cutoff and rank")
	case rules == 0:
		o.Tolerance = defaultTolerance
	}
	if o.Oversampling == 0 {
		o.Oversampling = defaultOversampling
	}
	o.Oversampling = max(o.Oversampling, 0)
	return o, nil
}
