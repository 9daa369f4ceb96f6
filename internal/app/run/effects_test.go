package run

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/xuri/excelize/v2"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/results"
)

// TestNothingIsAcceptedWithoutEffect holds every scenario key, and every column
// that the manual names, to changing a result or causing a warning.
//
// Each archive in testdata/effects has the files of some small scenarios. Its
// comment lists commands, and under each the changes to try on it, one at a time:
//
//	KEY=VALUE         an override, which must change the numbers or a data file
//	label KEY=VALUE   one that need only change the assumptions or the warnings
//	column NAME FILE  a column of a comma-separated file, whose absence must change
//	                  the numbers, and whose other names must give the same ones
//	unused NAME FILE  a column that is not read there, and must be warned of
//
// A key of spec.Scenario that no line sets fails the test, and so does a column in
// the manual's tables that no line names.
func TestNothingIsAcceptedWithoutEffect(t *testing.T) {
	c := &coverage{T: t, keys: map[string]bool{}, columns: documentedColumns(t), tried: map[string]bool{}}
	collectKeys(reflect.TypeFor[spec.Scenario](), c.keys)
	archives, _ := filepath.Glob(filepath.Join("testdata", "effects", "*.txtar"))
	for _, path := range archives {
		archive := txtar.Parse([]byte(testfile.Read(t, path)))
		c.folder = t.TempDir()
		c.unpack(archive)
		for _, b := range blocks(string(archive.Comment)) {
			c.try(b)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(c.keys)) {
		if !c.tried[key] {
			t.Errorf("no line in testdata/effects shows an effect of the key %s", key)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.columns)) {
		if !c.tried[name] {
			t.Errorf("no line in testdata/effects shows an effect of the column %s", name)
		}
	}
}

// coverage is what there is to try, and what has been.
type coverage struct {
	*testing.T
	keys    map[string]bool    // as Struct.key
	columns map[string][]alias // with their other names
	tried   map[string]bool    // of both
	folder  string
}

// unpack writes an archive's files. Those named BOOK.xlsx/SHEET become sheets.
func (c *coverage) unpack(archive *txtar.Archive) {
	books := map[string]*excelize.File{}
	for _, file := range archive.Files {
		name, sheet, isSheet := strings.Cut(file.Name, "/")
		if !isSheet {
			testfile.WriteIn(c, c.folder, name, string(file.Data))
			continue
		}
		if books[name] == nil {
			books[name] = excelize.NewFile()
		}
		_, err := books[name].NewSheet(sheet)
		for i, line := range strings.Fields(string(file.Data)) {
			cells := strings.Split(line, ",")
			err = errors.Join(err, books[name].SetSheetRow(sheet, fmt.Sprint("A", i+1), &cells))
		}
		if err = errors.Join(err, books[name].SaveAs(filepath.Join(c.folder, name))); err != nil {
			c.Fatal(err)
		}
	}
}

func (c *coverage) try(b block) {
	base := command(c.T, c.folder, b.command)
	if base.err != nil {
		c.Errorf("%s: %v", b.command, base.err)
		return
	}
	for _, line := range b.lines {
		var err error
		switch words := strings.Fields(line); words[0] {
		case "column", "unused":
			err = c.tryColumn(b.command, base, words[1], words[2], words[0] == "column")
		default:
			assignment, label := strings.CutPrefix(line, "label ")
			err = c.tryKey(b.command, base, assignment, label)
		}
		if err != nil {
			c.Errorf("%s\n\t%s: %v", b.command, line, err)
		}
	}
}

func (c *coverage) tryKey(line string, base outcome, assignment string, label bool) error {
	path, _, _ := strings.Cut(assignment, "=")
	for _, key := range keysOnPath(reflect.TypeFor[spec.Scenario](), strings.Split(path, ".")) {
		c.tried[key] = true
	}
	got := command(c.T, c.folder, line+" | "+assignment)
	switch {
	case got.err != nil:
		return got.err
	case label && (!reflect.DeepEqual(got.document["assumptions"], base.document["assumptions"]) || !slices.Equal(got.warnings, base.warnings)):
	case got.sameNumbers(base) && !got.warnsBeyond(base, path[strings.LastIndex(path, ".")+1:]) && c.dataFiles(got) == c.dataFiles(base):
		return fmt.Errorf("it has neither an effect nor a warning")
	}
	return nil
}

func (c *coverage) tryColumn(line string, base outcome, name, file string, used bool) error {
	c.tried[name] = c.tried[name] || used
	path := filepath.Join(c.folder, file)
	content := testfile.Read(c, path)
	defer testfile.WriteIn(c, c.folder, file, content)
	header, rows, _ := strings.Cut(content, "\n")
	headings := strings.Split(header, ",")
	col := slices.Index(headings, name)
	if col < 0 {
		return os.ErrNotExist
	}
	under := func(heading string) outcome {
		headings[col] = heading
		testfile.WriteIn(c, c.folder, file, strings.Join(headings, ",")+"\n"+rows)
		return command(c.T, c.folder, line)
	}
	without := under("remark")
	if used && without.err == nil && without.sameNumbers(base) {
		return fmt.Errorf("it has no effect")
	}
	for _, other := range c.namesOf(name, slices.Contains(headings, "sx")) {
		switch got := under(other); {
		case got.err != nil: // it is refused, and so not passed over
		case used && got.sameNumbers(base), got.warnsBeyond(without, other):
		default:
			return fmt.Errorf("as %s it is neither read alike nor warned of", other)
		}
	}
	return nil
}

// dataFiles returns all that a result writes but its JSON, report and pictures.
func (c *coverage) dataFiles(o outcome) string {
	ctx, noPictures := context.WithCancel(c.Context())
	noPictures()
	folder := c.TempDir()
	if _, err := results.SaveUntil(ctx, folder, o.result); err != nil {
		c.Fatal(err)
	}
	var all strings.Builder
	paths, _ := filepath.Glob(filepath.Join(folder, "*"))
	for _, path := range paths {
		if !slices.Contains([]string{"result.json", "report.html"}, filepath.Base(path)) && filepath.Ext(path) != ".png" {
			all.WriteString(testfile.Read(c, path))
		}
	}
	return all.String()
}

// namesOf returns the names under which the manual says that a column is found.
func (c *coverage) namesOf(column string, inSurvey bool) []string {
	names := []string{column}
	for _, other := range c.columns[column] {
		if inSurvey || !other.inSurveys {
			names = append(names, other.name)
		}
	}
	return names
}

// sameNumbers compares two results but for where they repeat their input, and the clock.
func (o outcome) sameNumbers(other outcome) bool {
	a, b := maps.Clone(o.document), maps.Clone(other.document)
	for _, echo := range []string{"scenario", "inputs", "seed", "assumptions", "warnings", "estimated_seconds"} {
		delete(a, echo)
		delete(b, echo)
	}
	return reflect.DeepEqual(a, b)
}

// warnsBeyond reports whether a warning that the other lacks holds a word.
func (o outcome) warnsBeyond(other outcome, word string) bool {
	return slices.ContainsFunc(o.warnings, func(w string) bool { return strings.Contains(w, word) && !slices.Contains(other.warnings, w) })
}

// A member is a key of a struct of the format.
type member struct {
	id, key string
	holds   reflect.Type
}

// membersOf returns the keys of a type, through its lists, maps and alternatives.
// A key that can have one value only is none.
func membersOf(t reflect.Type, owner string) []member {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	if strings.HasPrefix(t.Name(), "Entry[") {
		value, _ := t.FieldByName("Value")
		return []member{{holds: value.Type}}
	}
	if t.Name() != "" {
		owner = t.Name()
	}
	var members []member
	for _, f := range reflect.VisibleFields(t) {
		switch key, _, _ := strings.Cut(f.Tag.Get("json"), ","); {
		case f.Anonymous || !f.IsExported() || key == "-" || f.Tag.Get("min") != "" && f.Tag.Get("min") == f.Tag.Get("max"):
		case key == "":
			members = append(members, membersOf(f.Type, owner)...)
		default:
			members = append(members, member{owner + "." + key, key, f.Type})
		}
	}
	return members
}

func collectKeys(t reflect.Type, keys map[string]bool) {
	for _, m := range membersOf(t, "") {
		if !keys[m.id] {
			if m.id != "" {
				keys[m.id] = true
			}
			collectKeys(m.holds, keys)
		}
	}
}

// keysOnPath returns the keys that the steps of a path go through.
func keysOnPath(t reflect.Type, steps []string) []string {
	for len(steps) > 0 && strings.Trim(steps[0], "0123456789") == "" {
		steps = steps[1:]
	}
	for _, m := range membersOf(t, "") {
		if len(steps) > 0 && (m.key == steps[0] || m.key == "") {
			return append(keysOnPath(m.holds, steps[1:]), m.id)
		}
	}
	return nil
}

var quoted = regexp.MustCompile("`([a-z_]+)`")

func namesIn(cell string) (names []string) {
	for _, part := range quoted.FindAllStringSubmatch(cell, -1) {
		names = append(names, part[1])
	}
	return names
}

// An alias is another name of a column.
type alias struct {
	name      string
	inSurveys bool // only
}

// aliasesIn reads the last cell of a row that is about so many columns. What
// follows a semicolon holds only under a condition.
func aliasesIn(header, cell string, columns int) (aliases []alias) {
	if columns > 1 || !strings.HasSuffix(strings.ToLower(header), "other names |") {
		return nil
	}
	always, _, _ := strings.Cut(cell, ";")
	for _, name := range namesIn(always) {
		aliases = append(aliases, alias{name, strings.Contains(header, "Meaning")})
	}
	return aliases
}

// documentedColumns returns the names in the manual's tables of columns, each with
// the other names that they list for it.
func documentedColumns(t *testing.T) map[string][]alias {
	columns := map[string][]alias{}
	pages, _ := filepath.Glob(filepath.Join("..", "..", "..", "docs", "*.md"))
	for _, page := range pages {
		for paragraph := range strings.SplitSeq(testfile.Read(t, page), "\n\n") {
			rows := strings.Split(strings.TrimSpace(paragraph), "\n")
			if !strings.HasPrefix(rows[0], "| Column") || filepath.Base(page) == "results.md" {
				continue
			}
			for _, row := range rows[2:] {
				cells := strings.Split(strings.Trim(row, "|"), "|")
				own := namesIn(cells[0])
				for _, name := range own {
					columns[name] = append(columns[name], aliasesIn(rows[0], cells[len(cells)-1], len(own))...)
				}
			}
		}
	}
	if len(columns["std"]) == 0 {
		t.Fatal("the manual's tables of columns were not found")
	}
	return columns
}
