package strictyaml

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/oed/oed/internal/sys/fault"
)

// Limits on a document. Aliases count as what they stand for.
const (
	MaxBytes  = 8 << 20
	MaxDepth  = 32
	MaxValues = 1_000_000
	MaxKeys   = 2_000 // side by side, where each look-up passes over them all
)

var (
	indentation = regexp.MustCompile(`(?m)^[ \t]+`)
	tabbed      = regexp.MustCompile(`(?m)^ *\t`)
	yamlMessage = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
)

// parseIndented parses text that may hold the no-break spaces of a web page, or
// be indented with tabs, which YAML forbids. Tabs are accepted if every usual tab
// width that makes the text valid gives it one meaning.
func parseIndented(file, text string) (*node, error) {
	text = strings.ReplaceAll(text, "\u00a0", " ")
	tab := tabbed.FindStringIndex(text)
	if tab == nil {
		return parse(file, text)
	}
	var root *node
	var failure error
	for _, width := range []int{2, 4, 8} {
		reading, err := parse(file, expandIndentation(text, width))
		switch {
		case err != nil:
			failure = err
		case root == nil:
			root = reading
		case !root.equal(reading):
			return nil, fault.At(file, 1+strings.Count(text[:tab[0]], "\n"),
				"the indentation mixes tabs and spaces, and its meaning depends on the width of a tab; indent with spaces")
		}
	}
	if root == nil {
		return nil, failure
	}
	return root, nil
}

func expandIndentation(text string, tabWidth int) string {
	return indentation.ReplaceAllStringFunc(text, func(indent string) string {
		column := 0
		for _, r := range indent {
			if column++; r == '\t' {
				column += (tabWidth - column%tabWidth) % tabWidth
			}
		}
		return strings.Repeat(" ", column)
	})
}

// parse reads the one YAML document that text holds.
func parse(file, text string) (*node, error) {
	root := &node{}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return root, nil
		} else if err != nil {
			return nil, syntaxError(file, text, err)
		}
		next, err := (&expander{file: file}).expand(document.Content[0], 0)
		switch {
		case err != nil:
			return nil, err
		case next.shape != empty && root.shape != empty:
			return nil, fault.At(file, document.Line, "a second YAML document starts here; a file holds one")
		case next.shape != empty:
			root = next
		}
	}
}

// syntaxAdvice puts the parser's commonest complaints in a user's terms. The
// parser counts lines from 0 for those marked late.
var syntaxAdvice = []struct {
	complaint, advice string
	late              bool
}{
	{"did not find expected ',' or ']'", "a list that opens with [ lacks a comma or its closing ]", true},
	{"did not find expected ',' or '}'", "keys that open with { lack a comma or their closing }", true},
	{"did not find expected key", "the keys from here on are not indented alike, or a bracket is left over", true},
	{"did not find expected '-' indicator", "the list items from here on are not indented alike", true},
	{"did not find expected node content", "a value is missing, or a bracket is not closed", true},
	{"mapping values are not allowed", "a key is indented too far, the line above lacks its colon, or text with a colon needs quotes", false},
	{"could not find expected ':'", "a key lacks its colon, or the space after it", false},
	{"found character that cannot start any token", "a line or a value starts with `, @ or %; remove it, or put the value in quotes", false},
	{"found unexpected end of stream", "a quotation mark is not closed", false},
	{"found unknown escape character", "write a path with backslashes in single quotes, or with forward slashes", false},
	{"did not find expected hexdecimal number", "write a path with backslashes in single quotes, or with forward slashes", false},
	{"exceeded max depth", "values are nested more than " + strconv.Itoa(MaxDepth) + " deep", false},
}

func syntaxError(file, text string, err error) error {
	message, line := err.Error(), 0
	if found := yamlMessage.FindStringSubmatch(message); found != nil {
		line, _ = strconv.Atoi(found[1]) // 0 where the parser gives none
		message = message[len(found[0]):]
	}
	for _, known := range syntaxAdvice {
		if strings.HasPrefix(message, known.complaint) {
			if message = known.advice; known.late || line == 0 {
				line++
			}
			break
		}
	}
	lines := 1 + strings.Count(strings.TrimRight(text, "\n"), "\n")
	return fault.At(file, min(line, lines), "not valid YAML: %s", message)
}

// An expander copies the parser's tree, within the limits.
type expander struct {
	file   string
	values int
}

func (e *expander) expand(from *yaml.Node, depth int) (*node, error) {
	if e.values++; e.values > MaxValues {
		return nil, fault.At(e.file, from.Line, "the file holds more than the limit of %d values, counting what its aliases stand for", MaxValues)
	}
	if depth > MaxDepth {
		return nil, fault.At(e.file, from.Line, "values and aliases are nested more than %d deep", MaxDepth)
	}
	if from.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(from.Tag, "!!") {
		return nil, fault.At(e.file, from.Line, "the tag %.40q means nothing here; put text that starts with ! in quotes", from.Tag)
	}
	n := &node{line: from.Line}
	switch from.Kind {
	case yaml.AliasNode:
		return e.expand(from.Alias, depth+1)
	case yaml.MappingNode:
		n.shape = mapping
		err := e.expandEntries(n, from.Content, depth+1)
		if err == nil && len(n.children) > MaxKeys {
			err = fault.At(e.file, from.Line, "%d keys stand side by side from here on, and the limit is %d", len(n.children), MaxKeys)
		}
		return n, err
	case yaml.SequenceNode:
		n.shape = list
		for _, item := range from.Content {
			child, err := e.expand(item, depth+1)
			if err != nil {
				return nil, err
			}
			n.children = append(n.children, child)
		}
	case yaml.ScalarNode:
		if from.Tag != "!!null" {
			n.shape, n.text = scalar, from.Value
			n.quoted = from.Style&^yaml.TaggedStyle != 0
		}
	}
	return n, nil
}

// expandEntries fills a mapping from keys and values in turn. Its own keys win
// over those that it merges in with "<<".
func (e *expander) expandEntries(n *node, content []*yaml.Node, depth int) error {
	lines := map[string]int{}
	var merged []*node
	for i := 0; i+1 < len(content); i += 2 {
		key := content[i]
		if key.Kind != yaml.ScalarNode {
			return fault.At(e.file, key.Line, "a key must be a plain word")
		}
		if first, repeated := lines[key.Value]; repeated {
			return fault.At(e.file, key.Line, "the key %.60q is given twice, first on line %d", key.Value, first)
		}
		lines[key.Value] = key.Line
		value, err := e.expand(content[i+1], depth)
		if err != nil {
			return err
		}
		value.key, value.line = key.Value, key.Line
		switch {
		case key.Tag != "!!merge":
			n.children = append(n.children, value)
		case value.shape == list:
			merged = value.children
		default:
			merged = []*node{value}
		}
	}
	for _, source := range merged {
		if source.shape != mapping {
			return fault.At(e.file, source.line, "<< merges keys with values, not %s", source.describe())
		}
		for _, value := range source.children {
			if _, given := lines[value.key]; !given {
				lines[value.key] = value.line
				n.children = append(n.children, value)
			}
		}
	}
	return nil
}
