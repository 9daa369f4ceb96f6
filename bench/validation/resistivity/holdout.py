"""Inverts a designed fifth of a resistivity survey, and random fifths, and predicts the readings left out.

    python3 holdout.py OED SCENARIO SURVEY [RANDOM_FIFTHS]

The survey is in pyGIMLi's format, with the columns a, b, m, n and a resistance. Its errors give way to the scenario's noise.
Each inversion takes 10 steps.
"""
import csv
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile


def read_survey(path):
    """Returns the lines that list the electrodes, and each reading with its resistance."""
    with open(path) as file:
        lines = file.read().splitlines()
    end = 2 + int(lines[0].split("#")[0])
    rows = [line.split() for line in lines[end + 2:][:int(lines[end].split("#")[0])]]
    return lines[:end], [(tuple(int(float(e)) for e in row[:4]), float(row[4])) for row in rows]


def main(oed, scenario, survey, fifths="3"):
    electrodes, readings = read_survey(survey)
    with tempfile.TemporaryDirectory() as folder:
        out = os.path.join(folder, "out")

        def write(name, rows):
            lines = [" ".join(map(str, readings[i][0] + readings[i][1:])) for i in rows]
            with open(os.path.join(folder, name), "w") as file:
                file.write("\n".join(electrodes + [str(len(lines)), "# a b m n r"] + lines) + "\n")
            return file.name

        def run(command, *args):
            done = subprocess.run([oed, command, scenario, *args, "--json", "--quiet", "--out", out + command], stdout=subprocess.PIPE, text=True)
            return json.loads(done.stdout)

        def report(name, rows):
            inverted = run("invert", write("part.dat", rows), "--max-iterations", "10")
            run("simulate", whole, "--truth", os.path.join(out + "invert", "estimate.npy"), "--set", "noise.relative=1e-12")
            with open(os.path.join(out + "simulate", "survey.csv")) as file:
                predicted = [float(row["value"]) for row in csv.DictReader(file)]
            errors = sorted(100 * abs(predicted[i] / readings[i][1] - 1) for i in set(everything) - set(rows))
            rms = math.sqrt(statistics.fmean(e * e for e in errors))
            print(f"| {name} | {inverted['score']['criteria']['A']:.4f} | {inverted['misfit_rms']:.2f} "
                  f"| {statistics.median(errors):.2f} | {rms:.2f} | {errors[len(errors) * 95 // 100]:.1f} |", flush=True)

        everything, count = range(len(readings)), round(len(readings) / 5)
        whole = write("whole.dat", everything)
        chosen = run("design", "--set", "quadrupoles.file=" + whole, "--set", f"design.experiments={count}")["best"]["quadrupoles"]
        row_of = {frozenset([frozenset(r[:2]), frozenset(r[2:])]): i for i, (r, _) in enumerate(readings)}
        print("| Fifth | A at the estimate | Misfit | Median error (%) | Root mean square (%) | 95th percentile (%) |\n" + "|---" * 6 + "|")
        report("Designed", sorted(row_of[frozenset([frozenset(r[:2]), frozenset(r[2:])])] for r in chosen))
        for seed in range(1, int(fifths) + 1):
            report(f"Random {seed}", sorted(random.Random(seed).sample(everything, count)))


if __name__ == "__main__":
    main(*sys.argv[1:])
