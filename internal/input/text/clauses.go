package text

import (
	"fmt"
	"strings"
)

// Clauses collects the parts of a description.
type Clauses []string

// AddIf adds a part where it applies.
func (c *Clauses) AddIf(applies bool, format string, args ...any) {
	if applies {
		*c = append(*c, fmt.Sprintf(format, args...))
	}
}

// String joins the parts with semicolons.
func (c Clauses) String() string { return strings.Join(c, "; ") }

// Counted writes "1 region" or "2 regions".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
