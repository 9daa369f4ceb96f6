package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/num/simd"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

func (a *app) initCommand() *cobra.Command {
	var list bool
	cmd := &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Write a commented scenario to start from",
		Long: "Write a bundled example, and the files that it reads. No file is overwritten.\n\n" +
			"The examples, of which the first is the default:\n" + strings.TrimRight(exampleList("  "), "\n"),
		Example: `  oed init
  oed init wells --out aquifer`,
		Args:              arguments(0, 1),
		ValidArgsFunction: completeExamples,
		RunE: a.action(func(_ context.Context, args []string) error {
			if list {
				_, err := io.WriteString(a.stdout, exampleList(""))
				return err
			}
			return a.writeExample(cmp.Or(args...))
		}),
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the examples, and write nothing")
	cmd.Flags().BoolVar(&a.json, "json", false, "print the paths of the files as JSON")
	cmd.MarkFlagsMutuallyExclusive("list", "json")
	cmd.Flags().StringVarP(&a.out, "out", "o", "", "write to `DIR` (default the current folder)")
	must(cmd.MarkFlagDirname("out"))
	return cmd
}

func (a *app) writeExample(name string) error {
	example, err := run.FindExample(name)
	if err != nil {
		return err
	}
	files, err := run.Init(example, cmp.Or(a.out, "."))
	if err != nil {
		return err
	}
	a.note("Wrote %s\nNext: oed %s %s", strings.Join(files, ", "), example.Command, filepath.Join(a.out, example.File))
	if !a.json {
		return nil
	}
	return json.NewEncoder(a.stdout).Encode(struct {
		Version int      `json:"version"`
		File    string   `json:"file"`
		Files   []string `json:"files"`
	}{1, filepath.Join(a.out, example.File), files})
}

func exampleList(indent string) string {
	var list strings.Builder
	for _, example := range scenarios.Examples() {
		fmt.Fprintf(&list, "%s%-15s%s\n", indent, example.Name, example.About)
	}
	return list.String()
}

func (a *app) checkCommand() *cobra.Command {
	return a.onScenario(&cobra.Command{
		Use:   "check [SCENARIO]",
		Short: "Validate a scenario, and say what it will take",
		Long: `Say what was understood of a scenario, and the memory and rough time that it
will take. Warn of the usual mistakes, and draw the set-up.`,
		Example: `  oed check crosswell.yaml`,
		Args:    arguments(0, 1),
	}, nil, func(ctx context.Context, s *scenarios.Scenario, _ []string) (results.Result, error) {
		return run.Check(ctx, s)
	})
}

func (a *app) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of scenarios, for editors",
		Long: `Print the JSON Schema of scenario files. An editor with the YAML language server
completes and checks a scenario whose first line is

  # yaml-language-server: $schema=scenario.schema.json`,
		Example: `  oed schema > scenario.schema.json`,
		Args:    arguments(0, 0),
		RunE: a.action(func(context.Context, []string) error {
			schema, err := scenarios.Schema()
			if err == nil {
				_, err = a.stdout.Write(schema)
			}
			return err
		}),
	}
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, and the vector instructions in use",
		Example: `  oed version`,
		Args:    arguments(0, 0),
		RunE: a.action(func(context.Context, []string) error {
			_, err := fmt.Fprintln(a.stdout, versionLine())
			return err
		}),
	}
}

func versionLine() string {
	return fmt.Sprintf("oed %s (%s, %s/%s, SIMD %s)", run.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, simd.Best())
}
