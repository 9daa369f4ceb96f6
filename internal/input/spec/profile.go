package spec

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/oed/oed/internal/input/strictyaml"
)

// A Profile is a mean that changes along the last axis.
type Profile struct {
	Points    [][]float64 `json:"profile" required:"true" doc:"Pairs of a position along the last axis and a value, in order. The mean runs straight between them, and level past the ends; a position given twice makes a step."`
	Transform string      `json:"transform,omitzero" oneof:"none log log10" doc:"Takes the natural or decimal logarithm of the interpolated values."`
}

func (p Profile) logarithmic() bool { return p.Transform == "log" || p.Transform == "log10" }

// At returns the mean at a position along the last axis, transformed.
func (p Profile) At(position float64) float64 {
	points, way := p.Points, p.direction()
	i := sort.Search(len(points), func(i int) bool { return way*points[i][0] > way*position })
	value := points[min(i, len(points)-1)][1]
	if i > 0 && i < len(points) {
		share := (position - points[i-1][0]) / (points[i][0] - points[i-1][0])
		value = points[i-1][1] + share*(value-points[i-1][1])
	}
	switch p.Transform {
	case "log":
		return math.Log(value)
	case "log10":
		return math.Log10(value)
	}
	return value
}

// direction is 1 if the positions ascend, and −1 if they descend, as elevations may.
func (p Profile) direction() float64 {
	return math.Copysign(1, p.Points[len(p.Points)-1][0]-p.Points[0][0])
}

// String describes the profile for the assumptions of a report.
func (p Profile) String() string {
	const most = 6
	parts := make([]string, len(p.Points))
	for i, point := range p.Points {
		parts[i] = fmt.Sprintf("%g at %g", point[1], point[0])
	}
	if len(parts) > most {
		parts = slices.Replace(parts, most-2, len(parts)-1, "…")
	}
	return map[string]string{"log": "ln of ", "log10": "log10 of "}[p.Transform] + "a profile through " + strings.Join(parts, ", ")
}

func (c Checker) profile() error {
	const key = "prior.mean.profile"
	p := c.Prior.Mean.Profile
	if c.doc.Has(key) && len(p.Points) == 0 {
		return c.doc.Errorf(key, "the list is empty; give pairs of a position and a value, such as [[0, 500], [40, 2500]]")
	}
	if i := slices.IndexFunc(p.Points, func(point []float64) bool { return len(point) != 2 }); i >= 0 {
		return c.doc.Errorf(strictyaml.Index(key, i), "a point of a profile is a position and a value, not %d numbers", len(p.Points[i]))
	}
	for i, point := range p.Points {
		switch at := strictyaml.Index(key, i); {
		case p.logarithmic() && point[1] <= 0:
			return c.doc.Errorf(at, "the value %g has no logarithm; give the values before the transform", point[1])
		case i > 0 && p.direction()*(point[0]-p.Points[i-1][0]) < 0:
			return c.doc.Errorf(at, "the position %g is out of order after %g; each point is a position, then a value", point[0], p.Points[i-1][0])
		}
	}
	return nil
}
