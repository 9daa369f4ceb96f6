package spec

import (
	"cmp"

	"github.com/oed/oed/internal/input/strictyaml"
)

// Aquifer holds the keys of pumping tests that last a given time, in an aquifer that
// leaks or goes on past the domain.
type Aquifer struct {
	Storage    float64                       `json:"storage,omitzero" above:"0" doc:"darcy: the storativity, or in 3-D the specific storage. It makes the flow transient."`
	StorageStd float64                       `json:"storage_std,omitzero" min:"0" max:"10" doc:"darcy: the standard deviation of ln storage, one value for the aquifer. Default: the storage is known."`
	Times      strictyaml.OneOrMore[float64] `json:"times,omitzero" above:"0" doc:"darcy: when each pair is read, from the start of its test. A survey's column time comes first."`
	Duration   float64                       `json:"duration,omitzero" above:"0" doc:"darcy: when the pump stops; later readings are of the recovery. Default: never."`
	Leakance   float64                       `json:"leakance,omitzero" min:"0" doc:"darcy: the inflow per unit of drawdown and of area, such as an aquitard's K over its thickness; in 3-D, per volume."`
	Extend     float64                       `json:"extend,omitzero" min:"0" doc:"darcy: how far the aquifer goes on past each side that is not closed."`
}

// Transient reports whether measurements have a time.
func (a Aquifer) Transient() bool { return a.Storage > 0 }

// ShortKey lets a name alone stand for a set that uses it.
func (SiteSet) ShortKey() string { return "use" }

// roles checks the keys that give candidates a role, or a rate.
func (c Checker) roles(section string, s Sites) error {
	const onlyInLayouts = "to the candidates, only to a layout; give positions here, as in {file: sites.csv} or {points: [[0, 5]]}"
	set := func(source bool) func(key string) error {
		return func(key string) error {
			return cmp.Or(
				c.Refuse(section == "", onlyInLayouts, key, "use"),
				c.Refuse(c.doc.Has(key+".use"), "to candidates, which keep their own", key, "name", "cost", "setup_cost"),
				c.Refuse(!c.Physics.Traits.Wells, "to the model "+c.Physics.Model+", which pumps nothing", key, "rate"),
				c.Refuse(!source, "to receivers; give it to the sources", key, "rate"))
		}
	}
	for i, source := range s.Sources {
		if key := strictyaml.Index(within(section, "sources"), i) + ".rate"; c.doc.Has(key) && source.Rate == 0 {
			return c.Errorf(key, NoRate)
		}
	}
	return cmp.Or(each(within(section, "sources"), len(s.Sources), set(true)), each(within(section, "receivers"), len(s.Receivers), set(false)))
}

// NoRate is what is wrong with a rate of 0.
const NoRate = "must not be 0: nothing would flow"

// Has reports whether a key is given.
func (c Checker) Has(key string) bool { return c.doc.Has(key) }
