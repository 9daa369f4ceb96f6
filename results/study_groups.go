package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

// A group is the runs that share their sites and counts, so that one layout can serve all.
type group struct {
	name   string // by the settings that its runs share; empty if there is no other group
	runs   []Run  // from the one whose design holds up best
	design *Design
	regret *Regret // of that design; nil if the run is alone
	file   string
}

// groups returns those of Robustness, and a group of its own for every other design.
func (s *Study) groups() []group {
	var groups []group
	runs, placed := s.runsByID(), map[string]bool{}
	for _, r := range s.Robustness {
		if len(r.Designs) > 0 {
			groups = append(groups, group{regret: &r.Designs[0], runs: convert(r.Designs, func(d Regret) Run {
				placed[d.ID] = true
				return runs[d.ID]
			})})
		}
	}
	for _, run := range s.Runs {
		if !placed[run.ID] {
			groups = append(groups, group{runs: []Run{run}})
		}
	}
	groups = slices.DeleteFunc(groups, func(g group) bool { _, ok := g.runs[0].Result.(*Design); return !ok })
	taken := map[string]bool{}
	for i := range groups {
		g := &groups[i]
		if g.design, g.file = g.runs[0].Result.(*Design), "layout.csv"; len(groups) == 1 {
			break
		}
		shared := slices.DeleteFunc(slices.Clone(s.Varied), func(key string) bool {
			return slices.ContainsFunc(g.runs, func(r Run) bool { return r.setting(key) != g.runs[0].setting(key) })
		})
		g.name = cmp.Or(g.runs[0].describe(shared), fmt.Sprint("group ", i+1))
		g.file = suffixed(g.file, strings.NewReplacer(" = ", "-", ", ", "-").Replace(g.name))
		if taken[strings.ToLower(g.file)] {
			g.file = suffixed(g.file, fmt.Sprint(i+1))
		}
		taken[strings.ToLower(g.file)] = true
	}
	return groups
}

// open returns the varied keys in which the group's runs differ.
func (g group) open(varied []string) []string {
	return slices.DeleteFunc(slices.Clone(varied), func(key string) bool {
		return !slices.ContainsFunc(g.runs, func(r Run) bool { return r.setting(key) != g.runs[0].setting(key) })
	})
}

// stdRange spans what the group's runs reach. The figure of one run would not do: the
// designs that hold up best in two groups may have been made for unlike assumptions.
func (g group) stdRange(s subject) string {
	least := s.variance(g.design.Best.Score)
	most := least
	for _, run := range g.runs {
		if d, ok := run.Result.(*Design); ok && s.variance(d.Best.Score).finite() {
			least, most = min(least, s.variance(d.Best.Score)), max(most, s.variance(d.Best.Score))
		}
	}
	return strings.Join(slices.Compact([]string{s.stdCell(least), s.stdCell(most)}), " to ")
}

// designAnswer says which layout to take.
func (s *Study) designAnswer(groups []group) string {
	worst := Number(0)
	for _, g := range groups {
		if g.regret != nil {
			worst = max(worst, g.regret.WorstLoss)
		}
	}
	switch g := groups[0]; {
	case len(s.Robustness) == 0:
		return fmt.Sprintf("The study gives %s, one for each setting.", count(len(groups), "layout"))
	case len(groups) > 1:
		return fmt.Sprintf("The runs fall into %d groups by their sites and counts, and each has a design that holds up best.%s", len(groups),
			when(worst.finite(), fmt.Sprintf(" Whichever assumptions are right, each of these is at most %s worse than the best design for them.", worst.percent())))
	case !worst.finite():
		return "No design holds up: each fails to " + findDrift + " under the assumptions of some other run."
	default:
		return fmt.Sprintf("Of %s with the same sites and counts, the design that holds up best is that made for %s. "+
			"Whichever of their assumptions is right, it is at most %s worse than the best design for it.",
			count(len(g.runs), "run"), g.runs[0].title(g.open(s.Varied)), worst.percent())
	}
}

// groupSections gives an overview of the layouts, and then each with its map.
func (s *Study) groupSections() []report.Section {
	const mostInTerminal = 4
	groups := s.groups()
	t := report.Table{Full: "summary.csv", Columns: slices.Concat(report.Labels("for", "design made for", "new"),
		report.Numbers("cost", "standard deviation", "worst loss"))}
	var sections []report.Section
	var subjects []string
	for i, g := range groups {
		d, std, loss := g.design, "", ""
		if subject, ok := d.subjectOf(d.Best.Score, d.Criterion, ""); ok {
			std, subjects = g.stdRange(subject), append(subjects, subject.words)
		}
		if g.regret != nil {
			loss = g.regret.WorstLoss.percent()
		}
		t.Add(g.name, g.runs[0].describe(g.open(s.Varied)), d.Best.describe(s.Model, isNew), when(d.Best.Cost > 0, money(d.Best.Cost)), std, loss)
		if i < mostPanels {
			sections = append(sections, report.Section{
				Title:    "The design" + when(g.regret != nil, " that holds up best") + when(g.name != "", " for "+g.name),
				Text:     "It is also in " + g.file + ".",
				Pictures: s.groupPicture(g), Table: d.sitesTable(d.Best.only(isNew), g.file), Front: true, HTMLOnly: len(groups) > mostInTerminal,
			})
			if d.Best.Tests != nil {
				plan := d.planSection()
				plan.Table.Full, plan.HTMLOnly = g.file, len(groups) > mostInTerminal
				sections = append(sections, plan)
			}
		}
	}
	slices.Sort(subjects)
	text := when(subjects != nil, "Each design is shown with "+strings.Join(slices.Compact(subjects), " or ")+". ") +
		when(subjects != nil && len(s.Robustness) > 0, "A range spans the runs of its group, each with its own assumptions and design. ") +
		when(len(s.Robustness) > 0, "Its worst loss is how far it falls behind the best design for the other assumptions of its group.")
	return append([]report.Section{{Title: "Layouts", Text: text, Table: t, Front: true}}, sections...)
}

func (s *Study) groupPicture(g group) []report.Picture {
	if dimension(g.design.Best.positions()) == 0 {
		return nil
	}
	return s.scene.mapPicture(strings.TrimSuffix(g.file, ".csv")+".png", "Where the sites lie.", func() plots.Map {
		var sel selection
		for kind, site := range g.design.Best.all {
			sel.items = append(sel.items, len(sel.items))
			sel.pool.Items = append(sel.pool.Items, design.Item{Name: site.Name, Kind: kind, At: point(site.At), Fixed: site.Fixed})
		}
		return s.scene.newMap("", plots.Property, plots.Panel{Groups: s.scene.groups(sel, true)})
	})
}

// groupFiles has a layout for each group. That of the largest is layout.csv too.
func (s *Study) groupFiles() []file {
	var files []file
	groups := s.groups()
	for _, g := range groups {
		files = append(files, g.design.storedFiles(g.file)...)
	}
	if len(groups) > 1 && len(s.Robustness) > 0 {
		d := slices.MaxFunc(groups, func(a, b group) int { return len(a.runs) - len(b.runs) }).design
		files = append(files, d.storedFiles("layout.csv")...)
	}
	return files
}
