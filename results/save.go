package results

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/internal/sys/par"
)

const (
	resultFile  = "result.json"
	reportFile  = "report.html"
	mostWriters = 16
)

// Save writes the folder of r: report.html, result.json, pictures and data files. It
// makes dir if need be, and returns the paths that it wrote, the report first. Each
// file appears whole or not at all, and one that fails does not stop the others.
//
// It replaces files of the same names, and touches no others, with two exceptions that
// keep work from being lost. Where a name is that of one of r's inputs, it writes under
// a numbered name and adds a warning to r. Where the folder holds the result of another
// command, that result and its report first get the command's name, as in result-design.json.
func Save(dir string, r Result) ([]string, error) { return SaveUntil(context.Background(), dir, r) }

// SaveUntil is [Save] for a caller in a hurry. It leaves out the pictures that are
// not drawn when ctx ends, removes older ones of their names, and adds a warning to
// r. All other files are written whatever ctx does.
func SaveUntil(ctx context.Context, dir string, r Result) ([]string, error) {
	f := newFolder(dir, r)
	if err := f.keepEarlier(); err != nil {
		return nil, err
	}
	page := fullPage(r)
	files := append([]file{
		{reportFile, func(w io.Writer) error {
			page.Warnings = r.About().Warnings // claiming the paths may have added some
			return page.WriteHTML(w)
		}},
		{resultFile, func(w io.Writer) error { return WriteJSON(w, r) }},
	}, r.files()...)
	firstPicture, pictures := len(files), page.Pictures()
	for _, p := range pictures {
		files = append(files, file{p.File, func(w io.Writer) error { return writeBytes(w, p.PNG) }})
	}
	paths := convert(files, func(file file) string { return f.claim(file.name) })

	// Writers mostly wait for the disk, so there are more of them than cores, and pictures are drawn meanwhile.
	var writers errgroup.Group
	writers.SetLimit(mostWriters)
	errs := make([]error, len(files))
	write := func(i int) {
		writers.Go(func() error {
			errs[i] = safefile.Write(paths[i], files[i].fill)
			return nil
		})
	}
	for i := 1; i < firstPicture; i++ {
		write(i)
	}
	par.Do(len(pictures), func(k int) {
		if pictures[k].PNG, errs[firstPicture+k] = halt.Run(ctx, pictures[k].Draw); errs[firstPicture+k] == nil {
			write(firstPicture + k)
		}
	})
	_ = writers.Wait()
	for i := len(files) - 1; i >= firstPicture && ctx.Err() != nil; i-- {
		if errors.Is(errs[i], ctx.Err()) {
			_ = os.Remove(paths[i]) // it would show another result
			paths, errs = slices.Delete(paths, i, i+1), slices.Delete(errs, i, i+1)
		}
	}
	if len(paths) < len(files) {
		f.header.warn("there was no time to draw all the pictures")
		write(1) // the result again, with that warning
	}
	write(0) // the report, which holds the pictures
	_ = writers.Wait()
	return succeeded(paths, errs)
}

// succeeded returns the paths without an error, and the first error; the others mostly have its cause.
func succeeded(paths []string, errs []error) (written []string, first error) {
	for i, err := range errs {
		if err == nil {
			written = append(written, paths[i])
		}
	}
	return written, cmp.Or(errs...)
}

// fullPage closes the page of r with what it rests on.
func fullPage(r Result) report.Page {
	page, about, from := pageOf(r), r.About(), r.provenance()
	page.Name, page.Units = about.Name, []string{about.Labels.Unit, about.Labels.Length}
	assumptions := assumptionsSection(about.Assumptions)
	if study, ok := r.(*Study); ok && len(study.Varied) > 0 {
		assumptions.Text = "These are the scenario's. Each run has its own " + list(study.Varied) + "."
	}
	if _, shown := r.(*Check); !shown {
		page.Sections = append(page.Sections, assumptions)
	}
	page.Sections = append(page.Sections, inputsSection(from))
	page.Footer = fmt.Sprintf("Made by oed %s with seed %d. The numbers hold as far as the assumptions do; %s has them in full.", from.Program, from.Seed, resultFile)
	return page
}

// A folder hands out the paths that a result may write.
type folder struct {
	dir    string
	header *Header
	inputs []os.FileInfo
	taken  map[string]bool // in lower case, since many file systems ignore case
}

func newFolder(dir string, r Result) *folder {
	f := &folder{dir: dir, header: r.About(), taken: map[string]bool{}}
	for _, in := range r.provenance().Inputs {
		location := in.Location
		if location == "" {
			location = in.Path
		}
		if info, err := os.Stat(location); err == nil {
			f.inputs = append(f.inputs, info)
		}
	}
	return f
}

func (f *folder) isInput(name string) bool {
	info, err := os.Stat(filepath.Join(f.dir, name))
	return err == nil && slices.ContainsFunc(f.inputs, func(in os.FileInfo) bool { return os.SameFile(in, info) })
}

// claim returns the path for a name, numbered if it is an input's or has been claimed.
func (f *folder) claim(name string) string {
	free := name
	for n := 2; f.taken[strings.ToLower(free)] || f.isInput(free); n++ {
		free = suffixed(name, fmt.Sprint(n))
	}
	if f.isInput(name) {
		f.header.warn(fmt.Sprintf("%s is an input of this run and was left as it is; the new one is %s", name, free))
	}
	f.taken[strings.ToLower(free)] = true
	return filepath.Join(f.dir, free)
}

// storedCommand returns the command whose result the folder holds, or "" if it holds none.
func (f *folder) storedCommand() string {
	var stored Header
	data, err := os.ReadFile(filepath.Join(f.dir, resultFile))
	if err != nil || json.Unmarshal(data, &stored) != nil || emptyResult(stored.Command) == nil {
		return ""
	}
	return stored.Command
}

// keepEarlier renames the result and the report of another command.
func (f *folder) keepEarlier() error {
	earlier := f.storedCommand()
	if earlier == "" || earlier == f.header.Command {
		return nil
	}
	for _, name := range []string{resultFile, reportFile} {
		if f.isInput(name) {
			continue
		}
		if err := os.Rename(filepath.Join(f.dir, name), f.claim(suffixed(name, earlier))); err != nil && !errors.Is(err, os.ErrNotExist) {
			return fmt.Errorf("cannot keep the result of %s: %w", earlier, err)
		}
	}
	return nil
}

// suffixed puts any text before the extension of a file name, safely.
func suffixed(name, text string) string {
	extension := filepath.Ext(name)
	return strings.TrimSuffix(name, extension) + "-" + safefile.Name(text) + extension
}
