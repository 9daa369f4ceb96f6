package run

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Reviewed does a command's work, and gives its result the warnings of oed check
// that loading has not found. They come from probing s, or any scenario with the
// same pool.
func Reviewed(ctx context.Context, s *scenarios.Scenario, work func() (results.Result, error)) (results.Result, error) {
	result, err := work()
	if result == nil || ctx.Err() != nil {
		return result, err
	}
	// The work may have needed none of what the probe fails on, and then stands.
	warnings, _ := halt.Run(ctx, func() ([]string, error) { return s.Probe(ctx) })
	header := result.About()
	for _, warning := range warnings {
		if warning = report.Printable(warning); !slices.Contains(header.Warnings, warning) {
			header.Warnings = append(header.Warnings, warning)
		}
	}
	return result, err
}
