package progress

import (
	"fmt"
	"slices"
	"testing"
)

func TestOnlyTheOutermostStageIsReported(t *testing.T) {
	var got []string
	ctx := With(t.Context(), func(stage string, done, total int) { got = append(got, fmt.Sprint(stage, done, total)) })
	inner, step := Start(ctx, "outer", 2)
	_, hidden := Start(inner, "inner", 5)
	hidden()
	step()
	if want := []string{"outer0 2", "outer1 2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
