package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestGroupLimit(t *testing.T) {
	const job = "/system.slice/slurmstepd.scope/job_7"
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"no groups": {nil, math.Inf(1)},
		"container": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "900\n"}, 900},
		"a group that is not mounted": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/abc\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "800\n",
		}, 800},
		"job": {map[string]string{
			"proc/self/cgroup": "0::" + job + "/step_batch/user/task_0\n",
			"sys/fs/cgroup" + job + "/step_batch/user/task_0/memory.max": "max\n",
			"sys/fs/cgroup" + job + "/memory.max":                        "500\n",
			"sys/fs/cgroup/system.slice/memory.max":                      "9000\n",
			"sys/fs/cgroup/user.slice/memory.max":                        "1\n",
		}, 500},
		"job under version 1": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/\n4:memory:/slurm/uid_1/job_7/step_0\n0::/\n",
			"sys/fs/cgroup/memory/slurm/uid_1/job_7/memory.limit_in_bytes": "600\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":                   "9223372036854771712\n",
		}, 600},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupLimit(root); got != c.want {
			t.Errorf("%s: the limit is %v, not %v", name, got, c.want)
		}
	}
}

func TestJobLimit(t *testing.T) {
	for given, want := range map[[3]string]float64{{}: math.Inf(1), {"0", "", "4"}: math.Inf(1), {"300", "", "4"}: 300 << 20, {"", "100", "4"}: 400 << 20} {
		for i, name := range []string{"SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPUS_ON_NODE"} {
			t.Setenv(name, given[i])
		}
		if got := jobLimit(); got != want {
			t.Errorf("%q: the limit is %v, not %v", given, got, want)
		}
	}
}
