package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/strictyaml"
)

// A Checker finds keys that are missing, that conflict, or that do not apply.
// Each of its methods returns the first such mistake.
type Checker struct {
	doc    *strictyaml.Document
	models Models
	*Scenario
}

func (c Checker) check() error {
	return cmp.Or(c.physics(), c.domain(), c.prior(), c.noise(), c.profile(), c.goal(), c.sites("", c.Sites), c.pairs(), c.layouts(), c.design(),
		c.atMostOne("engine", "tolerance", "cutoff", "rank"))
}

// given returns those of a section's keys that have a value.
func (c Checker) given(section string, keys ...string) []string {
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !c.doc.Has(within(section, key)) })
}

func within(section, key string) string { return strings.TrimPrefix(section+"."+key, ".") }

func (c Checker) atMostOne(section string, keys ...string) error {
	if given := c.given(section, keys...); len(given) > 1 {
		return c.doc.Errorf(within(section, given[1]), "conflicts with %s; give only one of %s", given[0], strings.Join(keys, ", "))
	}
	return nil
}

func (c Checker) exactlyOne(section string, keys ...string) error {
	if len(c.given(section, keys...)) == 0 {
		return c.doc.Errorf(section, "give one of %s", strings.Join(keys, ", "))
	}
	return c.atMostOne(section, keys...)
}

// Refuse reports any of the keys, if they do not apply.
func (c Checker) Refuse(when bool, because, section string, keys ...string) error {
	if given := c.given(section, keys...); when && len(given) > 0 {
		return c.doc.Errorf(within(section, given[0]), "does not apply %s", because)
	}
	return nil
}

// Require reports any of the keys that is missing, if they are needed.
func (c Checker) Require(when bool, because, section string, keys ...string) error {
	for _, key := range keys {
		if key = within(section, key); when && !c.doc.Has(key) {
			return c.doc.Errorf(key, "missing; %s", because)
		}
	}
	return nil
}

// Errorf reports a mistake in a key.
func (c Checker) Errorf(key, format string, args ...any) error {
	return c.doc.Errorf(key, format, args...)
}

// onlyFor refuses the keys unless the model's measurements are of those sorts.
func (c Checker) onlyFor(measures []Measures, section string, keys ...string) error {
	because := "to the model " + c.Physics.Model + ", only to " + strings.Join(c.models.Names(measures...), ", ")
	return c.Refuse(!slices.Contains(measures, c.Physics.Traits.Measures), because, section, keys...)
}

var (
	paired  = []Measures{SitePairs}
	sampled = []Measures{Samples}
	sited   = []Measures{SitePairs, Samples}
	listed  = []Measures{Rows}
)

func (c Checker) physics() error {
	if own := c.Physics.Traits.Check; own != nil {
		if err := own(c); err != nil {
			return err
		}
	}
	if c.doc.Has("physics.linearize") && c.Physics.Linearize.Word == "" {
		return c.exactlyOne("physics.linearize", "map", "samples")
	}
	return nil
}

func (c Checker) domain() error {
	if !c.doc.Has("domain") && c.Physics.Listed() && c.Prior.Covariance != "" {
		return nil // the Jacobian's columns are the unknowns
	}
	scattered := c.Domain.File != ""
	return cmp.Or(
		c.Require(true, "give a grid (size and cells) or a file of unknowns", "", "domain"),
		c.Refuse(c.Physics.Traits.OnGrid, "to the model "+c.Physics.Model+", which needs a grid: give size and cells", "domain", "file"),
		c.Refuse(!c.Physics.Traits.Topography, "to the model "+c.Physics.Model+", which knows no topography", "domain", "surface"),
		c.Refuse(c.Physics.Listed(), "to the model "+c.Physics.Model+", which has no sites", "domain", "section"),
		c.Refuse(!scattered, "to a grid", "domain", TableKeys("")...),
		c.Refuse(pest.IsControl(c.Domain.File) || pest.IsUncertainty(c.Domain.File), "to a PEST file, only to a table", "domain", "columns", "where", "missing", "ignore"),
		c.grid())
}

func (c Checker) prior() error {
	p := c.Prior
	if p.Kernel == Independent && c.Domain.File == "" {
		return c.doc.Errorf("prior.kernel", "independent takes each unknown's std from domain.file; on a grid, use a kernel with variance: 0 and a nugget")
	}
	return cmp.Or(
		c.exactlyOne("prior", "kernel", "terms", "covariance"),
		c.terms(),
		c.Refuse(!p.Spatial(), "without a spatial kernel", "prior", "nugget"),
		c.Require(p.Spatial() && p.Terms == nil, "the kernel "+p.Kernel+" needs a variance and a length", "prior", "variance", "length"))
}

func (c Checker) region(key string) error { return c.exactlyOne(key, "box", "polygon", "file") }

// each returns the first mistake among the items of a list.
func each(key string, count int, check func(key string) error) error {
	for i := range count {
		if err := check(strictyaml.Index(key, i)); err != nil {
			return err
		}
	}
	return nil
}

func (c Checker) goal() error {
	if c.Target != nil && len(c.Target) == 0 {
		return c.doc.Errorf("target", "the list is empty; remove the key to weigh every unknown")
	}
	for i, p := range c.Predictions {
		key := strictyaml.Index("predictions", i)
		if err := cmp.Or(
			c.exactlyOne(key, "mean_over", "at", "row", "file"),
			c.onlyFor(listed, key, "row"),
			each(key+".mean_over", len(p.MeanOver), c.region),
		); err != nil {
			return err
		}
	}
	return each("target", len(c.Target), c.region)
}

func (c Checker) sites(section string, s Sites) error {
	return cmp.Or(
		c.onlyFor(paired, section, "sources", "survey.source_cost"),
		c.onlyFor(sited, section, "receivers", "survey.receiver_cost"),
		c.Refuse(section == "" && c.Physics.Listed(), "to the model matrix, whose candidates are in physics.measurements", "", "survey"),
		c.atMostOne(section, "survey", "sources"),
		c.atMostOne(section, "survey", "receivers"),
		each(within(section, "sources"), len(s.Sources), c.siteSet),
		each(within(section, "receivers"), len(s.Receivers), c.siteSet),
		c.electrodes(section, s),
		c.roles(section, s),
		c.fileKeys(section, s))
}

func (c Checker) siteSet(key string) error {
	return cmp.Or(
		c.exactlyOne(key, "line", "grid", "points", "file", "use"),
		c.lattice(key+".grid"),
		c.onlyFor(sampled, key, "value", "transform"),
		c.Refuse(!c.doc.Has(key+".file"), "to sites that are not from a file", key, "value", "transform"))
}

func (c Checker) pairs() error {
	if p := c.Pairs; p.MaxDistance > 0 && p.MinDistance > p.MaxDistance {
		return c.doc.Errorf("pairs.min_distance", "%g is above max_distance, %g", p.MinDistance, p.MaxDistance)
	}
	return nil
}

func (c Checker) layouts() error {
	for _, layout := range c.Layouts {
		key := "layouts." + layout.Key
		sets := "receivers"
		if !c.doc.Has(key+".receivers") && c.doc.Has(key+".sources") {
			sets = "sources"
		}
		if strings.TrimSpace(layout.Key) == "" {
			return c.doc.Errorf("layouts", "a layout's name is empty")
		}
		ways := []string{sets, "use", "tests", "survey", "file"}
		if c.Physics.Wired() {
			ways = []string{"array", "quadrupoles", "use", "survey", "file"}
		}
		if err := cmp.Or(c.sites(key, layout.Value.Sites), c.onlyFor(paired, key, "tests"), c.pattern(key), c.exactlyOne(key, ways...)); err != nil {
			return err
		}
	}
	return nil
}

func (c Checker) design() error {
	return cmp.Or(
		c.onlyFor(sited, "design", "min_spacing", "exclude", "within"),
		c.brief(),
		c.onlyFor(paired, "design", "receivers_per_source"),
		each("design.within", len(c.Design.Within), c.region),
		each("design.exclude", len(c.Design.Exclude), c.region))
}
