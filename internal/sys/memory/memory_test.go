package memory

import (
	"runtime/debug"
	"testing"

	"github.com/oed/oed/internal/sys/fault"
)

func TestCheckHoldsToTheRuntimeLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2e9))
	if err := Check("domain.cells", "the grid", 2e9); err != nil {
		t.Error(err)
	}
	const want = "domain.cells: the grid needs about 1.23 TB of memory, and the limit is 2 GB"
	if err := Check("domain.cells", "the grid", 1.234e12); !fault.Is(err) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}
