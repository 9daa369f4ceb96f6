package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/results"
)

// Collect sums up what is stored, and scores designs under each other's
// assumptions. A summary comes with an error if that did not finish, or if a run
// has failed or is missing. The latter is never a fault in the input, whatever
// the run's cause.
func (p *Plan) Collect(ctx context.Context) (results.Result, error) {
	halt.Keep(ctx, halt.Promise{})
	records := make([]record, len(p.jobs))
	err := par.For(context.WithoutCancel(ctx), len(records), func(i int) (err error) {
		records[i], err = p.store.record(p.jobs[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	batch := results.Batch{Command: p.study.recipe.Work.Command, Varied: p.study.varied}
	for _, r := range records {
		batch.Runs = append(batch.Runs, r.Run)
	}
	setting := p.setting
	setting.Warnings = slices.Concat(setting.Warnings, runWarnings(batch.Runs, setting.Warnings))
	if slices.ContainsFunc(records, record.outdated) {
		setting.Warnings = append(setting.Warnings, "some runs were stored by an earlier oed, and are reported as they were; it overstated gains over an even layout "+
			"and misread some files (see docs/limits.md), so to compute them afresh, delete runs and trials in the study's folder")
	}
	var trialsErr error
	if p.study.robustness {
		if batch.Trials, trialsErr = halt.Run(ctx, func() ([]results.Trial, error) { return p.trials(ctx, records) }); trialsErr != nil {
			setting.Warnings = append(setting.Warnings, "the designs were not scored under each other's assumptions: "+trialsErr.Error())
		}
	}
	summary, err := results.NewStudy(setting, batch)
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return summary, ctx.Err()
	case trialsErr != nil && !errors.Is(trialsErr, errTooManyTrials):
		return summary, fmt.Errorf("cannot score the designs under each other's assumptions: %w", trialsErr)
	}
	return summary, p.shortfall(batch.Runs)
}

// runWarnings returns the first few warnings of the runs that are not known yet,
// once each.
func runWarnings(runs []results.Run, known []string) []string {
	var all []string
	for _, r := range runs {
		if r.Result != nil {
			all = append(all, r.Result.About().Warnings...)
		}
	}
	all = slices.DeleteFunc(all, func(warning string) bool { return slices.Contains(known, warning) })
	const most = 10
	var warnings []string
	groups := groupBy(all, strings.Clone)
	for _, same := range groups[:min(len(groups), most)] {
		warnings = append(warnings, fmt.Sprintf("in %d of %d runs: %s", len(same), len(runs), same[0]))
	}
	if len(groups) > most {
		warnings = append(warnings, fmt.Sprintf("the runs have %d more warnings, each in its own result", len(groups)-most))
	}
	return warnings
}

// shortfall says which runs are not done, if any.
func (p *Plan) shortfall(runs []results.Run) error {
	var problems []error
	count := tally(runs)
	if i := slices.IndexFunc(runs, func(r results.Run) bool { return r.Status == results.Failed }); i >= 0 {
		problems = append(problems, fmt.Errorf("%d of %d runs failed; the first (%s): %s", count.Failed, len(runs), p.jobs[i].Variant, runs[i].Error))
	}
	if count.Missing > 0 {
		problems = append(problems, fmt.Errorf("%d of %d runs are missing; run the study again to do them", count.Missing, len(runs)))
	}
	return errors.Join(problems...)
}
