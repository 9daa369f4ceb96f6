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

// known returns the value if it has been built, and else the zero value.
func (l *lazy[T]) known() T {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.value
}

// A lazyMap holds a lazy value for each key.
type lazyMap[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]*lazy[V]
}

func (m *lazyMap[K, V]) get(key K, build func() (V, error)) (V, error) {
	m.mu.Lock()
	if m.values == nil {
		m.values = map[K]*lazy[V]{}
	}
	if m.values[key] == nil {
		m.values[key] = new(lazy[V])
	}
	value := m.values[key]
	m.mu.Unlock()
	return value.get(build)
}
