package main

import (
	"github.com/spf13/cobra"

	"github.com/oed/oed/scenarios"
)

// addCompletion adds cobra's completion command, with an example, and makes an
// unknown shell a usage error.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	cmd, _, err := root.Find([]string{"completion"})
	must(err)
	cmd.Short = "Print a completion script for bash, zsh, fish or powershell"
	cmd.Example = "  source <(oed completion bash)"
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
}

// completeArguments offers YAML files for the scenario, and then its layouts.
func completeArguments(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return []cobra.Completion{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
	}
	return completeLayouts(cmd, args, typed)
}

// completeLayouts offers the scenario's layouts. Where none fits, the shell offers files.
func completeLayouts(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if path, _, err := scenarioPath(args); err == nil {
		if s, err := scenarios.Load(path, scenarios.Options{}); err == nil {
			return s.Layouts(), cobra.ShellCompDirectiveDefault
		}
	}
	return nil, cobra.ShellCompDirectiveDefault
}

func completeExamples(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	if len(args) == 0 {
		for _, example := range scenarios.Examples() {
			names = append(names, cobra.CompletionWithDesc(example.Name, example.About))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
