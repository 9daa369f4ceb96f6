package study

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/oed/oed/internal/app/slurm"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/results"
)

// A Status says how far a study has come.
type Status struct {
	Version int `json:"version"`
	Tally
	Slurm slurm.Queue   `json:"slurm"`
	Runs  []results.Run `json:"runs"` // without their results
}

// A Tally counts runs by how they ended.
type Tally struct {
	Done    int `json:"done"`
	Failed  int `json:"failed"`
	Missing int `json:"missing"`
}

func tally(runs []results.Run) Tally {
	counts := map[results.Status]int{}
	for _, r := range runs {
		counts[r.Status]++
	}
	return Tally{counts[results.Done], counts[results.Failed], counts[results.Missing]}
}

// Status looks at the folder, and asks Slurm if the study was ever submitted.
func (p *Plan) Status(ctx context.Context) (*Status, error) {
	// In this order, a task that ends meanwhile does not seem to have left a gap.
	queue, err := p.store.queue(ctx)
	if err != nil {
		return nil, err
	}
	runs, err := p.statuses(ctx)
	return &Status{Version: 1, Tally: tally(runs), Slurm: queue, Runs: runs}, err
}

func (p *Plan) statuses(ctx context.Context) ([]results.Run, error) {
	runs := make([]results.Run, len(p.jobs))
	return runs, par.For(ctx, len(runs), func(i int) error {
		r, err := p.store.record(p.jobs[i])
		runs[i] = r.Run
		runs[i].Result = nil
		return err
	})
}

// WriteJSON writes the status for programs.
func (s *Status) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(s)
}

// WriteText writes the status for people.
func (s *Status) WriteText(w io.Writer) error {
	status := fmt.Sprintf("%d runs: %d done, %d failed, %d missing\n", len(s.Runs), s.Done, s.Failed, s.Missing)
	if q := s.Slurm; len(q.Jobs) > 0 {
		status += q.Describe() + "\n"
	} else if s.Done < len(s.Runs) {
		status += "No Slurm job holds the rest; run the study again to do it.\n"
	}
	_, err := io.WriteString(w, status)
	return err
}
