package run

import (
	"runtime/debug"
	"slices"

	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Version returns the version that the go command recorded in the program: a
// tag, or the time and hash of a commit.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// Setting says what the results of a scenario are about.
func Setting(s *scenarios.Scenario) results.Setting {
	about := s.Summary()
	outline := func(o scenarios.Outline) results.Outline { return results.Outline(o) }
	return results.Setting{
		Name:        about.Name,
		Domain:      about.Domain,
		Unknowns:    about.Unknowns,
		Depth:       about.Depth,
		Surface:     about.Surface,
		Guess:       s.Guess(),
		Model:       about.Model,
		Target:      convert(about.Target, outline),
		Excluded:    convert(about.Excluded, outline),
		Within:      convert(about.Within, outline),
		Labels:      results.Labels(about.Labels),
		Across:      about.Across,
		Assumptions: convert(about.Facts, func(f scenarios.Fact) results.Fact { return results.Fact(f) }),
		Warnings:    slices.Clip(about.Warnings),
		Provenance: results.Provenance{
			Program:  Version(),
			Seed:     about.Seed,
			Inputs:   convert(about.Inputs, func(in scenarios.Input) results.Input { return results.Input(in) }),
			Scenario: about.Resolved,
		},
	}
}

func convert[From, To any](list []From, f func(From) To) []To {
	converted := make([]To, len(list))
	for i, v := range list {
		converted[i] = f(v)
	}
	return converted
}

// made passes on what a constructor of package results returns. A nil pointer
// must not become a Result that is not nil.
func made[R results.Result](result R, err error) (results.Result, error) {
	if err != nil {
		return nil, err
	}
	return result, nil
}
