package study

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/oed/oed/internal/app/slurm"
)

// clustersID names the stored list of the clusters that may hold a folder's job.
const clustersID = "clusters"

// jobName follows from the folder. Slurm is thus the only record of what is queued,
// and a script that the user submitted is found too.
func (s store) jobName() (string, error) {
	dir, err := filepath.Abs(s.dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	return "oed-" + digest(dir)[:10], err
}

// clusters returns where to look for the folder's job: where it was sent, and
// where a script handed to sbatch from this shell would go.
func (s store) clusters(more ...slurm.Cluster) ([]slurm.Cluster, error) {
	stored, err := read[[]slurm.Cluster](s, slurmFolder, clustersID)
	if stored != nil {
		more = append(more, *stored...)
	}
	more = append(more, slurm.Options{}.Clusters()...)
	slices.Sort(more)
	slices.Reverse(more) // named ones first, so that a job is known by its cluster
	return slices.Compact(more), err
}

// queue asks Slurm, if the folder was ever prepared for it.
func (s store) queue(ctx context.Context) (slurm.Queue, error) {
	if _, err := os.Stat(filepath.Join(s.dir, slurmFolder)); errors.Is(err, fs.ErrNotExist) {
		return slurm.Queue{Jobs: []string{}}, nil
	}
	name, nameErr := s.jobName()
	clusters, err := s.clusters()
	if err := errors.Join(nameErr, err); err != nil {
		return slurm.Queue{}, err
	}
	queue, err := slurm.Find(ctx, name, clusters)
	if err != nil && len(clusters) > 1 && ctx.Err() == nil {
		err = fmt.Errorf("%w; if the job's cluster is gone, delete %s", err, s.path(slurmFolder, clustersID))
	}
	return queue, err
}
