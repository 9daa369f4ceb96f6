package main

import (
	"os"
	"strings"
	"sync"
	"syscall"

	"github.com/oed/oed/internal/progress"
)

// mainSignalled is "oed-signalled SIGNALS STAGE ARGS…": oed, but for sending itself
// the signals, such as INT,TERM, once a step of the named stage is done. The work
// waits for them, so that no test hangs on timing.
func mainSignalled() {
	signals, at, args := strings.Split(os.Args[1], ","), os.Args[2], os.Args[3:]
	ctx := interruptible()
	var once sync.Once
	send := func() {
		for _, name := range signals {
			self, err := os.FindProcess(os.Getpid())
			must(err)
			must(self.Signal(map[string]os.Signal{"INT": os.Interrupt, "TERM": syscall.SIGTERM}[name]))
			<-ctx.Done()
		}
		if len(signals) > 1 {
			select {} // work that does not stop
		}
	}
	os.Exit(execute(progress.With(ctx, func(stage string, done, _ int) {
		if done > 0 && strings.Contains(strings.ToLower(stage), at) {
			once.Do(send)
		}
	}), args, os.Stdout, os.Stderr))
}
