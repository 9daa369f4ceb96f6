// Package study runs one command for many variants of a scenario, here or on a
// Slurm cluster, and sums them up.
//
// [Read] expands a study file into runs, and [Study.Plan] validates each and names
// it by a hash of its resolved inputs. The output folder is the only state:
//
//	runs/ID.json       how a run ended
//	trials/POOL.json   other runs' designs, scored under the assumptions of one pool
//	slurm/             the tasks of each submission, and Slurm's logs
//
// Each of these files is replaced atomically and carries a checksum, so it is
// either right or counts as absent. Its contents follow from its name. Processes
// can therefore share a folder without locks, which cluster file systems often
// lack: at worst two of them compute the same thing.
//
// A summary is always made from the folder, so it is the same however often the
// work was interrupted and wherever it was done.
package study
