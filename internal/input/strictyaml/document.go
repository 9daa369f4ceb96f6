package strictyaml

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// A Document is a parsed file that knows where each of its values came from.
type Document struct {
	file string
	root *node
}

// Parse parses the text of a file, which must hold keys with values.
func Parse(file, text string) (*Document, error) {
	if len(text) > MaxBytes {
		return nil, fault.At(file, 0, "the file is larger than the limit of %d MiB for YAML", MaxBytes>>20)
	}
	root, err := parseIndented(file, text)
	switch {
	case err != nil:
		return nil, err
	case root.shape == empty:
		return nil, fault.At(file, 0, "the file is empty")
	case root.shape != mapping:
		return nil, fault.At(file, root.line, "expected lines of the form \"key: value\", found %s", root.describe())
	}
	return &Document{file, root}, nil
}

// Index returns the key path of a list's item.
func Index(key string, i int) string { return key + "[" + strconv.Itoa(i) + "]" }

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

// cutStep splits the first key or index off a path.
func cutStep(path string) (step, rest string) {
	if inner, ok := strings.CutPrefix(path, "["); ok {
		step, rest, _ = strings.Cut(inner, "]")
		return step, strings.TrimPrefix(rest, ".")
	}
	if end := strings.IndexAny(path, ".["); end >= 0 {
		return path[:end], strings.TrimPrefix(path[end:], ".")
	}
	return path, ""
}

// descend follows the first step of a path, or returns nil. Keys may hold dots:
// the longest that fits is taken. A lone value is item 0 of itself, as it is
// for [OneOrMore].
func (n *node) descend(path string) (child *node, rest string) {
	if n.shape == mapping {
		for _, c := range n.children {
			after, ok := strings.CutPrefix(path, c.key)
			if ok && (after == "" || after[0] == '.' || after[0] == '[') && (child == nil || len(c.key) > len(child.key)) {
				child, rest = c, strings.TrimPrefix(after, ".")
			}
		}
		if child != nil {
			return child, rest
		}
	}
	step, rest := cutStep(path)
	i, err := strconv.Atoi(step)
	switch {
	case err != nil:
	case n.shape == list && 0 <= i && i < len(n.children):
		return n.children[i], rest
	case i == 0 && (n.shape == scalar || n.shape == mapping && path[0] == '['):
		return n, rest
	}
	return nil, path
}

// find returns the deepest value along a path, and what is left of the path.
func (d *Document) find(path string) (*node, string) {
	n := d.root
	for path != "" {
		child, rest := n.descend(path)
		if child == nil {
			break
		}
		n, path = child, rest
	}
	return n, path
}

// Has reports whether a key is given.
func (d *Document) Has(key string) bool {
	n, rest := d.find(key)
	return rest == "" && n.shape != empty
}

// Overridden reports whether a key's value comes from [Document.Set].
func (d *Document) Overridden(key string) bool {
	n, rest := d.find(key)
	return rest == "" && n.shape != empty && n.setBy != ""
}

// Delete makes a key count as not given.
func (d *Document) Delete(key string) {
	if n, rest := d.find(key); rest == "" {
		n.shape, n.children = empty, nil
	}
}

// Set applies an override of the form key.path=value, whose value is YAML. It
// creates the keys that are missing, and the index just past a list's end
// appends. Errors about the value will name origin in place of file and line.
func (d *Document) Set(assignment, origin string) error {
	path, text, ok := strings.Cut(assignment, "=")
	if path = strings.TrimSpace(path); !ok || path == "" {
		return fault.At(origin, 0, "an override has the form key.path=value")
	}
	value, err := parse(origin, text)
	if mistake, ok := errors.AsType[*fault.Error](err); ok {
		return &fault.Error{File: origin, Key: path, Cause: mistake.Cause}
	}
	n, rest := d.find(path)
	for depth := 0; rest != ""; depth++ {
		var step string
		step, rest = cutStep(rest)
		if depth > MaxDepth {
			return fault.At(origin, 0, "the key path is nested more than %d deep", MaxDepth)
		}
		if n, err = n.grow(step, origin); err != nil {
			return &fault.Error{File: origin, Key: path, Cause: err}
		}
	}
	value.key = n.key
	value.markSetBy(origin)
	*n = *value
	return nil
}

// grow adds an empty value under a new key or index.
func (n *node) grow(step, origin string) (*node, error) {
	child := &node{setBy: origin}
	index, err := strconv.Atoi(step)
	switch isIndex := err == nil; {
	case step == "":
		return nil, errors.New("the key path has an empty step")
	case n.shape == list && (!isIndex || index != len(n.children)):
		return nil, fmt.Errorf("%q is no index of a list of %d; items count from 0", step, len(n.children))
	case n.shape == list:
	case n.shape == mapping:
		child.key = step
	case !isIndex:
		n.shape, child.key = mapping, step
	case n.shape == empty && index == 0:
		n.shape = list
	default:
		return nil, fmt.Errorf("there is no list with an item %d; set the whole list", index)
	}
	n.children = append(n.children, child)
	return child, nil
}

func (n *node) markSetBy(origin string) {
	n.setBy = origin
	for _, c := range n.children {
		c.markSetBy(origin)
	}
}

// Errorf reports a mistake in a key, at the place that gives it or, for one that
// is not given, the place of the nearest key above it.
func (d *Document) Errorf(key, format string, args ...any) error {
	n, _ := d.find(key)
	return d.errorAt(n, d.asWritten(key), format, args...)
}

// asWritten drops the index of each lone value that stands for a list.
func (d *Document) asWritten(key string) string {
	pieces := strings.Split(key, "[0]")
	written := pieces[0]
	for _, piece := range pieces[1:] {
		if n, rest := d.find(written); rest != "" || n.shape == list {
			written += "[0]"
		}
		written += piece
	}
	return written
}

// Locate adds file and line to a [fault.Error] that has a key and no file.
// Other errors, and nil, pass unchanged.
func (d *Document) Locate(err error) error {
	mistake, ok := errors.AsType[*fault.Error](err)
	if !ok || mistake.File != "" || mistake.Key == "" {
		return err
	}
	// Whatever wraps the mistake keeps its words.
	if before, after, wrapped := strings.Cut(err.Error(), mistake.Error()); wrapped {
		return d.Errorf(mistake.Key, "%s%w%s", before, mistake.Cause, after)
	}
	return d.Errorf(mistake.Key, "%w", mistake.Cause)
}

func (d *Document) errorAt(n *node, key, format string, args ...any) error {
	mistake := &fault.Error{File: d.file, Line: n.line, Key: key, Cause: fmt.Errorf(format, args...)}
	if n.setBy != "" {
		mistake.File, mistake.Line = n.setBy, 0
	} else if n == d.root {
		mistake.Line = 0
	}
	return mistake
}
