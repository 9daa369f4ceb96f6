package slurm

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/oed/oed/internal/sys/fault"
)

// A Queue counts the tasks that have not ended.
type Queue struct {
	Jobs    []string `json:"jobs"` // the IDs of their arrays
	Waiting int      `json:"waiting"`
	Running int      `json:"running"`
	// Stuck counts the waiting tasks that will not start until someone acts.
	Stuck   int      `json:"stuck"`
	Reasons []string `json:"reasons,omitempty"` // why tasks wait, in Slurm's words

	clusters []Cluster // of each job
}

var (
	waitingStates = []string{"PENDING", "REQUEUED", "REQUEUE_FED"}
	heldStates    = []string{"REQUEUE_HOLD", "SPECIAL_EXIT", "RESV_DEL_HOLD"}
	// lasting matches the reasons that no other job's end removes: a hold, or a
	// request that the partition, the account or the QOS does not allow.
	lasting = regexp.MustCompile(`(?i)held|^JobHold|^Partition|^Invalid|NotAllowed$|^DependencyNeverSatisfied|^BadConstraints|^MaxMemPerLimit|` +
		`^(QOS|Assoc)Max.*Per(Job|Node)|^QOSMin`)
)

// Find returns what the clusters still hold of the arrays that have the given name.
func Find(ctx context.Context, name string, clusters []Cluster) (Queue, error) {
	q := Queue{Jobs: []string{}}
	for _, c := range clusters {
		output, err := call(ctx, "", "", "squeue", c.with("--noheader", "--all", "--array", "--name="+name, "--format=%F %T %r")...)
		if err != nil {
			return q, err
		}
		q.read(output, c)
	}
	return q, nil
}

// read adds what squeue printed. A cluster may be asked twice, once by its name.
func (q *Queue) read(output string, c Cluster) {
	counted := q.Jobs
	for line := range strings.Lines(output) {
		id, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if id == "CLUSTER:" {
			c = Cluster(rest)
		}
		if !jobID.MatchString(id) || slices.Contains(counted, id) {
			continue
		}
		if !slices.Contains(q.Jobs, id) {
			q.Jobs, q.clusters = append(q.Jobs, id), append(q.clusters, c)
		}
		state, reason, _ := strings.Cut(rest, " ")
		q.count(state, reason)
	}
}

func (q *Queue) count(state, reason string) {
	held := slices.Contains(heldStates, state)
	if !held && !slices.Contains(waitingStates, state) {
		q.Running++
		return
	}
	if reason == "None" {
		reason = ""
	}
	if held {
		reason = strings.TrimSpace(state + " " + reason)
	}
	if q.Waiting++; held || lasting.MatchString(reason) {
		q.Stuck++
	}
	if reason != "" && !slices.Contains(q.Reasons, reason) {
		q.Reasons = append(q.Reasons, reason)
	}
}

// Name names the jobs in a sentence, as in "Slurm job 7 on north".
func (q Queue) Name() string {
	jobs := make([]string, len(q.Jobs))
	for i, id := range q.Jobs {
		jobs[i] = Job{id, q.clusters[i]}.String()
	}
	return "Slurm job " + strings.Join(jobs, ", ")
}

// Describe says what the tasks are doing, and why.
func (q Queue) Describe() string {
	text := fmt.Sprintf("%s: %d tasks running, %d waiting", q.Name(), q.Running, q.Waiting)
	if q.Stuck > 0 {
		text += fmt.Sprintf(", of which %d are held or cannot be scheduled", q.Stuck)
	}
	if q.Reasons != nil {
		text += " (" + strings.Join(q.Reasons, "; ") + ")"
	}
	return text
}

// Cancel ends the arrays of the queue.
func (q Queue) Cancel(ctx context.Context) error {
	for i, c := range q.clusters {
		if slices.Index(q.clusters, c) < i {
			continue
		}
		var jobs []string
		for k, id := range q.Jobs {
			if q.clusters[k] == c {
				jobs = append(jobs, id)
			}
		}
		if _, err := call(ctx, "", "", "scancel", c.with(jobs...)...); err != nil {
			return err
		}
	}
	return nil
}

// Polling slows down, to spare the controller that all users share.
const (
	firstPause = 250 * time.Millisecond
	lastPause  = 30 * time.Second
	patience   = 5 // polls in a row that may fail, as while the controller restarts
)

// Wait returns once no array of the given name is left, and fails once all that
// is left is stuck. It calls polled each time that it has asked.
func Wait(ctx context.Context, name string, clusters []Cluster, polled func(Queue)) error {
	failures := 0
	for pause := firstPause; ; pause = min(pause+pause/8, lastPause) {
		q, err := Find(ctx, name, clusters)
		polled(q)
		switch failures++; {
		case err != nil && (failures > patience || fault.Is(err)):
			return err
		case err != nil:
		case len(q.Jobs) == 0:
			return nil
		case q.Running == 0 && q.Stuck == q.Waiting:
			return fmt.Errorf("%s; release or change the job with scontrol, or cancel it and ask for what the cluster allows", q.Describe())
		default:
			failures = 0
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}
