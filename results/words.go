package results

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/posterior"
)

func undefined() Number { return Number(math.NaN()) }

// brief writes n to four digits.
func (n Number) brief() string {
	switch v := float64(n); {
	case math.IsNaN(v):
		return "-"
	case math.IsInf(v, 0):
		return "infinite"
	case v == 0:
		return "0"
	case math.Abs(v) >= 1000 && math.Abs(v) < 1e6:
		return fmt.Sprintf("%.0f", v)
	case math.Abs(v) < 1e-3 || math.Abs(v) >= 1e6:
		return fmt.Sprintf("%.3e", v)
	default:
		return strings.TrimSuffix(fmt.Sprintf("%#.4g", v), ".")
	}
}

// rough writes n to two digits, which is all that an error has.
func (n Number) rough() string {
	if !n.finite() || n == 0 {
		return n.brief()
	}
	return fmt.Sprintf("%.2g", float64(n))
}

// root turns a variance into a standard deviation.
func (n Number) root() Number { return Number(math.Sqrt(max(float64(n), 0))) }

// as writes a value of c. D is a logarithm, whose decimals count whatever its size.
func (n Number) as(c posterior.Criterion) string {
	if criteria.Of(c).Logarithmic && n.finite() {
		return fmt.Sprintf("%.2f", float64(n))
	}
	return n.brief()
}

// percent writes a fraction with the digits that tell it from 0 and from 1.
func (n Number) percent() string {
	switch v := 100 * float64(n); {
	case !n.finite():
		return n.brief()
	case math.Abs(v) < 1e-7: // rounding
		return "0%"
	case math.Abs(v) < 0.01:
		return fmt.Sprintf("%.*f%%", int(math.Ceil(-math.Log10(math.Abs(v)))), v)
	case math.Abs(v) < 0.995:
		return fmt.Sprintf("%.2f%%", v)
	case v > 99.9 && v < 100-1e-9:
		return "99.9%"
	case math.Abs(v) < 9.95 || v > 99 && v < 100-1e-9:
		return fmt.Sprintf("%.1f%%", v)
	default:
		return fmt.Sprintf("%.0f%%", v)
	}
}

// change writes how far value lies from a reference: a percentage, or for D a difference.
func change(c posterior.Criterion, value, reference Number) string {
	difference := Number(math.Abs(float64(value - reference)))
	if criteria.Of(c).Logarithmic || reference <= 0 {
		return difference.as(c)
	}
	return (difference / reference).percent()
}

// relation says how a finite value compares with a finite reference, as in "12% below".
func relation(c posterior.Criterion, value, reference Number) string {
	amount := change(c, value, reference)
	switch {
	case strings.Trim(amount, "0.%") == "":
		return "the same as"
	case value < reference:
		return amount + " below"
	}
	return amount + " above"
}

// meaning says in words what a criterion measures.
func meaning(c posterior.Criterion) string { return criteria.Of(c).Meaning }

// named gives a criterion with its meaning.
func named(c posterior.Criterion) string { return fmt.Sprintf("%s (%s)", meaning(c), c) }

// axisLabel names a criterion on a chart.
func axisLabel(c posterior.Criterion) string {
	return fmt.Sprintf("%s, %s", c, strings.TrimPrefix(meaning(c), "the "))
}

// modelOf returns the model of a name. A Go program's own physics gets plain words.
func modelOf(name string) model.Model {
	m, _ := model.Find(name)
	return m
}

// noun is what people in the model's field call an item.
func noun(name string, k design.Kind) string { return modelOf(name).Noun(k) }

// count writes a number of things, as in "1 ray" and "3,200 rays".
func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return grouped(strconv.Itoa(n)) + " " + thing
}

// money writes a cost.
func money(v float64) string {
	if v != 0 && v < 1 {
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	whole, cents, _ := strings.Cut(fmt.Sprintf("%.2f", v), ".")
	return strings.TrimSuffix(grouped(whole)+"."+cents, ".00")
}

// grouped puts commas between the thousands of a run of digits.
func grouped(digits string) string {
	if len(digits) <= 3 {
		return digits
	}
	return grouped(digits[:len(digits)-3]) + "," + digits[len(digits)-3:]
}

// list joins words as in "a, b and c".
func list(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

func join[T any](items []T, separator string, text func(T) string) string {
	return strings.Join(convert(items, text), separator)
}

func convert[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// when gives text only under a condition. A table drops a column that is all empty.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// kindNoun is noun for a kind as JSON names it.
func kindNoun(model, kind string) string {
	for _, k := range allKinds {
		if k.String() == kind {
			return noun(model, k)
		}
	}
	return kind
}
