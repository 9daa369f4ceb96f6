package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/scenarios"
)

const manual = "../../docs"

var (
	// localLink is the path in a link to a page or a picture.
	localLink = regexp.MustCompile(`(?:\]\(|src=")([\w./-]+\.(?:md|png|json|go))[#)"]`)
	// promptLine is a command in a page, as in "$ oed init".
	promptLine = regexp.MustCompile(`(?m)^\$ (.+)$`)
	// namedFile is a YAML block whose first line gives its file name.
	namedFile = regexp.MustCompile("(?ms)^```yaml\n# (\\S+\\.yaml)\n(.*?)^```")
)

func readPage(t *testing.T, name string) string {
	t.Helper()
	return strings.ReplaceAll(testfile.Read(t, filepath.Join(manual, name)), "\r\n", "\n")
}

// runScripts runs scripts that are given by name and text, each in an empty folder.
func runScripts(t *testing.T, scripts map[string]string) {
	t.Helper()
	dir := t.TempDir()
	for name, script := range scripts {
		testfile.WriteIn(t, dir, name+".txtar", script)
	}
	testscript.Run(t, scriptParams(dir))
}

// TestWorkedPages runs the commands of the pages that readers type along with.
func TestWorkedPages(t *testing.T) {
	t.Parallel()
	scripts := map[string]string{}
	for _, name := range []string{"tutorial", "boreholes"} {
		page := readPage(t, name+".md")
		var script strings.Builder
		for _, command := range promptLine.FindAllStringSubmatch(page, -1) {
			fmt.Fprintf(&script, "exec %s\n", command[1])
		}
		if script.Len() == 0 {
			t.Fatalf("%s.md has no commands", name)
		}
		for _, file := range namedFile.FindAllStringSubmatch(page, -1) {
			fmt.Fprintf(&script, "-- %s --\n%s", file[1], file[2])
		}
		scripts[name] = script.String()
	}
	runScripts(t, scripts)
}

func TestEveryExampleRuns(t *testing.T) {
	t.Parallel()
	scripts := map[string]string{}
	for _, e := range scenarios.Examples() {
		scripts[e.Name] = fmt.Sprintf(`oed init %[1]s
stderr 'Next: oed %[2]s %[3]s'
oed %[2]s %[3]s --out result
stdout .
json result/result.json command %[2]s
exists result/report.html
`, e.Name, e.Command, e.File)
	}
	runScripts(t, scripts)
}

func TestEveryCommandIsDocumented(t *testing.T) {
	reference := readPage(t, "commands.md")
	everything := reference + readPage(t, "studies.md")
	for _, cmd := range (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand().Commands() {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("the help of %s has no example", cmd.CommandPath())
		}
		if !strings.Contains(reference, cmd.CommandPath()) {
			t.Errorf("commands.md lacks %s", cmd.CommandPath())
		}
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			flags.VisitAll(func(flag *pflag.Flag) {
				if !strings.Contains(everything, "--"+flag.Name) {
					t.Errorf("no page has %s --%s", cmd.CommandPath(), flag.Name)
				}
			})
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(manual, "*.md"))
	readme := filepath.Join(manual, "..", "README.md")
	contents := testfile.Read(t, readme)
	for _, page := range append(pages, readme) {
		if page != readme && !strings.Contains(contents, "(docs/"+filepath.Base(page)+")") {
			t.Errorf("the README does not list %s", page)
		}
		for _, link := range localLink.FindAllStringSubmatch(testfile.Read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
