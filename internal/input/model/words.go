package model

import (
	"cmp"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
)

// Words are what people in a model's field call things. One that is empty gives
// way to a plain word.
type Words struct {
	Source, Receiver, Experiment string
	// Field is the quantity, and Logarithm says that the unknowns are its natural logarithm.
	Field     string
	Logarithm bool
	// PlaneField is the quantity on a map of two axes, if that is another.
	PlaneField string
	// Unit is its unit if only the unit of length is open, which is written as {length}.
	Unit string
}

// Noun names an item of a kind.
func (w Words) Noun(k design.Kind) string {
	switch k {
	case design.Source:
		return cmp.Or(w.Source, k.String())
	case design.Receiver:
		return cmp.Or(w.Receiver, k.String())
	}
	return cmp.Or(w.Experiment, k.String())
}

// UnitWith returns the quantity's unit for a unit of length, or "" if it is not known.
func (w Words) UnitWith(length string) string {
	if length == "" {
		return ""
	}
	return strings.ReplaceAll(w.Unit, "{length}", length)
}

// Quantity names what the field holds.
func (w Words) Quantity() string { return cmp.Or(w.Field, "the field") }

// describeLinearization says where a nonlinear model's sensitivities are taken.
func describeLinearization(l spec.Linearize) string {
	switch {
	case l.At.Map != "":
		return "linearized at the estimate from the layout " + l.At.Map
	case l.At.Samples > 0:
		return "averaged over " + text.Counted(l.At.Samples, "field") + " from the prior"
	}
	return "linearized at the mean"
}
