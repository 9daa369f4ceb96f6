package main

import (
	"os"
	"testing"
	"testing/synctest"
	"time"
)

func TestAnEchoedSignalDoesNotQuit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signals, quit := make(chan os.Signal, 1), make(chan bool, 1)
		go func() {
			awaitAnother(signals)
			quit <- true
		}()
		for quits, pause := range []time.Duration{time.Millisecond, time.Second} {
			time.Sleep(pause)
			signals <- os.Interrupt
			if synctest.Wait(); len(quit) != quits {
				t.Errorf("a signal after %v: quit %d times, want %d", pause, len(quit), quits)
			}
		}
	})
}
