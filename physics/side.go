package physics

import (
	"fmt"
	"slices"
	"strings"
)

// A Side is one side of a grid.
type Side int

// The sides, at the least and the greatest coordinate along each axis.
const (
	XMin Side = iota
	XMax
	YMin
	YMax
	ZMin
	ZMax
)

var sideNames = [...]string{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}

// String returns the name that a scenario uses, such as "zmin".
func (s Side) String() string {
	if s < XMin || s > ZMax {
		return fmt.Sprintf("Side(%d)", int(s))
	}
	return sideNames[s]
}

// MarshalText returns the side's name.
func (s Side) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a side's name, in any letter case.
func (s *Side) UnmarshalText(text []byte) error {
	i := slices.Index(sideNames[:], strings.ToLower(string(text)))
	if i < 0 {
		return fmt.Errorf("%q is not a side; the sides are %s", text, strings.Join(sideNames[:], ", "))
	}
	*s = Side(i)
	return nil
}

func (s Side) axis() int { return int(s) / 2 }

// step returns the direction out of this side along its axis: -1 or +1.
func (s Side) step() int { return int(s)%2*2 - 1 }
