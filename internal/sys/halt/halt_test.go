package halt

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkIsAwaitedForItsGraceAndNoLonger(t *testing.T) {
	for lasts, want := range map[time.Duration]error{time.Minute + ForWork/2: nil, time.Hour: context.Canceled} {
		synctest.Test(t, func(t *testing.T) {
			ctx, interrupt := context.WithCancel(t.Context())
			time.AfterFunc(time.Minute, interrupt)
			ctx, latest := Keeper[string](ctx)
			late, release := After(ctx, ForWork)
			defer release()
			start := time.Now()
			_, err := Run(late, func() (int, error) {
				Keep(ctx, "so far")
				Keep(ctx, 7) // nobody keeps these
				time.Sleep(lasts)
				return 1, nil
			})
			if took := time.Since(start); !errors.Is(err, want) || took != min(lasts, time.Minute+ForWork) || *latest.Load() != "so far" {
				t.Errorf("work of %v gave %v after %v", lasts, err, took)
			}
			time.Sleep(lasts)
		})
	}
}
