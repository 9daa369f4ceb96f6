package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/progress"
)

// An app holds the streams and the flags that commands share.
type app struct {
	stdout, stderr io.Writer

	json      bool
	out       string
	set       []string
	seed      seedFlag
	threads   countFlag
	maxMemory sizeFlag
	quiet     bool

	// started tells an error of the command from one in its command line.
	started bool
	bar     *bar // nil where no progress is shown

	// patience ends when an interrupted command has had its time.
	patience context.Context
	// settled is set by whichever comes first: saving a result, or giving up on one.
	settled atomic.Bool
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "oed",
		Short: "Choose where to measure: Bayesian optimal experimental design",
		Long: `oed chooses the sources, receivers, wells or samples that leave the least
uncertainty about a field. You describe the site in a YAML file, the scenario.

Exit status: 0 done, 2 bad input or usage, 130 interrupted, 1 anything else.`,
		Example: `  oed init                    # write crosswell.yaml, a scenario to edit
  oed check crosswell.yaml    # see what it says and what it will take
  oed design crosswell.yaml   # choose the best layout`,
		Version:       versionLine(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("{{.Version}}\n")

	flags := root.PersistentFlags()
	flags.Var(&a.threads, "threads", "use `N` cores (default all); results do not depend on it")
	flags.Var(&a.maxMemory, "max-memory", "stay within `SIZE`, such as 4GB or 512MiB (default the machine's memory)")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no progress, notes or warnings")

	cobra.EnableCommandSorting = false
	addGroup(root, "Set up", a.initCommand(), a.checkCommand())
	addGroup(root, "Plan a survey", a.designCommand(), a.compareCommand(), a.rankCommand(), a.studyCommand())
	addGroup(root, "Work with data", a.simulateCommand(), a.invertCommand(), a.fitCommand())
	root.AddCommand(a.schemaCommand(), a.versionCommand())
	addCompletion(root)
	refuseUnknownTopics(root)
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// refuseUnknownTopics makes help on a command that does not exist a usage error.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	help, _, err := root.Find([]string{"help"})
	must(err)
	help.Example = "  oed help design"
	help.Args = func(_ *cobra.Command, args []string) error {
		_, _, err := root.Find(args)
		return err
	}
}

// action makes a command's body run within the limits of the shared flags, under
// a context that shows progress.
func (a *app) action(body func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		a.started = true
		limitResources(int(a.threads), int64(a.maxMemory))
		ctx, stop := context.WithCancelCause(cmd.Context())
		defer stop(nil)
		go memory.Watch(ctx, stop)
		work := ctx
		if !a.quiet && isTerminal(a.stderr) {
			a.bar = &bar{terminal: a.stderr}
			defer a.bar.clear()
			work = progress.With(ctx, func(stage string, done, total int) {
				if ctx.Err() == nil {
					a.bar.report(stage, done, total)
				}
			})
		}
		err := a.await(work, func(ctx context.Context) error { return body(ctx, args) })
		if errors.Is(err, context.Canceled) {
			return cmp.Or(context.Cause(ctx), err) // a signal, or the lack of memory
		}
		return err
	}
}

// await runs work, and gives up on it if that has nothing to save a while after ctx ends.
func (a *app) await(ctx context.Context, work func(context.Context) error) error {
	ctx, promise := halt.Keeper[halt.Promise](ctx)
	var release context.CancelFunc
	a.patience, release = halt.After(ctx, halt.ForPictures)
	defer release()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-a.patience.Done():
		if promise.Load() != nil || a.settled.Swap(true) {
			return <-done // files that are being written are finished
		}
		return ctx.Err()
	}
}
