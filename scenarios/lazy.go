package scenarios

import "sync"

// lazy holds a value that is built on first use. Unlike sync.OnceValues it
// forgets a failure, which may have been a cancelled context.
type lazy[T any] struct {
	mu    sync.Mutex
	value T
	done  bool
}

func (l *lazy[T]) get(build func() (T, error)) (T, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.done {
		return l.value, nil
	}
	value, err := build()
	if err == nil {
		l.value, l.done = value, true
	}
	return value, err
}
