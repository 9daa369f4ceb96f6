// Dist builds the release archives. Run it from the root of the repository.
package main

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A platform is a target of the Go compiler.
type platform struct{ os, arch string }

var platforms = []platform{
	{"linux", "amd64"}, {"linux", "arm64"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"windows", "amd64"}, {"windows", "arm64"},
}

// folder names the archive, and the one folder in it.
func (p platform) folder() string { return "oed-" + p.os + "-" + p.arch }

func (p platform) program() string {
	if p.os == "windows" {
		return "oed.exe"
	}
	return "oed"
}

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	log.SetFlags(0)
	if err := release(context.Background(), ".", *out, platforms); err != nil {
		log.Fatal(err)
	}
}

// release writes an archive for each platform, and their checksums, to out.
func release(ctx context.Context, root, out string, targets []platform) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, p := range targets {
		name, archive, err := p.archive(ctx, root)
		if err != nil {
			return fmt.Errorf("%s: %w", p.folder(), err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

// archive returns the name and the contents of the platform's archive.
func (p platform) archive(ctx context.Context, root string) (name string, data []byte, err error) {
	stage, err := os.MkdirTemp("", "oed-dist")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	if err := p.stage(ctx, root, filepath.Join(stage, p.folder())); err != nil {
		return "", nil, err
	}
	if p.os == "windows" {
		data, err = zipped(os.DirFS(stage))
		return p.folder() + ".zip", data, err
	}
	data, err = tarred(os.DirFS(stage), path.Join(p.folder(), p.program()))
	return p.folder() + ".tar.gz", data, err
}

// stage fills a new folder with the program, its manual and the licences of its libraries.
func (p platform) stage(ctx context.Context, root, dir string) error {
	if err := os.CopyFS(filepath.Join(dir, "docs"), os.DirFS(filepath.Join(root, "docs"))); err != nil {
		return err
	}
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "README.md"), readme, 0o666); err != nil {
		return err
	}
	notices, err := p.notices(ctx, root)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "THIRD-PARTY.txt"), []byte(notices), 0o666); err != nil {
		return err
	}
	_, err = p.goTool(ctx, root, "build", "-trimpath", "-ldflags=-s -w", "-o", filepath.Join(dir, p.program()), "./cmd/oed")
	return err
}

// notices joins the licence files of the modules that are linked into the program.
func (p platform) notices(ctx context.Context, root string) (string, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}"
	list, err := p.goTool(ctx, root, "list", "-deps", "-f", format, "./cmd/oed")
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(list))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), "\t")
		files := os.DirFS(dir)
		entries, err := fs.ReadDir(files, ".")
		if err != nil {
			return "", err
		}
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			licence, err := fs.ReadFile(files, entry.Name())
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&text, "==== %s: %s\n\n%s\n", module, entry.Name(), licence)
		}
	}
	return text.String(), nil
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// goTool runs the go command for the platform and returns its output.
func (p platform) goTool(ctx context.Context, root string, args ...string) (string, error) {
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = root, &complaint
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.os, "GOARCH="+p.arch)
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, complaint.String())
	}
	return string(output), nil
}
