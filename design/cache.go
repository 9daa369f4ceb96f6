package design

import (
	"context"
	"sync"
)

// A cache computes each value once, for any number of goroutines. It keeps no
// failure: if the computing caller is cancelled, one that waits takes over.
type cache[K comparable, V any] struct {
	mu    sync.Mutex
	slots map[K]*slot[V]
}

type slot[V any] struct {
	turn  chan struct{} // holds a token while a caller is at the slot
	ready bool
	value V
}

func (c *cache[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (value V, err error) {
	s := c.slot(key)
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if !s.ready {
		s.value, err = compute()
		s.ready = err == nil
	}
	return s.value, err
}

func (c *cache[K, V]) slot(key K) *slot[V] {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.slots == nil {
		c.slots = map[K]*slot[V]{}
	}
	if c.slots[key] == nil {
		c.slots[key] = &slot[V]{turn: make(chan struct{}, 1)}
	}
	return c.slots[key]
}
