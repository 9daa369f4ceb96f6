package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/app/slurm"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/results"
)

// Cluster says how a study runs on Slurm.
type Cluster struct {
	slurm.Options
	Tasks     int   // the most tasks to pack the runs into; 0 leaves it to the cluster
	MaxMemory int64 // the limit within each task; 0 takes what is asked of Slurm
}

// A submission is the stored work of a job array. Its tasks need no study file,
// so that may be edited while they wait.
type submission struct {
	Recipe recipe  `json:"recipe"`
	Tasks  [][]job `json:"tasks"`
}

// pack cuts the jobs into at most the given number of tasks of about one size.
// Those of a pool are adjacent, so that a task builds few pools.
func pack(jobs []job, most int) [][]job {
	jobs = slices.Concat(byPool(jobs)...)
	tasks := make([][]job, min(len(jobs), most))
	for i := range tasks {
		tasks[i] = jobs[i*len(jobs)/len(tasks) : (i+1)*len(jobs)/len(tasks)]
	}
	return tasks
}

// array stores the tasks that do the jobs, and returns the array that runs them.
func (p *Plan) array(jobs []job, c Cluster, maxTasks int) (slurm.Array, error) {
	work := submission{p.study.recipe, pack(jobs, min(cmp.Or(c.Tasks, maxTasks), maxTasks))}
	id := digest(work)
	if err := p.store.write(slurmFolder, id, work); err != nil {
		return slurm.Array{}, err
	}
	name, nameErr := p.store.jobName()
	program, programErr := os.Executable()
	here, hereErr := os.Getwd()
	c.CPUs = max(c.CPUs, 1)
	command := []string{program, "study", "--out", p.store.dir} // a task takes the cores that Slurm grants it
	if limit := cmp.Or(c.MaxMemory, c.MemoryBytes()); limit > 0 {
		command = append(command, "--max-memory", strconv.FormatInt(limit, 10))
	}
	command = append(command, "--task", id)
	return slurm.Array{Options: c.Options, Name: name, Tasks: len(work.Tasks), Dir: here, Command: command},
		cmp.Or(nameErr, programErr, hereErr)
}

// Script returns the batch script for the runs that are not done, or "" if all
// are. It stores their tasks, so that the script can be submitted as it is.
func (p *Plan) Script(ctx context.Context, c Cluster, note Notifier) (string, error) {
	jobs, err := p.pending(ctx)
	if err := cmp.Or(c.Check(), err); err != nil {
		return "", err
	}
	if len(jobs) == 0 {
		note("All %d runs are done, so there is nothing to submit", len(p.jobs))
		return "", nil
	}
	maxTasks, err := slurm.MaxTasks(ctx, c.Clusters())
	if err != nil {
		maxTasks = cmp.Or(c.Tasks, slurm.DefaultMaxTasks)
		note("Assuming that an array may have %d tasks: %v", maxTasks, err)
	}
	array, err := p.array(jobs, c, maxTasks)
	if err != nil {
		return "", err
	}
	clusters, err := p.store.clusters(c.Clusters()...)
	if err == nil {
		err = p.store.write(slurmFolder, clustersID, clusters)
	}
	if err != nil {
		return "", err
	}
	return array.Script()
}

// Submit hands the runs that are not done to Slurm, unless it has the study already.
func (p *Plan) Submit(ctx context.Context, c Cluster, note Notifier) error {
	if err := c.Check(); err != nil {
		return err
	}
	queue, err := p.store.queue(ctx)
	if err != nil {
		return err
	}
	if len(queue.Jobs) > 0 {
		note("%s is still at work on this folder, so nothing was submitted", queue.Name())
		return nil
	}
	jobs, err := p.pending(ctx)
	if err != nil {
		return err
	}
	if len(jobs) == 0 {
		note("All %d runs are done, so there is nothing to submit", len(p.jobs))
		return nil
	}
	return p.submit(ctx, jobs, c, note)
}

func (p *Plan) submit(ctx context.Context, jobs []job, c Cluster, note Notifier) error {
	maxTasks, err := slurm.MaxTasks(ctx, c.Clusters())
	if err != nil {
		return err
	}
	p.store.sweep()
	logs := filepath.Join(p.store.dir, slurmFolder)
	for {
		array, err := p.array(jobs, c, maxTasks)
		if err != nil {
			return err
		}
		job, err := array.Submit(ctx, logs)
		if slurm.TooMany(err) && array.Tasks > 1 {
			maxTasks = array.Tasks / 2
			note("Slurm's limits allow no %d further jobs, so the runs are packed into %d tasks", array.Tasks, maxTasks)
			continue
		}
		if err != nil {
			return err
		}
		note("Submitted Slurm job %s: %d of %d runs in %d tasks, with logs in %s", job, len(jobs), len(p.jobs), array.Tasks, logs)
		return p.store.write(slurmFolder, clustersID, []slurm.Cluster{job.Cluster})
	}
}

// Wait returns the summary, as Collect does, once Slurm has no task of the study
// left. An interruption leaves the tasks running.
func (p *Plan) Wait(ctx context.Context, note Notifier) (results.Result, error) {
	queue, err := p.store.queue(ctx)
	if err == nil && len(queue.Jobs) > 0 {
		err = p.follow(ctx, note)
	}
	if err != nil {
		note("The Slurm job goes on; see --status, --collect and --cancel")
		return nil, err
	}
	return p.Collect(ctx)
}

func (p *Plan) follow(ctx context.Context, note Notifier) error {
	name, nameErr := p.store.jobName()
	clusters, err := p.store.clusters()
	if err := cmp.Or(nameErr, err); err != nil {
		return err
	}
	awaited := map[string]int{}
	for _, j := range p.jobs {
		awaited[j.ID+".json"]++
	}
	ctx, step := progress.Start(ctx, "runs on Slurm", len(p.jobs))
	told := map[string]bool{"Priority": true, "Resources": true, "JobArrayTaskLimit": true} // the usual wait for a turn
	return slurm.Wait(ctx, name, clusters, func(q slurm.Queue) {
		for _, reason := range q.Reasons {
			if !told[reason] {
				told[reason] = true
				note("Tasks are waiting for this reason: %s", reason)
			}
		}
		// Listing the folder also makes NFS look again for files that it found absent.
		entries, _ := os.ReadDir(filepath.Join(p.store.dir, runsFolder))
		for _, entry := range entries {
			for range awaited[entry.Name()] {
				step()
			}
			delete(awaited, entry.Name())
		}
	})
}

// Cancel ends the Slurm tasks that work on a folder. What they have stored stays.
func Cancel(ctx context.Context, dir string, note Notifier) error {
	queue, err := store{dir}.queue(ctx)
	if err == nil {
		err = queue.Cancel(ctx)
	}
	switch {
	case err != nil:
	case len(queue.Jobs) == 0:
		note("Slurm has no job for %s", dir)
	default:
		note("Cancelled %s; the runs that are done stay stored", queue.Name())
	}
	return err
}

// RunTask is what a task of a job array does: the runs that the submission of
// that ID gives to that index.
func RunTask(ctx context.Context, dir, id, index string) error {
	s := store{dir}
	work, err := read[submission](s, slurmFolder, id)
	if err != nil {
		return err
	}
	if work == nil {
		return fault.At(s.path(slurmFolder, id), 0, "the list of tasks is absent or damaged; the folder must be on a file system that the nodes share")
	}
	task, err := strconv.Atoi(index)
	if err != nil || task < 0 || task >= len(work.Tasks) {
		return fault.New("there is no task %q among the %d of this array", index, len(work.Tasks))
	}
	if err := execute(ctx, work.Recipe, s, work.Tasks[task]); err != nil {
		return err
	}
	var failures []error
	for _, j := range work.Tasks[task] {
		if r, err := s.record(j); err != nil {
			return err
		} else if r.Run.Status != results.Done {
			failures = append(failures, fmt.Errorf("run %s (%s) failed: %s", j.ID, j.Variant, r.Run.Error))
		}
	}
	return errors.Join(failures...)
}
