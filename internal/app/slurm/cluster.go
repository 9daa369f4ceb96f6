package slurm

import (
	"os"
	"regexp"
	"strings"
)

// A Cluster is the name of one, as --clusters takes it. The zero value is the one
// that Slurm's commands reach by default.
type Cluster string

// with points the arguments of a command at the cluster.
func (c Cluster) with(args ...string) []string {
	if c == "" {
		return args
	}
	return append([]string{"--clusters=" + string(c)}, args...)
}

var clustersOption = regexp.MustCompile(`^(?:--clusters?=|-M)(.+)$`)

// Clusters returns those that sbatch would choose among.
func (o Options) Clusters() (clusters []Cluster) {
	list := os.Getenv("SBATCH_CLUSTERS")
	for _, option := range o.Extra {
		if part := clustersOption.FindStringSubmatch(option); part != nil {
			list = part[1]
		}
	}
	for name := range strings.SplitSeq(list, ",") {
		clusters = append(clusters, Cluster(name))
	}
	return clusters
}

// A Job is an array that a cluster has accepted.
type Job struct {
	ID      string
	Cluster Cluster
}

func (j Job) String() string {
	if j.Cluster == "" {
		return j.ID
	}
	return j.ID + " on " + string(j.Cluster)
}
