package results

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/oed/oed/posterior"
)

// A Study is the result of a batch of runs.
type Study struct {
	Header
	RunCommand string   `json:"run_command"` // "design", "compare" or "rank"
	Varied     []string `json:"varied"`
	Runs       []Run    `json:"runs"`
	// Sites says how often each was chosen by a design, or came first in a ranking.
	Sites []Frequency `json:"sites"`
	// Robustness has an entry for each group of designs that were scored under each other's assumptions.
	Robustness []Robustness `json:"robustness"`
	Provenance

	scene scene
}

// A Batch is what the runs of a study gave.
type Batch struct {
	Command string
	Varied  []string // the scenario keys that runs set, in the order to show them
	Runs    []Run
	Trials  []Trial
}

// A Status says how a run ended.
type Status string

// The states of a run.
const (
	Done    Status = "done"
	Failed  Status = "failed"
	Missing Status = "missing" // it has not run, or was cancelled
)

// A Run is one scenario of a study.
type Run struct {
	ID     string                     `json:"id"`
	Set    map[string]json.RawMessage `json:"set"` // the value of each varied key
	Status Status                     `json:"status"`
	Error  string                     `json:"error,omitempty"`
	Result Result                     `json:"result"` // nil unless Done
}

// UnmarshalJSON reads a run with its result, whatever the command.
func (r *Run) UnmarshalJSON(data []byte) error {
	type plain Run
	var stored struct {
		plain
		Result *json.RawMessage `json:"result"`
	}
	err := json.Unmarshal(data, &stored)
	if err == nil && stored.Result != nil {
		stored.plain.Result, err = decode(*stored.Result)
	}
	*r = Run(stored.plain)
	return err
}

// A Frequency counts the runs that chose a site or an experiment.
type Frequency struct {
	Name  string    `json:"name"`
	Kind  string    `json:"kind"`
	At    []float64 `json:"at,omitempty"`
	Runs  int       `json:"runs"`
	Share float64   `json:"share"` // of the runs that are done
}

// NewStudy sums up a batch. The setting is that of the scenario which the runs vary.
func NewStudy(s Setting, b Batch) (*Study, error) {
	for _, run := range b.Runs {
		if run.Status == Done && (run.Result == nil || run.Result.About().Command != b.Command) {
			return nil, invalid("run %s is done but has no result of %s", run.ID, b.Command)
		}
	}
	robustness, err := newRobustness(b.Runs, b.Trials)
	if err != nil {
		return nil, err
	}
	return &Study{
		Header:     newHeader("study", s),
		RunCommand: b.Command,
		Varied:     append([]string{}, b.Varied...),
		Runs:       append([]Run{}, b.Runs...),
		Sites:      countChoices(b.Runs),
		Robustness: robustness,
		Provenance: newProvenance(s),
		scene:      scene{s},
	}, nil
}

// An outcome is a line of what a run found: its design, a layout, or a candidate.
type outcome struct {
	name         string
	criterion    posterior.Criterion
	criteria     Criteria
	measurements int
	cost, gain   Number // undefined where the command has none
	variance     Number // the mean over the target, likewise
}

func (r Run) outcomes() []outcome {
	var out []outcome
	switch result := r.Result.(type) {
	case *Design:
		b := result.Best
		out = append(out, outcome{b.Name, result.Criterion, b.Criteria, b.Measurements, Number(b.Cost), result.Before.Criteria.Of(result.Criterion) - result.value(), b.FieldVariance.Mean})
	case *Comparison:
		for _, l := range result.Layouts {
			out = append(out, outcome{l.Name, posterior.A, l.Criteria, l.Measurements, undefined(), undefined(), l.FieldVariance.Mean})
		}
	case *Ranking:
		for _, c := range result.Candidates {
			out = append(out, outcome{c.Name, result.Criterion, c.Criteria, c.Measurements, Number(c.Cost), c.Gain, undefined()})
		}
	}
	return out
}

// choices lists the new items of a design, or the first of a ranking.
func (r Run) choices() []Frequency {
	var out []Frequency
	switch result := r.Result.(type) {
	case *Design:
		for kind, site := range result.Best.all {
			if !site.Fixed {
				out = append(out, Frequency{Name: site.Name, Kind: kind.String(), At: site.At})
			}
		}
	case *Ranking:
		if len(result.Candidates) > 0 {
			c := result.Candidates[0]
			out = append(out, Frequency{Name: c.Name, Kind: c.Kind, At: c.At})
		}
	}
	return out
}

// countChoices lists what the runs chose, the most often chosen first.
func countChoices(runs []Run) []Frequency {
	type identity struct {
		name, kind string
		at         [3]float64
	}
	index := map[identity]int{}
	counts := []Frequency{}
	for _, run := range runs {
		for _, f := range run.choices() {
			id := identity{f.Name, f.Kind, point(f.At)}
			if _, seen := index[id]; !seen {
				index[id] = len(counts)
				counts = append(counts, f)
			}
			counts[index[id]].Runs++
		}
	}
	done := countRuns(runs, Done)
	for i := range counts {
		counts[i].Share = float64(counts[i].Runs) / float64(done)
	}
	slices.SortStableFunc(counts, func(a, b Frequency) int { return cmp.Compare(b.Runs, a.Runs) })
	return counts
}

func countRuns(runs []Run, status Status) int {
	n := 0
	for _, run := range runs {
		if run.Status == status {
			n++
		}
	}
	return n
}
