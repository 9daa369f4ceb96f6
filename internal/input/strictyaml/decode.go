package strictyaml

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/oed/oed/internal/input/nearest"
)

// Decode fills the struct that into points at.
func (d *Document) Decode(into any) error { return d.DecodeKey("", into) }

// DecodeKey decodes the value of one key. It leaves into alone if there is none.
func (d *Document) DecodeKey(key string, into any) error {
	if !d.Has(key) {
		return nil
	}
	n, _ := d.find(key)
	target := reflect.ValueOf(into).Elem()
	return decoder{d, target.Type()}.decode(n, key, target, "")
}

type decoder struct {
	*Document
	top reflect.Type
}

func (d decoder) decode(n *node, path string, v reflect.Value, rules reflect.StructTag) error {
	switch t := v.Type(); {
	case t == valueType:
		v.Set(reflect.ValueOf(Value{n}))
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		return d.decode(n, path, v.Elem(), rules)
	case t.Implements(unionType):
		return d.decodeUnion(n, path, v)
	case t.Implements(oneOrMoreType) && n.shape != list:
		v.Set(reflect.MakeSlice(t, 1, 1))
		return d.decode(n, path, v.Index(0), rules)
	case n.shape == scalar && shortKey(t) != "":
		word := *n
		word.key = shortKey(t)
		n.shape, n.text, n.children = mapping, "", []*node{&word}
		return d.decodeStruct(n, path, v)
	case !suits(t, n):
		return d.errorAt(n, path, "expected %s, found %s%s", expectation(t, rules), n.describe(), numberAdvice(t, n))
	case t.Implements(mapType):
		return d.decodeMap(n, path, v)
	case t.Kind() == reflect.Struct:
		return d.decodeStruct(n, path, v)
	case t.Kind() == reflect.Slice:
		return d.decodeList(n, path, v, rules)
	default:
		if err := decodeScalar(n, v, rules); err != nil {
			return d.errorAt(n, path, "%w", err)
		}
	}
	return nil
}

func (d decoder) decodeUnion(n *node, path string, v reflect.Value) error {
	var expected []string
	for _, f := range fieldsOf(v.Type()) {
		// A mistyped number is reported as one, and not passed on as text.
		if suits(f.Type, n) || numberAdvice(f.Type, n) != "" {
			return d.decode(n, path, v.FieldByIndex(f.Index), f.Tag)
		}
		expected = append(expected, expectation(f.Type, f.Tag))
	}
	return d.errorAt(n, path, "expected %s, found %s", strings.Join(expected, " or "), n.describe())
}

func (d decoder) decodeList(n *node, path string, v reflect.Value, rules reflect.StructTag) error {
	v.Set(reflect.MakeSlice(v.Type(), len(n.children), len(n.children)))
	for i, item := range n.children {
		if err := d.decode(item, Index(path, i), v.Index(i), rules); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) decodeMap(n *node, path string, v reflect.Value) error {
	for _, c := range n.children {
		entry := reflect.New(v.Type().Elem()).Elem()
		key, value := entry.FieldByName("Key"), entry.FieldByName("Value")
		if c.shape == empty && c.setBy != "" && value.Type() != valueType {
			continue // removed by an override
		}
		key.SetString(c.key)
		if err := d.decode(c, join(path, c.key), value, ""); err != nil {
			return err
		}
		v.Set(reflect.Append(v, entry))
	}
	return nil
}

func (d decoder) decodeStruct(n *node, path string, v reflect.Value) error {
	fields := fieldsOf(v.Type())
	for _, c := range n.children {
		i := slices.IndexFunc(fields, func(f field) bool { return f.key == c.key })
		if i < 0 {
			return d.errorAt(c, path, "unknown key %.60q; %s", c.key, d.keyAdvice(c, fields))
		}
		if c.shape == empty {
			continue
		}
		if err := d.decode(c, join(path, c.key), v.FieldByIndex(fields[i].Index), fields[i].Tag); err != nil {
			return err
		}
	}
	for _, f := range fields {
		if c := n.child(f.key); f.required() && (c == nil || c.shape == empty) {
			return d.errorAt(n, join(path, f.key), "missing; give %s", expectation(f.Type, f.Tag))
		}
	}
	return nil
}

// keyAdvice says what an unknown key may have been meant as.
func (d decoder) keyAdvice(unknown *node, known []field) string {
	if _, ok := (&node{shape: scalar, text: unknown.key}).digits(); ok && unknown.shape == empty {
		return "write decimals with a point, and several values as a list in [ ]"
	}
	advice := fmt.Sprintf("the nearest known key is %q", nearest.Word(unknown.key, keysOf(known)))
	if strings.Contains(unknown.key, ":") {
		return advice + "; a colon needs a space after it"
	}
	for _, section := range fieldsOf(d.top) {
		if section.Type.Kind() == reflect.Struct && slices.Contains(keysOf(fieldsOf(section.Type)), unknown.key) {
			return fmt.Sprintf("%s, and %q is a key of %s", advice, unknown.key, section.key)
		}
	}
	if d.top.Kind() == reflect.Struct && slices.Contains(keysOf(fieldsOf(d.top)), unknown.key) {
		return fmt.Sprintf("%s, and %q is a key of the top level, without indentation", advice, unknown.key)
	}
	return advice
}

func keysOf(fields []field) []string {
	keys := make([]string, len(fields))
	for i, f := range fields {
		keys[i] = f.key
	}
	return keys
}

var (
	truths     = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}
	notFinite  = regexp.MustCompile(`(?i)^[-+]?\.?(nan|inf|infinity)$`)
	withCommas = regexp.MustCompile(`^[-+]?\d+,\d`)
)

func isNumber(t reflect.Type) bool {
	return t.Kind() == reflect.Float64 || t.Kind() == reflect.Int || t.Kind() == reflect.Uint64
}

// suits reports whether a value has the form that a type takes.
func suits(t reflect.Type, n *node) bool {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return suits(t.Elem(), n)
	case kind == reflect.Struct || t.Implements(mapType):
		return n.shape == mapping
	case kind == reflect.Slice:
		return n.shape == list
	case kind == reflect.Bool:
		_, ok := truths[strings.ToLower(n.text)]
		return ok && n.shape == scalar
	case isNumber(t):
		_, ok := n.digits()
		return ok || notFinite.MatchString(n.text)
	}
	return n.shape == scalar
}

// expectation names the form that a type takes.
func expectation(t reflect.Type, rules reflect.StructTag) string {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return expectation(t.Elem(), rules)
	case t.Implements(mapType):
		return "names, each with its value"
	case kind == reflect.Struct:
		return "keys with values (" + strings.Join(keysOf(fieldsOf(t)), ", ") + ")"
	case kind == reflect.Slice:
		return "a list in [ ]"
	case kind == reflect.Bool:
		return "true or false"
	case kind == reflect.Float64:
		return "a number"
	case isNumber(t):
		return "a whole number"
	case len(wordsOf(t, rules)) > 0:
		return "one of " + strings.Join(wordsOf(t, rules), ", ")
	}
	return "text"
}

// numberAdvice explains why what looks like a number is none.
func numberAdvice(t reflect.Type, n *node) string {
	if isNumber(t) && withCommas.MatchString(n.text) {
		return "; write decimals with a point, and several values as a list in [ ]"
	}
	return ""
}

func decodeScalar(n *node, v reflect.Value, rules reflect.StructTag) error {
	if isNumber(v.Type()) {
		return decodeNumber(n, v, rules)
	}
	if v.Kind() == reflect.Bool {
		v.SetBool(truths[strings.ToLower(n.text)])
		return nil
	}
	if strings.ContainsFunc(n.text, unicode.IsControl) {
		return fmt.Errorf("%s holds a control character; write a path with backslashes in single quotes", n.describe())
	}
	words := wordsOf(v.Type(), rules)
	if len(words) == 0 {
		v.SetString(n.text)
		return nil
	}
	i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, n.text) })
	if i < 0 {
		return fmt.Errorf("expected %s, found %s", expectation(v.Type(), rules), n.describe())
	}
	v.SetString(words[i])
	return nil
}

func decodeNumber(n *node, v reflect.Value, rules reflect.StructTag) error {
	digits, ok := n.digits()
	x, err := strconv.ParseFloat(digits, 64)
	if !ok || err != nil {
		return fmt.Errorf("%s is not a finite number", n.describe())
	}
	if err := checkBounds(x, rules); err != nil {
		return fmt.Errorf("%w, not %s", err, n.text)
	}
	whole, wholeErr := strconv.ParseUint(digits, 10, 64)
	switch {
	case v.CanFloat():
		v.SetFloat(x)
	case v.CanUint() && wholeErr == nil:
		v.SetUint(whole)
	case x != math.Trunc(x):
		return fmt.Errorf("expected a whole number, found %s", n.text)
	case math.Abs(x) > 1<<53:
		return fmt.Errorf("%s is too large", n.describe())
	case v.CanInt():
		v.SetInt(int64(x))
	case x < 0:
		return errors.New("must not be negative")
	default:
		v.SetUint(uint64(x))
	}
	return nil
}

// bound returns the number in a tag, or nil.
func bound(rules reflect.StructTag, tag string) *float64 {
	if x, err := strconv.ParseFloat(rules.Get(tag), 64); err == nil {
		return &x
	}
	return nil
}

func checkBounds(x float64, rules reflect.StructTag) error {
	if b := bound(rules, "above"); b != nil && x <= *b {
		return fmt.Errorf("must be above %s", rules.Get("above"))
	}
	if b := bound(rules, "min"); b != nil && x < *b {
		return fmt.Errorf("must be at least %s", rules.Get("min"))
	}
	if b := bound(rules, "max"); b != nil && x > *b {
		return fmt.Errorf("must be at most %s", rules.Get("max"))
	}
	return nil
}
