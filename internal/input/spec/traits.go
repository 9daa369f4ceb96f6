package spec

import (
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
)

// Measures says what one measurement of a model takes.
type Measures int

// What measurements take.
const (
	SitePairs Measures = iota + 1 // a source and a receiver
	Samples                       // one site
	Rows                          // a row of the user's Jacobian
	Readings                      // four electrodes
)

// Traits are what the format must know of a model.
type Traits struct {
	Name     string // the value of physics.model
	Measures Measures
	OnGrid   bool // it cannot use a domain from a file
	// Topography says that its grid can hang from domain.surface.
	Topography bool
	Wells      bool // sources have a rate, and one hole may be a source and a receiver
	// Keys are those that it takes, of the keys that only some models do. With any
	// other model, each is dropped with a warning.
	Keys []string
	// Check returns the first mistake in those keys. It may be nil.
	Check func(Checker) error
}

// Paired reports whether a measurement takes a source and a receiver.
func (p Physics) Paired() bool { return p.Traits.Measures == SitePairs }

// Sampled reports whether a measurement is the field's value at one site.
func (p Physics) Sampled() bool { return p.Traits.Measures == Samples }

// Listed reports whether the measurements are the rows of a file's Jacobian.
func (p Physics) Listed() bool { return p.Traits.Measures == Rows }

// Takes reports whether a key is among the model's own.
func (p Physics) Takes(key string) bool { return slices.Contains(p.Traits.Keys, key) }

// Models are the traits of every model.
type Models []Traits

// Names returns the names of the models whose measurements take one of the given
// things or, given none, of all.
func (m Models) Names(measures ...Measures) []string {
	var names []string
	for _, t := range m {
		if measures == nil || slices.Contains(measures, t.Measures) {
			names = append(names, t.Name)
		}
	}
	return names
}

// find returns the model that a document names, in any letter case.
func (m Models) find(doc *strictyaml.Document) (Traits, error) {
	const key = "physics.model"
	choices := "one of " + strings.Join(m.Names(), ", ")
	if !doc.Has(key) {
		return Traits{}, doc.Errorf(key, "missing; give %s", choices)
	}
	var name string
	if err := doc.DecodeKey(key, &name); err != nil {
		return Traits{}, err
	}
	i := slices.IndexFunc(m, func(t Traits) bool { return strings.EqualFold(t.Name, name) })
	if i < 0 {
		return Traits{}, doc.Errorf(key, "expected %s, found %s", choices, text.Quote(name))
	}
	return m[i], nil
}

// keysNotOf returns the keys that other models take, and that of p does not.
func (m Models) keysNotOf(p Physics) []string {
	var keys []string
	for _, t := range m {
		keys = append(keys, t.Keys...)
	}
	return slices.DeleteFunc(keys, p.Takes)
}
