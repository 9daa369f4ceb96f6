package memory

import (
	"bytes"
	"context"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

func setFor(t *testing.T, size int64) {
	before := debug.SetMemoryLimit(-1)
	t.Cleanup(func() { budget.total = 0; debug.SetMemoryLimit(before) })
	Set(size)
}

func TestWhatIsHeldComesOffTheLimit(t *testing.T) {
	setFor(t, 400e6)
	if err := Check("", "work", 200e6); err != nil {
		t.Error(err)
	}
	held := make([]byte, 250e6)
	defer runtime.KeepAlive(held)
	if err := Settle("", "the problem", 20e6); err != nil || Limit() > 125e6 || Limit() < 50e6 || Total() != 400e6 {
		t.Errorf("%v of %v are left: %v", Limit(), Total(), err)
	}
	testfile.WantFault(t, Check("", "work", 200e6), "200 MB", "the limit is 400 MB", "left")
	testfile.WantFault(t, Settle("", "the problem", 130e6), "the problem needs", "the limit is 400 MB")

	Begin(true)
	if err := Settle("", "the problem", 130e6); err != nil || Limit() < 350e6 {
		t.Errorf("a run that shares the memory has %v: %v", Limit(), err)
	}
}

func TestARunThatOutgrowsTheLimitIsStopped(t *testing.T) {
	setFor(t, 100e6)
	runtime.GC()
	ended, end := context.WithCancel(t.Context())
	end()
	Watch(ended, func(err error) { t.Errorf("a small heap gave %v", err) })

	held := bytes.Repeat([]byte{1}, 120e6)
	defer runtime.KeepAlive(held)
	runtime.GC()
	var cause error
	Watch(ended, func(err error) { cause = err })
	testfile.WantFault(t, cause, "limit of 100 MB")
}
