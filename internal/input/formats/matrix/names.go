package matrix

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// FindRows returns the row of each name, whatever its letter case. The file may
// have other rows too. If it has no names, it must have just these rows, in this
// order. In messages, what says where the names come from.
func (m *Matrix) FindRows(names []string, what string) ([]int, error) {
	return m.find("row", m.Rows, m.RowNames, names, what)
}

// HasRow returns a test of whether FindRows would find a name among the given.
func (m *Matrix) HasRow(among []string) func(name string) bool {
	if m.RowNames == nil || isMadeUp(m.RowNames, among) {
		return func(string) bool { return true }
	}
	at := positions(m.RowNames, strings.ToLower)
	return func(name string) bool {
		_, found := at[strings.ToLower(name)]
		return found
	}
}

// FindCols is FindRows for columns.
func (m *Matrix) FindCols(names []string, what string) ([]int, error) {
	return m.find("column", m.Cols, m.ColNames, names, what)
}

func (m *Matrix) find(kind string, count int, have, want []string, what string) ([]int, error) {
	if have == nil || isMadeUp(have, want) {
		if count != len(want) {
			return nil, fault.At(m.Path, 0, "the matrix is %d × %d and its %ss have no names, so it needs a %[3]s for each of the %d entries of %s",
				m.Rows, m.Cols, kind, len(want), what)
		}
		return every(count), nil
	}
	exact, folded := positions(have, strings.Clone), positions(have, strings.ToLower)
	found := make([]int, len(want))
	var missing []string
	for k, name := range want {
		at, ok := exact[name]
		if !ok {
			at, ok = folded[strings.ToLower(name)]
		}
		if !ok {
			missing = append(missing, name)
		} else if at == repeated {
			return nil, fault.At(m.Path, 0, "more than one %s is named %s", kind, text.Quote(name))
		}
		found[k] = at
	}
	if missing != nil {
		return nil, fault.At(m.Path, 0, "no %s matches %d of the %d names in %s: %s%s",
			kind, len(missing), len(want), what, text.List(missing), unmatched(kind, have, want))
	}
	return found, nil
}

// repeated is the position of a name that occurs more than once.
const repeated = -1

func positions(names []string, key func(string) string) map[string]int {
	at := make(map[string]int, len(names))
	for i, name := range names {
		name = key(name)
		if _, seen := at[name]; seen {
			i = repeated
		}
		at[name] = i
	}
	return at
}

// unmatched lists the file's names that nothing asked for, as the end of a message.
func unmatched(kind string, have, want []string) string {
	wanted := positions(want, strings.ToLower)
	spare := slices.DeleteFunc(slices.Clone(have), func(name string) bool {
		_, ok := wanted[strings.ToLower(name)]
		return ok
	})
	if len(spare) == 0 {
		return ""
	}
	return fmt.Sprintf("; the %ss left over are %s", kind, text.List(spare))
}

// isMadeUp reports whether a file's names only count, as those that pandas and R
// make up do (0, 1, 2… or V1, V2…), and are not the ones that are wanted.
func isMadeUp(have, want []string) bool {
	counts := func(prefix string, first int) bool {
		for k, name := range have {
			if name != prefix+strconv.Itoa(first+k) {
				return false
			}
		}
		return true
	}
	if !counts("", 0) && !counts("", 1) && !counts("V", 1) {
		return false
	}
	at := positions(have, strings.ToLower)
	return slices.ContainsFunc(want, func(name string) bool {
		_, ok := at[strings.ToLower(name)]
		return !ok
	})
}
