//go:build slurm && linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/oed/oed/internal/sys/testfile"
)

// slurmConfig describes one node on loopback, whose arrays are smaller than the study.
const slurmConfig = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=%[2]s/munge.sock
StateSaveLocation=%[2]s
SlurmdSpoolDir=%[2]s/spool
SlurmctldPidFile=%[2]s/slurmctld.pid
SlurmdPidFile=%[2]s/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
MailProg=/bin/true
MaxArraySize=4
NodeName=%[1]s NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=work Nodes=ALL Default=YES State=UP
PartitionName=brief Nodes=ALL MaxTime=1 State=UP
PartitionName=closed Nodes=ALL State=DOWN
`

func mustRun(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return strings.TrimSpace(string(output))
}

func await(t *testing.T, what string, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !ready(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// startDaemon runs a program in the foreground until the test ends.
func startDaemon(t *testing.T, dir, program string, args ...string) {
	log, err := os.Create(filepath.Join(dir, program+".log"))
	if err != nil {
		t.Fatal(err)
	}
	daemon := exec.Command(program, args...)
	daemon.Dir, daemon.Stdout, daemon.Stderr = dir, log, log
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = daemon.Process.Signal(syscall.SIGTERM)
		force := time.AfterFunc(20*time.Second, func() { _ = daemon.Process.Kill() })
		_, _, _ = daemon.Wait(), force.Stop(), log.Close()
		if t.Failed() {
			t.Logf("%s:\n%s", program, testfile.Read(t, log.Name()))
		}
	})
}

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().(*net.TCPAddr).Port
}

// startSlurm starts a cluster of its own, and points Slurm's commands at it.
func startSlurm(t *testing.T) {
	if os.Getuid() != 0 {
		t.Fatal("starting Slurm needs root, and the packages slurm-wlm and munge")
	}
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // short, as it will hold sockets
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	mustRun(t, "chmod", "755", dir) // munged wants its socket open to all
	t.Setenv("SLURM_CONF", testfile.WriteIn(t, dir, "slurm.conf", fmt.Sprintf(slurmConfig, mustRun(t, "hostname", "-s"), dir, freePort(t), freePort(t))))

	in := func(name string) string { return filepath.Join(dir, name) }
	mustRun(t, "mungekey", "-c", "-k", in("munge.key"))
	startDaemon(t, dir, "munged", "--foreground", "--key-file="+in("munge.key"), "--socket="+in("munge.sock"),
		"--pid-file="+in("munge.pid"), "--seed-file="+in("munge.seed"))
	await(t, "munged", func() bool { return exec.Command("munge", "-n", "-S", in("munge.sock")).Run() == nil })
	startDaemon(t, dir, "slurmctld", "-D")
	startDaemon(t, dir, "slurmd", "-D")
	await(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--partition=work", "--format=%T").Output()
		return string(state) == "idle\n"
	})
}

func TestStudyOnSlurm(t *testing.T) {
	startSlurm(t)

	t.Run("gives the numbers of a local run", func(t *testing.T) {
		s := newStudySite(t)
		out := awkward + ` \x`
		s.wantUndisturbed(s.run(0, out, "--slurm", "--json", "--partition=work", "--account=geo", "--time=5", "--mem=500M", "--concurrency=2"))
		jobs := strings.Split(mustRun(t, "squeue", "--noheader", "--array", "--states=all", "--format=%P %a %l %m"), "\n")
		if len(jobs) != 4 || jobs[0] != "work geo 5:00 500M" {
			t.Errorf("Slurm ran %q", jobs)
		}
	})

	t.Run("does a cancelled task on resubmission", func(t *testing.T) {
		s := newStudySite(t)
		s.run(0, "out", "--slurm", "--detach", "--sbatch=--hold")
		s.run(0, "out", "--slurm", "--detach")
		queue := s.status("out").Slurm
		if len(queue.Jobs) != 1 || queue.Waiting != 4 {
			t.Fatalf("after submitting twice: %+v", queue)
		}
		mustRun(t, "scancel", queue.Jobs[0]+"_1")
		mustRun(t, "scontrol", "release", queue.Jobs[0]+"_[0,2,3]")
		await(t, "the other tasks", func() bool { return len(s.status("out").Slurm.Jobs) == 0 })
		if got := strings.Count(s.run(exitFailed, "out", "--collect", "--json"), `"status": "missing"`); got != 3 {
			t.Errorf("%d runs are reported as missing", got)
		}
		before := s.stored("out")
		s.wantUndisturbed(s.run(0, "out", "--slurm", "--json"))
		s.wantKept("out", before)
	})

	t.Run("cancels", func(t *testing.T) {
		s := newStudySite(t)
		s.run(0, "out", "--slurm", "--detach", "--partition=closed")
		s.run(0, "out", "--cancel")
		if status := s.status("out"); len(status.Slurm.Jobs) != 0 || status.Missing != studyRuns {
			t.Errorf("got %+v", status)
		}
	})

	t.Run("does not wait for what cannot start", func(t *testing.T) {
		for reason, flags := range map[string][]string{"JobHeldUser": {"--sbatch=--hold"}, "(Partition": {"--partition=brief", "--time=60"}} {
			s := newStudySite(t)
			if _, stderr := s.finish(s.command("out", append(flags, "--slurm")...), exitFailed); !strings.Contains(stderr, reason) {
				t.Errorf("the error is %q", stderr)
			}
			s.run(0, "out", "--cancel")
		}
	})

	t.Run("passes on a refusal", func(t *testing.T) {
		s := newStudySite(t)
		if _, stderr := s.finish(s.command("out", "--slurm", "--partition=absent"), exitFailed); !strings.Contains(stderr, "invalid partition") {
			t.Errorf("the error is %q", stderr)
		}
	})
}
