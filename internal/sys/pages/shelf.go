package pages

import (
	"slices"
	"sync"
)

// A Shelf keeps work space between uses, for as long as it lives itself. A
// sync.Pool would give large buffers up to the collector, and their pages would
// have to be faulted in again. The zero Shelf is empty, and safe for concurrent use.
type Shelf[T any] struct {
	mu    sync.Mutex
	spare []*T
}

// Get takes the value put back last, or else returns a zero one.
func (s *Shelf[T]) Get() *T {
	s.mu.Lock()
	defer s.mu.Unlock()
	last := len(s.spare) - 1
	if last < 0 {
		return new(T)
	}
	v := s.spare[last]
	s.spare = s.spare[:last]
	return v
}

// GetFitting takes the value of least capacity that has enough, or else the largest.
func (s *Shelf[T]) GetFitting(enough int, capacity func(*T) int) *T {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.spare) == 0 {
		return new(T)
	}
	slices.SortFunc(s.spare, func(a, b *T) int { return capacity(a) - capacity(b) })
	at := 0
	for at+1 < len(s.spare) && capacity(s.spare[at]) < enough {
		at++
	}
	v := s.spare[at]
	s.spare = slices.Delete(s.spare, at, at+1)
	return v
}

// Put keeps v for a later Get.
func (s *Shelf[T]) Put(v *T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.spare = append(s.spare, v)
}
