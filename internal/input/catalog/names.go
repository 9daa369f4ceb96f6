package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/text"
)

// absorbInstalled makes one site of a fixed site from a file and a site of
// another set at its position. So a written layout, read back as fixed, marks the
// candidates that it chose as installed, and they are not offered again.
func (r *Reader) absorbInstalled(sites []site) []site {
	installed := func(s site) bool { return s.Fixed && s.from.file != "" }
	if !slices.ContainsFunc(sites, installed) {
		return sites
	}
	var kept []site
	firstAt := map[place]int{}
	for i, p := range r.places(itemsOf(sites)) {
		s := sites[i]
		p.copy = 0
		j, taken := firstAt[p]
		switch {
		case !taken:
			firstAt[p] = len(kept)
			fallthrough
		case kept[j].set == s.set || !installed(s) && !installed(kept[j]):
			kept = append(kept, s)
		case installed(s):
			kept[j] = merged(s, kept[j])
		default:
			s = merged(kept[j], s)
			kept[j].set = -1 // the candidate keeps its turn in its series
			kept = append(kept, s)
		}
	}
	return slices.DeleteFunc(kept, func(s site) bool { return s.set < 0 })
}

// merged returns an installed site in the set and the borehole of a candidate.
func merged(installed, candidate site) site {
	installed.Name, installed.Rate = cmp.Or(installed.Name, candidate.Name), cmp.Or(installed.Rate, candidate.Rate)
	installed.At, installed.Set, installed.set, installed.numbered = candidate.At, candidate.Set, candidate.set, candidate.numbered
	if candidate.borehole != "" {
		installed.borehole, installed.setupCost = candidate.borehole, candidate.setupCost
	}
	return installed
}

// series returns what precedes the number in the name of a site that has none.
func series(item Item) string {
	switch {
	case item.Set != "":
		return item.Set + "-"
	case item.Kind == design.Source:
		return "S"
	}
	return "R"
}

// nameSites numbers the sites of one kind that lack a name, passing over the
// names that files have taken.
func nameSites(sites []site) error {
	taken := map[string]origin{}
	for _, s := range sites {
		if first, repeated := taken[Fold(s.Name)]; repeated {
			return s.from.errorf("the name %s is taken by the %s at %s; each site needs its own, and only rows at one position and one rate are visits to one site", text.Quote(s.Name), s.Kind, first)
		} else if s.Name != "" {
			taken[Fold(s.Name)] = s.from
		}
	}
	last := map[string]int{}
	for i := range sites {
		s := &sites[i]
		prefix := series(s.Item)
		if s.numbered && s.Name != "" {
			last[prefix]++
		}
		for s.Name == "" {
			last[prefix]++
			name := fmt.Sprint(prefix, last[prefix])
			if _, used := taken[Fold(name)]; !used {
				s.Name, taken[Fold(name)] = name, s.from
			}
		}
	}
	return nil
}
