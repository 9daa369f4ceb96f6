package testfile

import (
	"os/exec"
	"strings"
	"testing"
)

// Run runs another program in a folder, gives it the input, and returns its standard output.
func Run(t testing.TB, folder, input, program string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Stdin, command.Stderr = folder, strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &complaints)
	}
	return string(output)
}
