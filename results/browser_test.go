//go:build browser

package results_test

import (
	"bytes"
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/oed/oed/internal/output/report"
)

func startBrowser(t *testing.T) context.Context {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && path == "" {
			path = found
		}
	}
	if path == "" {
		t.Fatal("there is no chromium on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{"disable-background-networking", "disable-component-update", "disable-sync", "disable-quic", "no-first-run"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

// seen is what the browser made of a report.
type seen struct {
	Title, Answer    string
	Pictures, Broken int
	Loaded           []string // whatever the page fetched, or would run
	Overflow         int      // pixels by which it is wider than the window
}

const look = `({
	Title: document.querySelector("h1").textContent,
	Answer: document.querySelector("#answer").textContent,
	Pictures: document.images.length,
	Broken: [...document.images].filter(i => !i.naturalWidth || !i.alt).length,
	Loaded: [...performance.getEntriesByType("resource").map(e => e.name),
		...[...document.querySelectorAll("script, [src]:not([src^='data:']), [href]:not([href^='data:'])")].map(e => e.outerHTML)],
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
})`

func TestBrowserShowsAndPrintsReports(t *testing.T) {
	ctx := startBrowser(t)
	for _, r := range append(awkward().all(), volume().design(1), network().inversion(), parameters().ranking()) {
		dir := saved(t, r)
		pictures := must(filepath.Glob(filepath.Join(dir, "*.png")))
		alone := filepath.Join(t.TempDir(), "report.html")
		must(0, os.Rename(filepath.Join(dir, "report.html"), alone))
		address := url.URL{Scheme: "file", Path: filepath.ToSlash(alone)}
		for _, width := range []int64{380, 1200} {
			must(0, chromedp.Do(ctx, chromedp.EmulateViewport(width, 900), chromedp.Navigate(address.String())))
			got := must(chromedp.Run(ctx, chromedp.Evaluate[seen](look)))
			if got.Pictures != len(pictures) || got.Broken > 0 || len(got.Loaded) > 0 || got.Overflow > 0 {
				t.Errorf("%s, %d pixels wide, with %d pictures: %+v", r.About().Command, width, len(pictures), got)
			}
			if got.Title != report.Printable(r.About().Name) || got.Answer == "" {
				t.Errorf("%s opens with %q and %q", r.About().Command, got.Title, got.Answer)
			}
			wantPhrases(t, tableOf(r), strings.Join(strings.Fields(got.Answer), " "))
		}
		pdf := must(chromedp.Run(ctx, chromedp.PrintToPDF()))
		if pages := bytes.Count(pdf, []byte("/Type /Page\n")); pages < 1 || pages > 2+len(pictures) {
			t.Errorf("%s prints on %d pages", r.About().Command, pages)
		}
	}
}
