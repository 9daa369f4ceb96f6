package text

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// fortran matches the exponents that Fortran writes: 1.5D+03, and 1.5-103 where
// the exponent's third digit has taken the letter's place.
var fortran = regexp.MustCompile(`^([-+]?[0-9]*\.?[0-9]*)(?:[dD]([-+]?[0-9]+))$|^([-+]?[0-9]*\.[0-9]+)([-+][0-9]{3})$`)

// Number reads a finite decimal number. Its error lacks the file and the line.
func Number(field string) (float64, error) {
	value, err := strconv.ParseFloat(field, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		respelt := strings.ReplaceAll(field, "\u2212", "-") // the typeset minus
		if part := fortran.FindStringSubmatch(respelt); part != nil {
			respelt = part[1] + part[3] + "e" + part[2] + part[4]
		}
		value, err = strconv.ParseFloat(respelt, 64)
	}
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large a number", Quote(field))
	case err != nil || hasGoSyntax(field):
		return 0, fmt.Errorf("%s is not a number", Quote(field))
	case math.IsNaN(value) || math.IsInf(value, 0):
		return 0, fmt.Errorf("%s is not a finite number", Quote(field))
	}
	return value, nil
}

// hasGoSyntax reports the forms that strconv takes and data files do not mean,
// such as 1_2 and 0x1p4.
func hasGoSyntax(field string) bool {
	for i := range len(field) {
		if c := field[i]; c == '_' || c == 'x' || c == 'X' {
			return true
		}
	}
	return false
}

// Quote shows a user's text in a message: quoted, and cut if it is long.
func Quote(s string) string {
	const longest = 60
	if utf8.RuneCountInString(s) > longest {
		return fmt.Sprintf("%.*q…", longest, s)
	}
	return strconv.Quote(s)
}

// List shows the first few of some names in a message.
func List(names []string) string {
	const most = 8
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, Quote(name))
	}
	list := strings.Join(shown, ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return list
}
