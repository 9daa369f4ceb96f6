package catalog

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/sys/fault"
)

// Layout reads the layout that a key gives.
func (r *Reader) Layout(key, name string, given spec.Layout) (Layout, error) {
	switch {
	case r.Physics.Wired():
		return r.readingsLayout(key, name, given)
	case given.Use != nil:
		return r.use(name, given.Use, func(i int) origin { return origin{key: strictyaml.Index(key+".use", i)} })
	case given.Tests != nil:
		c, err := r.tests(key+".tests", given.Tests)
		if err != nil {
			return Layout{}, err
		}
		return r.amongCandidates(c.All(name)), nil
	case given.File != "":
		return r.written(key, name, given.File)
	}
	c, err := r.Sites(key, given.Sites)
	if err != nil {
		return Layout{}, err
	}
	if onlyUses(given.Sites) {
		return r.amongCandidates(c.All(name)), nil
	}
	return c.All(name), nil
}

// LayoutFile reads a written layout or a survey, whichever the file is.
func (r *Reader) LayoutFile(file string) (Layout, error) {
	given := spec.Layout{Sites: spec.Sites{Survey: &spec.Survey{File: file}}}
	// What is no table may yet be a survey, whose reader has the last word.
	if t, err := r.open("", file, table.Options{}); err == nil && t.hasKinds() {
		given = spec.Layout{File: file}
	}
	return r.Layout("layouts."+file, file, given)
}

// use returns the fixed candidates and those that are named, alone or by their set.
func (r *Reader) use(layout string, names []string, from func(i int) origin) (Layout, error) {
	items := r.Candidates.Items
	used := make([]bool, len(items))
	for i, name := range names {
		called, err := r.called(name, from(i))
		if err != nil {
			return Layout{}, err
		}
		for _, item := range called {
			used[item] = true
		}
	}
	return r.Candidates.Select(layout, func(i int) bool { return used[i] || items[i].Fixed }), nil
}

// written reads the layout.csv of a design.
func (r *Reader) written(key, name, file string) (Layout, error) {
	t, err := r.open(key+".file", file, table.Options{})
	if err != nil {
		return Layout{}, err
	}
	if r.Physics.Listed() {
		return r.writtenExperiments(name, t)
	}
	if r.Physics.Paired() && !t.hasKinds() {
		return Layout{}, fault.At(t.Path(), 0, "a layout file needs a column \"kind\" that says source or receiver; for a file with a row per measurement, use survey: {file: …}")
	}
	var sites []site
	for _, kind := range []design.Kind{design.Source, design.Receiver} {
		if kind == design.Source && !r.Physics.Paired() {
			continue
		}
		ofKind, err := r.siteFile(key, kind, spec.SiteSet{File: file}, MaxSites)
		if err != nil {
			return Layout{}, err
		}
		for i := range ofKind {
			ofKind[i].Kind = kind
		}
		if err := nameSites(ofKind); err != nil {
			return Layout{}, err
		}
		sites = append(sites, ofKind...)
	}
	c, err := r.assemble(sites)
	if err != nil {
		return Layout{}, err
	}
	return r.amongCandidates(c.All(name)), nil
}

func (r *Reader) writtenExperiments(layout string, t *columns) (Layout, error) {
	if !t.Has(table.Name) {
		return Layout{}, fault.At(t.Path(), 0, "a layout of experiments needs a column \"name\"")
	}
	names := t.names(table.Name)
	if t.hasKinds() { // a design wrote it, and these repeat what the candidates say
		t.names(table.Cost)
		t.names(table.Fixed)
	}
	if t.err != nil {
		return Layout{}, t.err
	}
	return r.use(layout, names, func(row int) origin { return origin{file: t.Path(), line: t.Line(row)} })
}

// amongCandidates returns a written layout as a choice from the candidates, if
// they have all its sites and list measurements of their own: it then has the
// pairs and the noise that its design had. Values of its own come first.
func (r *Reader) amongCandidates(layout Layout) Layout {
	if c := layout.Catalog; r.Candidates.Crossed || !c.Crossed && c.NoValues == nil && !c.planned {
		return layout
	}
	wanted := map[place]bool{}
	for _, p := range r.places(layout.Catalog.Items) {
		wanted[p] = true
	}
	places := r.places(r.Candidates.Items)
	if choice := r.Candidates.Select(layout.Name, func(i int) bool { return wanted[places[i]] }); len(choice.Items) == len(wanted) {
		if layout.Catalog.planned {
			choice.Catalog = r.onlyPairsOf(layout.Catalog)
		}
		return choice
	}
	return layout
}
