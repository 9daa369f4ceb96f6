//go:build unix

package slurm

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/internal/sys/testfile"
)

var here = []Cluster{""}

// fake leaves only the given shell scripts on the PATH, and returns their folder.
func fake(t *testing.T, programs map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, body := range programs {
		if err := os.Chmod(testfile.WriteIn(t, dir, name, "#!/bin/sh\n"+body), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir)
	return dir
}

func TestAnyWordReachesTheCommandAsText(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "it's $(a) \"dir\"")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	pieces := []string{"'", `"`, " ", "$(echo x)", "`echo x`", "$HOME", `\`, "\n", "\r", "\n#SBATCH -n 9", ";", "*", "-", "é"}
	word := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 6), func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(word, 1, 4).Draw(t, "words")
		script, err := Array{Name: "n", Tasks: 1, Dir: dir, Command: append([]string{"printf", `%s\0`}, words...)}.Script()
		if err != nil || strings.Contains(script, "\r\n") {
			t.Fatalf("got %q, %v", script, err)
		}
		shell := exec.Command("sh", "-c", script)
		shell.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=7")
		got, err := shell.Output()
		if want := strings.Join(append(words, "7", ""), "\x00"); err != nil || string(got) != want {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func TestOptionsReachTheScriptAndTheCommandLine(t *testing.T) {
	dir := fake(t, map[string]string{"sbatch": `echo "$@" > arguments; echo "a banner"; echo "42;cluster"`})
	a := Array{Options{"short,long", "geo", "1-2:00", "4G", 3, 5, []string{"--qos=low"}}, "n", 12, ".", []string{"true"}}
	if id, err := a.Submit(t.Context(), dir); id != (Job{"42", "cluster"}) || err != nil {
		t.Fatalf("got %q, %v", id, err)
	}
	script, _ := a.Script()
	arguments := strings.Fields(testfile.Read(t, filepath.Join(dir, "arguments")))
	for _, want := range strings.Fields("--partition=short,long --account=geo --time=1-2:00 --mem=4G --cpus-per-task=3 --qos=low --array=0-11%5") {
		if !strings.Contains(script, "\n#SBATCH "+want+"\n") || !slices.Contains(arguments, want) {
			t.Errorf("%s is not in both %q and\n%s", want, arguments, script)
		}
	}
}

func TestOptionsCannotAddLines(t *testing.T) {
	for _, o := range []Options{{Partition: "p\ntouch x"}, {Account: "a --uid=0"}, {Time: `1"`}, {Memory: "1.5G"}, {Extra: []string{"script.sh"}}} {
		_, err := Array{Options: o, Name: "n", Tasks: 1, Command: []string{"true"}}.Script()
		testfile.WantFault(t, err)
	}
}

func TestMemoryBytes(t *testing.T) {
	for size, want := range map[string]int64{"": 0, "0": 0, "500": 500 << 20, "4G": 4 << 30, "2gb": 2 << 30} {
		if got := (Options{Memory: size}).MemoryBytes(); got != want {
			t.Errorf("%q: got %d", size, got)
		}
	}
}

func TestMaxTasks(t *testing.T) {
	for config, want := range map[string]int{"MaxArraySize   = 40": 40, "MaxArraySize = 9000 SchedulerParameters = bf,max_array_tasks=25": 25, "MaxArraySize = 900 MaxJobCount = 70": 70, "": 1001, "MaxArraySize = 0": 0} {
		fake(t, map[string]string{"scontrol": "echo " + config})
		if got, err := MaxTasks(t.Context(), here); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v", config, got, err)
		}
	}
}

func TestFailuresAreExplained(t *testing.T) {
	dir := fake(t, map[string]string{"sbatch": "echo invalid partition >&2; exit 1"})
	_, err := Array{Name: "n", Tasks: 1, Command: []string{"true"}}.Submit(t.Context(), dir)
	if err == nil || !strings.Contains(err.Error(), "invalid partition") {
		t.Errorf("got %v", err)
	}
	testfile.WantFault(t, Wait(t.Context(), "n", here, func(Queue) {}), "squeue is not on the PATH")
}

func TestFindAndCancel(t *testing.T) {
	dir := fake(t, map[string]string{"squeue": "echo 7 PENDING; echo 7 PENDING; echo 7 RUNNING; echo 9 COMPLETING", "scancel": `echo "$@" > "$0.log"`})
	q, err := Find(t.Context(), "n", here)
	if err != nil || q.Waiting != 2 || q.Running != 2 {
		t.Fatalf("got %+v, %v", q, err)
	}
	if err := q.Cancel(t.Context()); err != nil || testfile.Read(t, filepath.Join(dir, "scancel.log")) != "7 9\n" {
		t.Errorf("scancel was not told the two jobs: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := Wait(ctx, "n", here, func(Queue) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWaitOutlastsASilentController(t *testing.T) {
	fake(t, map[string]string{"squeue": `[ -e "$0.1" ] || { : > "$0.1"; exit 1; }; [ -e "$0.2" ] || { : > "$0.2"; echo 7 RUNNING; }`})
	polls := 0
	if err := Wait(t.Context(), "n", here, func(Queue) { polls++ }); err != nil || polls != 3 {
		t.Errorf("got %v after %d polls", err, polls)
	}
}

func TestWhatIsStuck(t *testing.T) {
	for line, want := range map[string]Queue{
		"RUNNING None":                          {Running: 1},
		"PENDING None":                          {Waiting: 1},
		"PENDING Resources":                     {Waiting: 1},
		"PENDING QOSMaxJobsPerUserLimit":        {Waiting: 1},
		"PENDING AssocGrpCpuLimit":              {Waiting: 1},
		"PENDING ReqNodeNotAvail, Reserved":     {Waiting: 1},
		"PENDING JobHeldAdmin":                  {Waiting: 1, Stuck: 1},
		"PENDING launch failed requeued held":   {Waiting: 1, Stuck: 1},
		"PENDING PartitionTimeLimit":            {Waiting: 1, Stuck: 1},
		"PENDING QOSMaxWallDurationPerJobLimit": {Waiting: 1, Stuck: 1},
		"PENDING DependencyNeverSatisfied":      {Waiting: 1, Stuck: 1},
		"REQUEUE_HOLD None":                     {Waiting: 1, Stuck: 1},
		"SPECIAL_EXIT JobHeldUser":              {Waiting: 1, Stuck: 1},
		"RESV_DEL_HOLD ReservationDeleted":      {Waiting: 1, Stuck: 1},
	} {
		var q Queue
		q.read("7 "+line+"\n", "")
		reason := strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(line, "PENDING"), "RUNNING"), " None")
		if q.Running != want.Running || q.Waiting != want.Waiting || q.Stuck != want.Stuck || !strings.Contains(q.Describe(), strings.TrimSpace(reason)) {
			t.Errorf("%s: %s", line, q.Describe())
		}
	}
}

func TestOnlyASubmitLimitIsTooMany(t *testing.T) {
	const policy = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for said, want := range map[string]bool{
		"AssocMaxSubmitJobLimit " + policy: true, "QOSGrpSubmitJobsLimit": true, policy: true,
		"QOSMaxWallDurationPerJobLimit " + policy: false, "invalid partition": false,
	} {
		if TooMany(errors.New(said)) != want {
			t.Errorf("%s: want %t", said, want)
		}
	}
}
