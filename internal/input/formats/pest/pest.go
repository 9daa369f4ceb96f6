// Package pest reads priors and noise from PEST's control and uncertainty files,
// with the meaning that pyEMU or PEST++ gives them. Package matrix reads PEST's matrices.
//
// Names are turned to lower case. Files that a file names are found from its folder.
package pest

import (
	"path/filepath"
	"regexp"
	"strings"
)

// IsControl reports whether path names a control file.
func IsControl(path string) bool { return strings.EqualFold(filepath.Ext(path), ".pst") }

// IsUncertainty reports whether path names an uncertainty file.
func IsUncertainty(path string) bool { return strings.EqualFold(filepath.Ext(path), ".unc") }

var word = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)

// words splits a line at blanks outside quotes, up to any comment.
func words(line string) []string {
	found := strings.Fields(line)
	if strings.ContainsAny(line, `"'`) {
		found = word.FindAllString(line, -1)
	}
	for i, w := range found {
		if w[0] == '#' {
			return found[:i]
		}
		found[i] = strings.Trim(w, `"'`)
	}
	return found
}

// beside returns the path of a file that the file at from names, perhaps with the
// backslashes of Windows.
func beside(from, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(from), name)
}
