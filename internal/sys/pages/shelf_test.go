package pages

import "testing"

func TestShelfHandsEachValueOutOnce(t *testing.T) {
	var s Shelf[int]
	first := s.Get()
	s.Put(first)
	if again, fresh := s.Get(), s.Get(); again != first || fresh == first {
		t.Errorf("put %p, and got %p and %p", first, again, fresh)
	}
}
