package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/strictyaml"
)

// A checker finds keys that are missing, that conflict, or that do not apply.
// Each of its methods returns the first such mistake.
type checker struct {
	doc *strictyaml.Document
	*Scenario
}

func (c checker) check() error {
	return cmp.Or(c.physics(), c.domain(), c.prior(), c.goal(), c.sites("", c.Sites), c.pairs(), c.layouts(), c.design(),
		c.atMostOne("engine", "tolerance", "cutoff", "rank"))
}

// given returns those of a section's keys that have a value.
func (c checker) given(section string, keys ...string) []string {
	return slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !c.doc.Has(within(section, key)) })
}

func within(section, key string) string { return strings.TrimPrefix(section+"."+key, ".") }

func (c checker) atMostOne(section string, keys ...string) error {
	if given := c.given(section, keys...); len(given) > 1 {
		return c.doc.Errorf(within(section, given[1]), "conflicts with %s; give only one of %s", given[0], strings.Join(keys, ", "))
	}
	return nil
}

func (c checker) exactlyOne(section string, keys ...string) error {
	if len(c.given(section, keys...)) == 0 {
		return c.doc.Errorf(section, "give one of %s", strings.Join(keys, ", "))
	}
	return c.atMostOne(section, keys...)
}

// refuse reports any of the keys, if they do not apply.
func (c checker) refuse(when bool, because, section string, keys ...string) error {
	if given := c.given(section, keys...); when && len(given) > 0 {
		return c.doc.Errorf(within(section, given[0]), "does not apply %s", because)
	}
	return nil
}

// require reports any of the keys that is missing, if they are needed.
func (c checker) require(when bool, because, section string, keys ...string) error {
	for _, key := range keys {
		if key = within(section, key); when && !c.doc.Has(key) {
			return c.doc.Errorf(key, "missing; %s", because)
		}
	}
	return nil
}

// onlyFor refuses the keys unless the model is one of models.
func (c checker) onlyFor(models []string, section string, keys ...string) error {
	because := "to the model " + c.Physics.Model + ", only to " + strings.Join(models, ", ")
	return c.refuse(!slices.Contains(models, c.Physics.Model), because, section, keys...)
}

var (
	paired = []string{Ray, Darcy}
	sited  = []string{Ray, Darcy, Point}
)

// Paired reports whether a measurement takes a source and a receiver.
func (p Physics) Paired() bool { return slices.Contains(paired, p.Model) }

func (c checker) physics() error {
	p := c.Physics
	err := cmp.Or(
		c.refuse(p.Measurements == "", "without measurements", "physics", "sheet"),
		c.require(p.Model == Darcy, "darcy needs the volume pumped per unit time", "physics", "rate"),
		c.require(p.Model == Matrix, "the model matrix needs the file of its Jacobian", "physics", "jacobian"))
	switch {
	case err != nil:
		return err
	case p.Model == Darcy && p.Rate == 0:
		return c.doc.Errorf("physics.rate", "must not be 0: nothing would flow")
	case c.doc.Has("physics.linearize") && p.Linearize.Word == "":
		return c.exactlyOne("physics.linearize", "map", "samples")
	}
	return nil
}

func (c checker) domain() error {
	if !c.doc.Has("domain") && c.Physics.Model == Matrix && c.Prior.Covariance != "" {
		return nil // the Jacobian's columns are the unknowns
	}
	scattered := c.Domain.File != ""
	return cmp.Or(
		c.require(true, "give a grid (size and cells) or a file of unknowns", "", "domain"),
		c.refuse(c.Physics.Paired(), "to the model "+c.Physics.Model+", which needs a grid: give size and cells", "domain", "file"),
		c.refuse(scattered, "to a domain from a file", "domain", "origin", "size", "cells"),
		c.refuse(!scattered, "to a grid", "domain", "sheet"),
		c.require(!scattered, "a grid needs size and cells", "domain", "size", "cells"))
}

func (c checker) prior() error {
	p := c.Prior
	if p.Kernel == Independent && c.Domain.File == "" {
		return c.doc.Errorf("prior.kernel", "independent takes each unknown's std from domain.file; on a grid, use a kernel with variance: 0 and a nugget")
	}
	return cmp.Or(
		c.exactlyOne("prior", "kernel", "covariance"),
		c.refuse(!p.Spatial(), "without a spatial kernel", "prior", "nugget"),
		c.require(p.Spatial(), "the kernel "+p.Kernel+" needs a variance and a length", "prior", "variance", "length"))
}

func (c checker) region(key string) error { return c.exactlyOne(key, "box", "polygon", "file") }

// each returns the first mistake among the items of a list.
func each(key string, count int, check func(key string) error) error {
	for i := range count {
		if err := check(strictyaml.Index(key, i)); err != nil {
			return err
		}
	}
	return nil
}

func (c checker) goal() error {
	if c.Target != nil && len(c.Target) == 0 {
		return c.doc.Errorf("target", "the list is empty; remove the key to weigh every unknown")
	}
	for i, p := range c.Predictions {
		key := strictyaml.Index("predictions", i)
		if err := cmp.Or(
			c.exactlyOne(key, "mean_over", "at", "row", "file"),
			c.onlyFor([]string{Matrix}, key, "row"),
			each(key+".mean_over", len(p.MeanOver), c.region),
		); err != nil {
			return err
		}
	}
	return each("target", len(c.Target), c.region)
}

func (c checker) sites(section string, s Sites) error {
	return cmp.Or(
		c.onlyFor(paired, section, "sources", "survey.source_cost"),
		c.onlyFor(sited, section, "receivers", "survey.receiver_cost"),
		c.refuse(section == "" && c.Physics.Model == Matrix, "to the model matrix, whose candidates are in physics.measurements", "", "survey"),
		c.atMostOne(section, "survey", "sources"),
		c.atMostOne(section, "survey", "receivers"),
		each(within(section, "sources"), len(s.Sources), c.siteSet),
		each(within(section, "receivers"), len(s.Receivers), c.siteSet))
}

func (c checker) siteSet(key string) error {
	return cmp.Or(
		c.exactlyOne(key, "line", "grid", "points", "file"),
		c.onlyFor([]string{Point}, key, "value", "transform"),
		c.refuse(!c.doc.Has(key+".file"), "to sites that are not from a file", key, "columns", "sheet", "value", "transform"))
}

func (c checker) pairs() error {
	if p := c.Pairs; p.MaxDistance > 0 && p.MinDistance > p.MaxDistance {
		return c.doc.Errorf("pairs.min_distance", "%g is above max_distance, %g", p.MinDistance, p.MaxDistance)
	}
	return nil
}

func (c checker) layouts() error {
	for _, layout := range c.Layouts {
		key := "layouts." + layout.Key
		sets := "receivers"
		if !c.doc.Has(key+".receivers") && c.doc.Has(key+".sources") {
			sets = "sources"
		}
		if strings.TrimSpace(layout.Key) == "" {
			return c.doc.Errorf("layouts", "a layout's name is empty")
		}
		if err := cmp.Or(c.sites(key, layout.Value.Sites), c.exactlyOne(key, sets, "use", "survey", "file")); err != nil {
			return err
		}
	}
	return nil
}

func (c checker) design() error {
	return cmp.Or(
		c.onlyFor(sited, "design", "min_spacing", "exclude"),
		each("design.exclude", len(c.Design.Exclude), c.region))
}
