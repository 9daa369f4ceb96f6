package main

import (
	"os"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/oed/oed/internal/sys/progress"
)

// mainSignalled is "oed-signalled SIGNALS STAGE ARGS…": oed, but for sending itself
// the signals, such as INT,TERM, once a step of the named stage is done. The work
// waits for them, so that no test hangs on timing. After INT,NONE it never goes on,
// like one long factorization.
func mainSignalled() {
	signals, at, args := strings.Split(os.Args[1], ","), os.Args[2], os.Args[3:]
	ctx := interruptible()
	var once sync.Once
	send := func() {
		raise(signals[0])
		<-ctx.Done()
		for len(signals) > 1 { // work that does not stop, and a user who insists
			time.Sleep(echo)
			if signals[1] != "NONE" {
				raise(signals[1])
			}
		}
	}
	os.Exit(execute(progress.With(ctx, func(stage string, done, _ int) {
		if done > 0 && strings.Contains(strings.ToLower(stage), at) {
			once.Do(send)
		}
	}), args, os.Stdout, os.Stderr))
}

func raise(name string) {
	self, err := os.FindProcess(os.Getpid())
	must(err)
	must(self.Signal(map[string]os.Signal{"INT": os.Interrupt, "TERM": syscall.SIGTERM}[name]))
}
