package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/app/slurm"
	"github.com/oed/oed/internal/app/study"
)

// studyFlags choose where a study runs, or what is asked about it instead.
type studyFlags struct {
	slurm, printScript, detach bool
	status, collect, cancel    bool
	task                       string

	sbatch                   slurm.Options
	cpus, concurrency, tasks countFlag
}

func (a *app) studyCommand() *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:   "study FILE",
		Short: "Run a batch of designs, comparisons or rankings, here or on Slurm",
		Long: `Study runs one command for many variants of a scenario, and names the design
that holds up best. Each run is stored as it ends, so running the study again
does only what is missing, has failed or has changed.

The exit status is 1 if any run has failed or is missing.`,
		Example: `  oed init study && oed study study.yaml
  oed study study.yaml --slurm --partition short --time 30 --mem 4G
  oed study study.yaml --slurm --detach   # later: --status, --collect or --cancel`,
		Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.study(ctx, args[0], &f) }),
	}
	a.resultFlags(cmd)
	a.scenarioFlags(cmd)
	f.declare(cmd)
	return cmd
}

func (f *studyFlags) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.slurm, "slurm", false, "run as a Slurm job array, and wait for it")
	flags.BoolVar(&f.status, "status", false, "only say how many runs are done, and what Slurm still holds")
	flags.BoolVar(&f.collect, "collect", false, "only write the summary of the runs that are stored")
	flags.BoolVar(&f.cancel, "cancel", false, "only cancel the study's Slurm job")
	flags.StringVar(&f.task, "task", "", "do the task, whose index is the argument, of the submission `ID`")
	must(flags.MarkHidden("task"))

	cluster := pflag.NewFlagSet("slurm", pflag.ContinueOnError)
	cluster.BoolVar(&f.detach, "detach", false, "with --slurm: submit and return")
	cluster.BoolVar(&f.printScript, "print-script", false, "with --slurm: print the batch script, and submit nothing")
	cluster.StringVar(&f.sbatch.Partition, "partition", "", "with --slurm: the partition's `NAME`")
	cluster.StringVar(&f.sbatch.Account, "account", "", "with --slurm: the account's `NAME`")
	cluster.StringVar(&f.sbatch.Time, "time", "", "with --slurm: the time `LIMIT` of each task, such as 30 or 2:00:00")
	cluster.StringVar(&f.sbatch.Memory, "mem", "", "with --slurm: the memory of each task, a `SIZE` such as 4G")
	cluster.Var(&f.cpus, "cpus", "with --slurm: `N` cores for each task (default --threads, or 1)")
	cluster.Var(&f.concurrency, "concurrency", "with --slurm: run at most `N` tasks at once")
	cluster.Var(&f.tasks, "tasks", "with --slurm: pack the runs into at most `N` tasks (default MaxArraySize)")
	cluster.StringArrayVar(&f.sbatch.Extra, "sbatch", nil, "with --slurm: pass `OPTION` on, as in --sbatch=--qos=long; repeatable")
	flags.AddFlagSet(cluster)

	cmd.MarkFlagsMutuallyExclusive("detach", "print-script", "status", "collect", "cancel", "task")
	cmd.MarkFlagsMutuallyExclusive("print-script", "json")
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		cluster.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed && !f.slurm {
				err = fmt.Errorf("--%s needs --slurm", flag.Name)
			}
		})
		return err
	}
}

func (a *app) study(ctx context.Context, argument string, f *studyFlags) error {
	if f.task != "" {
		return study.RunTask(ctx, a.out, f.task, argument)
	}
	s, err := study.Read(argument, a.overrides())
	if err != nil {
		return err
	}
	dir := cmp.Or(a.out, run.Folder(s.Name))
	if f.cancel {
		return study.Cancel(ctx, dir, a.note)
	}
	if !f.status {
		if err := run.CheckFolder(dir); err != nil {
			return err
		}
	}
	plan, err := s.Plan(ctx, dir)
	switch {
	case err != nil:
		return err
	case f.status:
		return a.printStatus(ctx, plan)
	case f.collect:
		summary, err := plan.Collect(ctx)
		return a.deliver(dir, summary, err)
	case f.slurm:
		return a.studyOnSlurm(ctx, plan, dir, f)
	}
	summary, err := plan.Run(ctx, a.note)
	return a.deliver(dir, summary, err)
}

func (a *app) studyOnSlurm(ctx context.Context, plan *study.Plan, dir string, f *studyFlags) error {
	cluster := study.Cluster{Options: f.sbatch, Tasks: int(f.tasks), MaxMemory: int64(a.maxMemory)}
	cluster.CPUs, cluster.Concurrency = int(cmp.Or(f.cpus, a.threads)), int(f.concurrency)
	if f.printScript {
		script, err := plan.Script(ctx, cluster, a.note)
		if err == nil {
			a.bar.clear()
			_, err = io.WriteString(a.stdout, script)
		}
		return err
	}
	if err := plan.Submit(ctx, cluster, a.note); err != nil {
		return err
	}
	if f.detach {
		return a.printStatus(ctx, plan)
	}
	summary, err := plan.Wait(ctx, a.note)
	return a.deliver(dir, summary, err)
}

func (a *app) printStatus(ctx context.Context, plan *study.Plan) error {
	status, err := plan.Status(ctx)
	if err != nil {
		return err
	}
	a.bar.clear()
	if a.json {
		return status.WriteJSON(a.stdout)
	}
	return status.WriteText(a.stdout)
}
