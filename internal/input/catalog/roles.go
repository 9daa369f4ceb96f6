package catalog

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/nearest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
)

// inRole returns the sites of the candidates that are named, alone or by their set, for
// one role. A name that no candidate of that kind has may be one of the other kind's.
func (r *Reader) inRole(key string, kind design.Kind, names []string) ([]site, error) {
	if len(names) == 0 {
		return nil, fault.Key(key, "the list is empty")
	}
	var sites []site
	for i, name := range names {
		from := origin{key: strictyaml.Index(key, i)}
		found, err := r.called(name, from)
		if err != nil {
			return nil, err
		}
		if own := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return r.Candidates.Items[i].Kind != kind }); len(own) > 0 {
			found = own
		}
		for _, i := range found {
			s := site{Item: r.Candidates.Items[i], from: from, visit: visit{value: math.NaN()}}
			if s.Kind = kind; s.Borehole != nil {
				s.borehole = s.Borehole.Name
			}
			if !slices.ContainsFunc(sites, func(other site) bool { return other.Name == s.Name }) {
				sites = append(sites, s)
			}
		}
	}
	return sites, nil
}

// called returns the candidates that have a name, or lie in a set of that name.
func (r *Reader) called(name string, from origin) ([]int, error) {
	if r.Candidates.NoItems != nil {
		return nil, r.Candidates.NoItems
	}
	if len(r.Candidates.Items) == 0 {
		return nil, from.errorf("the scenario has no candidates to use: no sources, receivers or survey at its top level")
	}
	if r.byName == nil {
		r.byName = map[string][]int{}
		for i, item := range r.Candidates.Items {
			for _, name := range slices.Compact([]string{item.Name, item.Set}) {
				if name != "" {
					r.byName[Fold(name)], r.names = append(r.byName[Fold(name)], i), append(r.names, name)
				}
			}
		}
	}
	if r.byName[Fold(name)] == nil {
		return nil, from.errorf("no candidate is named %s; the nearest name is %s", text.Quote(name), text.Quote(nearest.Word(name, r.names)))
	}
	return r.byName[Fold(name)], nil
}

// onlyUses reports whether every set of some sites is of candidates as they are.
func onlyUses(s spec.Sites) bool {
	return s.Survey == nil && !slices.ContainsFunc(slices.Concat(s.Sources, s.Receivers), func(set spec.SiteSet) bool {
		return set.Use == nil || set.Rate != 0 || set.Fixed
	})
}

// tests reads a layout that names the receivers of each source.
func (r *Reader) tests(key string, tests strictyaml.Map[strictyaml.OneOrMore[string]]) (*Catalog, error) {
	if len(tests) == 0 {
		return nil, fault.Key(key, "there is none; give each source its receivers, as in {PW1: [PW2, PW4]}")
	}
	var sites [2][]site
	for _, test := range tests {
		for kind, names := range [2][]string{{test.Key}, test.Value} {
			named, err := r.inRole(key+"."+test.Key, design.Kind(kind), names)
			if err != nil {
				return nil, err
			}
			for _, s := range named {
				at := slices.IndexFunc(sites[kind], func(other site) bool { return other.Name == s.Name })
				if at < 0 {
					at, sites[kind] = len(sites[kind]), append(sites[kind], s)
				}
				sites[kind][at].tests = append(sites[kind][at].tests, test.Key)
			}
		}
	}
	return r.assemble(slices.Concat(sites[:]...))
}

// testsColumn lists the tests in which each site of a written layout takes part.
var testsColumn = table.Column{Name: "tests", Aliases: []string{"test"}}

// testsIn reads that column, if the table is a written layout.
func (t *columns) testsIn() [][]string {
	tests := make([][]string, t.Len())
	if t.hasKinds() {
		for row, cell := range t.names(testsColumn) {
			tests[row] = strings.FieldsFunc(Fold(cell), func(c rune) bool { return strings.ContainsRune(" ,;", c) })
		}
	}
	return tests
}

// pairByTest lists the pairs of sites that have a test in common, if any site names its
// tests. One that names none takes part in all.
func (r *Reader) pairByTest(c *Catalog, sites []site) error {
	if !c.Crossed || !slices.ContainsFunc(sites, func(s site) bool { return len(s.tests) > 0 }) {
		return nil
	}
	c.Crossed, c.planned = false, true
	used := make([]bool, len(sites))
	for i, source := range sites {
		for j := 0; j < len(sites) && source.Kind == design.Source; j++ {
			receiver := sites[j]
			meet := len(source.tests) == 0 || len(receiver.tests) == 0 ||
				slices.ContainsFunc(source.tests, func(test string) bool { return slices.Contains(receiver.tests, test) })
			if receiver.Kind == design.Receiver && meet && r.Pairs.Allows(r.Domain.Dim(), source.At, receiver.At) {
				c.Measurements, used[j] = append(c.Measurements, Measurement{Needs: [2]int{i, j}, Value: math.NaN()}), true
			} else if receiver.Kind == design.Receiver && meet && len(source.tests) > 0 && len(receiver.tests) > 0 {
				r.warnOfPair(source, receiver)
			}
		}
		if len(c.Measurements) > MaxMeasurements {
			return source.from.errorf("the tests make more than the limit of %d measurements", MaxMeasurements)
		}
	}
	for j, s := range sites {
		if s.Kind == design.Receiver && !used[j] {
			r.Warn("%s: the receiver %s records no test", s.from, text.Quote(s.Name))
		}
	}
	return nil
}

// onlyPairsOf returns the candidates with just those of their listed measurements that a
// plan makes.
func (r *Reader) onlyPairsOf(plan *Catalog) *Catalog {
	planned, at := map[[2]place]bool{}, r.places(plan.Items)
	for _, m := range plan.Measurements {
		planned[[2]place{at[m.Needs[0]], at[m.Needs[1]]}] = true
	}
	c, at := *r.Candidates, r.places(r.Candidates.Items)
	c.Measurements = slices.DeleteFunc(slices.Clone(c.Measurements), func(m Measurement) bool {
		return !planned[[2]place{at[m.Needs[0]], at[m.Needs[1]]}]
	})
	return &c
}

func (r *Reader) warnOfPair(source, receiver site) {
	why := "the key pairs leaves them out"
	if !(physics.PairRule{}).Allows(r.Domain.Dim(), source.At, receiver.At) {
		why = "they are at one position"
	}
	r.Warn("%s: the source %s and the receiver %s make no measurement, since %s", receiver.from, text.Quote(source.Name), text.Quote(receiver.Name), why)
}
