package scenarios

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/nearest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

const acrossKey = "design.across"

// A variant is the scenario under one setting of design.across.
type variant struct {
	*Scenario
	assignments []string
	set         map[string]json.RawMessage
}

// Brief returns what design.until and design.across ask of [design.Planner.Meet], with
// the candidates under each setting. The layouts of base are fixed, as in Candidates.
func (s *Scenario) Brief(ctx context.Context, base ...string) (design.Brief, error) {
	b := design.Brief{Until: s.accuracy(), Mean: s.spec.Design.Combine == "mean"}
	for _, v := range s.variants {
		problem, err := v.Candidates(ctx, base...)
		if err != nil {
			return b, s.Locate(v.blame(err))
		}
		b.Across = append(b.Across, problem)
	}
	return b, nil
}

// accuracy is nil without design.until.
func (s *Scenario) accuracy() *design.Accuracy {
	u := s.spec.Design.Until
	if u == (spec.Until{}) {
		return nil
	}
	return &design.Accuracy{Std: max(u.Std, u.MaxStd), Largest: u.MaxStd > 0, Prediction: u.Prediction}
}

func (s *Scenario) checkUntil() error {
	a := s.accuracy()
	if a == nil {
		return nil
	}
	if given := s.spec.Design.Criterion.Value(); s.doc.Has("design.criterion") && given != a.Criterion() {
		s.warn("design.until makes the search minimize the variance that it names, so design.criterion %s serves only oed rank", given)
	}
	var names []string
	for _, p := range s.predictions {
		names = append(names, p.name)
	}
	switch {
	case a.Prediction == "" || slices.Contains(names, a.Prediction):
		return nil
	case names == nil:
		return fault.Key("design.until.prediction", "the scenario has no predictions")
	}
	return fault.Key("design.until.prediction", "there is no prediction %s; the nearest is %s",
		text.Quote(a.Prediction), text.Quote(nearest.Word(a.Prediction, names)))
}

// readAcross loads the scenario under each setting, whose files and warnings become its own.
func (s *Scenario) readAcross(path string, o Options) error {
	if len(s.spec.Design.Across) == 0 {
		return nil
	}
	for _, chosen := range spec.Combinations(s.spec.Design.Across) {
		v := variant{set: map[string]json.RawMessage{}}
		for _, entry := range chosen {
			v.assignments, v.set[entry.Key] = append(v.assignments, entry.Key+"="+string(entry.Value.JSON())), entry.Value.JSON()
		}
		if err := v.load(path, o); err != nil {
			return v.blame(err)
		}
		for _, file := range v.files.read {
			s.files.read = append(s.files.read, named{acrossKey, file.Input})
		}
		s.variants = append(s.variants, v)
	}
	return nil
}

func (v *variant) load(path string, o Options) error {
	doc, err := readDocument(path, o)
	if err != nil {
		return err
	}
	doc.Delete(acrossKey)
	doc.Delete("design.combine")
	for _, assignment := range v.assignments {
		if err := spec.Override(doc, assignment, acrossKey); err != nil {
			return err
		}
	}
	v.Scenario, err = fromDocument(doc, path, o)
	return err
}

func (v *variant) words() string { return strings.Join(v.assignments, ", ") }

// blame makes a mistake in the variant one in design.across.
func (v *variant) blame(err error) error {
	mistake, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	if mistake.File == acrossKey {
		err = &Error{Key: mistake.Key, Cause: mistake.Cause}
	}
	return fault.Key(acrossKey, "with %s: %v", v.words(), err)
}

// warnOfVariants comes after the scenario's own warnings.
func (s *Scenario) warnOfVariants() {
	var told []string
	for _, v := range s.variants {
		for _, warning := range v.summary.Warnings {
			if !slices.Contains(s.summary.Warnings, warning) && !slices.Contains(told, warning) {
				told = append(told, warning)
				s.warn("with %s: %s", v.words(), warning)
			}
		}
	}
}

// settings returns the values of the keys of design.across under each setting.
func (s *Scenario) settings() (sets []map[string]json.RawMessage) {
	for _, v := range s.variants {
		sets = append(sets, v.set)
	}
	return sets
}

// checkBrief is the check of the constraints, given design.until and design.across.
func (s *Scenario) checkBrief(c design.Constraints, pool *catalog.Pool, base []string) error {
	own := pool.Design()
	for _, v := range s.variants {
		theirs, err := v.searchPool(base, v.baseRole())
		if err != nil {
			return v.blame(err)
		}
		if !reflect.DeepEqual(theirs.Design(), own) {
			return fault.Key(acrossKey, "with %s the candidates, their costs or their measurements are others: one design needs the same under "+
				"every setting; a study can vary them", v.words())
		}
	}
	if s.accuracy() != nil && c.Budget == 0 {
		c.Budget = math.MaxFloat64 // which makes the counts ceilings
	}
	return c.Check(own)
}

// Searches for an accuracy, for E or G and across settings take about so many times as long as one for A.
const (
	untilSearches      = 5
	costlySearches     = 3
	searchesPerSetting = 2
)

// withBrief scales the need of one search to what the design section asks.
func (s *Scenario) withBrief(need effort.Need) effort.Need {
	c := s.spec.Design.Criterion.Value()
	if a := s.accuracy(); a != nil {
		c, need.Seconds = a.Criterion(), untilSearches*need.Seconds
	}
	if criteria.Of(c).Costly {
		need.Seconds *= costlySearches
	}
	if settings := float64(len(s.variants)); settings > 0 {
		// Settings that do not fit together take turns.
		need.Seconds, need.Bytes = searchesPerSetting*settings*need.Seconds, max(need.Bytes, min(settings*need.Bytes, memory.Limit()))
	}
	return need
}

// likelyCount stands in for the count of a kind, where only the search for an accuracy can tell it.
const likelyCount = 20

// likelyConstraints are those that the size of a design is guessed from.
func (s *Scenario) likelyConstraints() design.Constraints {
	c, _ := s.Search()
	for _, kind := range []design.Kind{design.Source, design.Receiver, design.Experiment} {
		if _, given := c.Count[kind]; !given && s.accuracy() != nil {
			c.Count[kind] = likelyCount
		}
	}
	return c
}

func describeUntil(a design.Accuracy) string {
	switch {
	case a.Prediction != "":
		return fmt.Sprintf("the cheapest that leaves %s a standard deviation of at most %g", a.Prediction, a.Std)
	case a.Largest:
		return fmt.Sprintf("the cheapest that leaves a standard deviation of at most %g everywhere", a.Std)
	default:
		return fmt.Sprintf("the cheapest that leaves a typical standard deviation of at most %g", a.Std)
	}
}

func (s *Scenario) describeAcross() string {
	var keys []string
	for _, axis := range s.spec.Design.Across {
		keys = append(keys, axis.Key)
	}
	combine := cmp.Or(s.spec.Design.Combine, "worst")
	return fmt.Sprintf("for the %s of %s of %s", combine, text.Counted(len(s.variants), "setting"), strings.Join(keys, " and "))
}
