package sequence

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gains"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Problem is a pool of readings.
type Problem struct {
	Electrodes, Channels int
	Readings             []quadrupole.Reading
	AsListed             bool  // no reading may be taken as its reciprocal
	Base                 []int // those that are taken already
	Pairs                []int // of electrodes, ascending by quadrupole.Pair: at least those that the readings use
	Cases                []Case
}

// A Case is one way that things may be. The criterion is the weighted sum over the cases.
type Case struct {
	Prior    prior.Prior
	Goal     posterior.Goal
	Poles    prior.Operator // the Jacobian of Pairs
	NoiseStd []float64      // of each reading
	Weight   float64
}

// A Space is a problem with what all its searches share. It is safe for concurrent use.
type Space struct {
	Problem
	pool   gains.Pool // without aims
	basis  []int32    // for each pair of electrodes, its place among Pairs, or −1
	barred []bool     // for each reading: the base has it, or its like

	// rows holds 1 + the reading, or 0, for each two dipoles: of current, then of potential.
	rows    []int32
	dipoles int
}

// Bytes returns about how much memory the searches of a problem take.
func Bytes(electrodes, pairs, cells, readings, cases int) float64 {
	index := 4 * math.Pow(float64(quadrupole.Pairs(electrodes+1)), 2)
	return index + 50*float64(readings) + float64(cases)*(gains.Bytes(pairs, cells)+8*float64(readings))
}

func (p Problem) bytes() float64 {
	return Bytes(p.Electrodes, len(p.Pairs), p.Cases[0].Prior.Covariance.Len(), len(p.Readings), len(p.Cases))
}

// NewSpace computes the covariances of the pairs of electrodes.
func NewSpace(ctx context.Context, p Problem) (*Space, error) {
	if err := memory.Check("electrodes", fmt.Sprintf("searching the readings of %d electrodes", p.Electrodes), p.bytes()); err != nil {
		return nil, err
	}
	s := &Space{Problem: p, pool: gains.Pool{Terms: make([]gains.Terms, len(p.Readings))}}
	s.basis = slices.Repeat([]int32{-1}, quadrupole.Pairs(p.Electrodes))
	for i, pair := range p.Pairs {
		s.basis[pair] = int32(i)
	}
	for row, r := range p.Readings {
		s.pool.Terms[row] = s.termsOf(r)
	}
	s.index()
	for _, c := range p.Cases {
		basis, err := gains.NewBasis(ctx, c.Prior, c.Poles)
		if err != nil {
			return nil, err
		}
		s.pool.Cases = append(s.pool.Cases, gains.NewCase(basis, c.NoiseStd, c.Weight))
	}
	return s, nil
}

// termsOf returns a reading's rows of the basis.
func (s *Space) termsOf(r quadrupole.Reading) (terms gains.Terms) {
	for t, pair := range r.Terms() {
		if terms[t] = -1; pair >= 0 {
			terms[t] = s.basis[pair]
		}
	}
	return terms
}

// dipole numbers the pairs of two different electrodes, of which one may be remote.
func dipole(i, j int) int { return quadrupole.Pair(i+1, j+1) }

// index fills in rows and barred. A reading may be taken as its reciprocal, unless
// that is forbidden or would give the remote electrode another use.
func (s *Space) index() {
	s.dipoles = quadrupole.Pairs(s.Electrodes + 1)
	s.rows, s.barred = make([]int32, s.dipoles*s.dipoles), make([]bool, len(s.Readings))
	for _, row := range s.Base {
		s.barred[row] = true
	}
	for row, r := range slices.Backward(s.Readings) {
		e := r.Electrodes()
		current, potential := dipole(e[0], e[1]), dipole(e[2], e[3])
		if s.barred[row] {
			continue
		}
		s.rows[current*s.dipoles+potential] = int32(row + 1)
		if !s.AsListed && !slices.Contains(e[:], quadrupole.Remote) {
			s.rows[potential*s.dipoles+current] = int32(row + 1)
		}
	}
	for _, row := range s.Base {
		e := s.Readings[row].Electrodes()
		if same := max(s.find(e[0], e[1], e[2], e[3]), s.find(e[2], e[3], e[0], e[1])); same >= 0 {
			s.barred[same] = true
		}
	}
}

// find returns the candidate of four electrodes, or −1.
func (s *Space) find(a, b, m, n int) int {
	if a == b || m == n || min(a, b, m, n) < 0 || max(a, b, m, n) > s.Electrodes {
		return -1
	}
	return int(s.rows[dipole(a, b)*s.dipoles+dipole(m, n)]) - 1
}

// injectionOf lists the readings of a path, with the lower current electrode as A.
func (s *Space) injectionOf(c current) (in Injection) {
	a, b := c.b, c.a
	if a == quadrupole.Remote {
		a, b = b, a
	}
	if first, last := c.path[0], c.path[len(c.path)-1]; first == quadrupole.Remote || first > last && last != quadrupole.Remote {
		slices.Reverse(c.path)
	}
	for i, n := range c.path[1:] {
		in.Readings = append(in.Readings, quadrupole.Of(a, b, c.path[i], n))
		in.Rows = append(in.Rows, s.find(a, b, c.path[i], n))
	}
	return in
}

func (s *Space) single(row int) Injection {
	return Injection{[]quadrupole.Reading{s.Readings[row]}, []int{row}}
}

// RowsOf lists the rows of some injections, in their order.
func RowsOf(injections []Injection) (rows []int) {
	for _, in := range injections {
		rows = append(rows, in.Rows...)
	}
	return rows
}

// Score returns the criteria of some readings under case k, and if it is to look everywhere
// the variances. The readings may repeat.
func (s *Space) Score(ctx context.Context, k int, rows []int, everywhere bool) (posterior.Score, error) {
	return s.pool.Score(ctx, s.pool.Cases[k], s.Cases[k].Goal, rows, everywhere)
}
