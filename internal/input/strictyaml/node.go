package strictyaml

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type shape int

const (
	empty shape = iota
	scalar
	list
	mapping
)

// A node is a YAML value with its aliases expanded, so that it has one parent.
type node struct {
	shape    shape
	key      string // within a mapping
	text     string // of a scalar
	quoted   bool
	children []*node
	line     int    // of its key, if it has one
	setBy    string // the override that it came from, if not from the file
}

func (n *node) child(key string) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.key == key }); i >= 0 {
		return n.children[i]
	}
	return nil
}

func (n *node) equal(other *node) bool {
	return n.shape == other.shape && n.key == other.key && n.text == other.text &&
		slices.EqualFunc(n.children, other.children, (*node).equal)
}

// describe names the value for a message.
func (n *node) describe() string {
	switch n.shape {
	case scalar:
		return fmt.Sprintf("%.60q", n.text)
	case list:
		return "a list"
	case mapping:
		return "keys with values"
	}
	return "nothing"
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// digits returns the text of a decimal number, without its separators. It may be
// in quotes, as 5e-3 is once it has passed through PyYAML.
func (n *node) digits() (string, bool) {
	return strings.ReplaceAll(n.text, "_", ""), n.shape == scalar && decimal.MatchString(n.text)
}

// json gives the value as JSON, which is YAML too.
func (n *node) json() string {
	parts := make([]string, len(n.children))
	for i, c := range n.children {
		if parts[i] = c.json(); n.shape == mapping {
			parts[i] = quote(c.key) + ":" + parts[i]
		}
	}
	switch n.shape {
	case list:
		return "[" + strings.Join(parts, ",") + "]"
	case mapping:
		return "{" + strings.Join(parts, ",") + "}"
	case scalar:
		return n.scalarJSON()
	}
	return "null"
}

func (n *node) scalarJSON() string {
	if digits, ok := n.digits(); ok && !n.quoted {
		if v, err := strconv.ParseFloat(digits, 64); err == nil {
			if json.Valid([]byte(digits)) {
				return digits
			}
			return strconv.FormatFloat(v, 'g', -1, 64)
		}
	}
	if word := strings.ToLower(n.text); !n.quoted && (word == "true" || word == "false") {
		return word
	}
	return quote(n.text)
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always marshals
	return string(quoted)
}
