package run

import (
	"context"

	"github.com/oed/oed/design"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// faint is the correlation at which Check quotes a kernel's range.
const faint = 0.05

// Check says what was understood of a scenario, what it will take, and what
// looks mistaken in it.
func Check(ctx context.Context, s *scenarios.Scenario) (results.Result, error) {
	review, err := s.Review(ctx)
	if err != nil {
		return nil, s.Locate(err)
	}
	setup := results.Setup{Candidates: review.Candidates, MemoryBytes: review.Memory, Seconds: review.Seconds}
	for i, name := range s.Layouts() {
		setup.Layouts = append(setup.Layouts, results.Layout{Name: name, Problem: design.Problem{Pool: review.Layouts[i]}})
	}
	if k := review.Kernel; k != nil {
		setup.CorrelationRange, setup.Angle = k.Range(faint), k.Angle
	}
	setting := Setting(s)
	setting.Warnings = append(setting.Warnings, review.Warnings...)
	return made(results.NewCheck(setting, setup))
}
