package cholesky

import (
	"slices"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
)

// A store hands out the memory of one factorization. Touching fresh memory costs
// more than the arithmetic on it, so fronts take turns with theirs.
type store struct {
	mu     sync.Mutex
	unused []float64   // what is left for the factor's columns
	spare  [][]float64 // for fronts, by ascending capacity
}

// keep returns a lasting copy of m.
func (s *store) keep(m dense.Matrix) dense.Matrix {
	s.mu.Lock()
	kept := dense.Shape(m.Rows, m.Cols, s.unused)
	s.unused = s.unused[len(kept.Data):]
	s.mu.Unlock()
	kept.CopyFrom(m)
	return kept
}

// borrow returns an n × n matrix of zeros.
func (s *store) borrow(n int) dense.Matrix {
	data := s.takeSpare(n * n)
	if data == nil {
		data = pages.Make[float64](n*n + n*n/8) // the fronts of one level differ a little
	}
	clear(data[:n*n])
	return dense.Shape(n, n, data)
}

// takeSpare returns the smallest spare array that is large enough, or nil.
func (s *store) takeSpare(size int) []float64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := s.rank(size)
	if i == len(s.spare) {
		return nil
	}
	data := s.spare[i]
	s.spare = slices.Delete(s.spare, i, i+1)
	return data
}

func (s *store) release(front dense.Matrix) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.spare = slices.Insert(s.spare, s.rank(cap(front.Data)), front.Data)
}

// rank returns the number of spare arrays that are smaller than size.
func (s *store) rank(size int) int {
	i, _ := slices.BinarySearchFunc(s.spare, size, func(data []float64, size int) int { return cap(data) - size })
	return i
}
