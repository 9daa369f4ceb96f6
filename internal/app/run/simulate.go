package run

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"

	"github.com/oed/oed/internal/infer/linearize"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Simulate makes the noisy data that a layout would measure. The true field is
// read from the file truthPath or, if that is empty, drawn from the prior.
func Simulate(ctx context.Context, s *scenarios.Scenario, layout, truthPath string) (results.Result, error) {
	result, err := simulate(ctx, s, layout, truthPath)
	return result, s.Locate(err)
}

func simulate(ctx context.Context, s *scenarios.Scenario, layout, truthPath string) (results.Result, error) {
	setting := Setting(s)
	truth, err := readTruth(s, truthPath, &setting)
	if err != nil {
		return nil, err
	}
	survey, err := s.Survey(ctx, layout)
	if err != nil {
		return nil, err
	}
	if truth == nil {
		drawn, err := linearize.Samples{Prior: survey.Problem.Prior, Count: 1, Seed: setting.Seed, Purpose: "truth"}.Fields(ctx)
		if err != nil {
			return nil, err
		}
		truth = drawn[0]
	}
	values, drawn, err := linearize.Measure(ctx, survey.Model, truth, seed.Stream(setting.Seed, "offsets", 0))
	if err != nil {
		return nil, err
	}
	noise := seed.Stream(setting.Seed, "noise", 0)
	for i, std := range survey.Problem.Pool.NoiseStd {
		values[i] += std * noise.NormFloat64()
	}
	result, err := results.NewSimulation(setting, results.Layout{Name: layout, Problem: survey.Problem},
		results.Data{Values: values, Names: survey.Names, Truth: truth})
	if err == nil {
		result.Storage = drawnStorage(survey, drawn)
	}
	return made(result, err)
}

// readTruth reads a true field, and lists its file among the setting's inputs.
// An empty path gives nil.
func readTruth(s *scenarios.Scenario, path string, setting *results.Setting) ([]float64, error) {
	if path == "" {
		return nil, nil
	}
	truth, err := s.ReadField(path)
	if err != nil {
		return nil, err
	}
	input, err := describeInput(path)
	if err != nil {
		return nil, err
	}
	setting.Inputs = append(setting.Inputs, input)
	return truth, nil
}

func describeInput(path string) (results.Input, error) {
	file, err := os.Open(path)
	if err != nil {
		return results.Input{}, err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return results.Input{}, err
	}
	location, err := filepath.Abs(path)
	return results.Input{Path: path, SHA256: hex.EncodeToString(hash.Sum(nil)), Location: location}, err
}
