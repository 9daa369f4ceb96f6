"""Times the first arrivals of a refraction line, by oed's solver and by scikit-fmm."""
import importlib.util
import json
import math
import os
import subprocess
import sys
import tempfile

from process import HERE, Failure, Skipped, baseline_tuning, measure

# The sites lie on the grid's nodes, where scikit-fmm has its times.
LINE = {
    "size": [250, 100],
    "cells": [500, 200],
    "velocity": 500,
    "gradient": 10,
    "shots": [2.5 + 5 * i for i in range(50)],
    "geophones": [1 + 2.5 * i for i in range(100)],
}


def errors(run):
    """The largest and the root mean square relative error, against the times along circular arcs."""
    v, g = LINE["velocity"], LINE["gradient"]
    exact = [2 / g * math.asinh(g * abs(shot - geophone) / (2 * v)) for shot in LINE["shots"] for geophone in LINE["geophones"]]
    gaps = [abs(got / want - 1) for got, want in zip(run.result["times"], exact, strict=True)]
    return max(gaps), math.sqrt(sum(gap**2 for gap in gaps) / len(gaps))


def runs(repeat):
    """The quickest runs of scikit-fmm, of oed's solver, and of that on one thread."""
    if not importlib.util.find_spec("skfmm"):
        raise Skipped("this Python has no scikit-fmm; conda-forge does")

    def quickest(environment, *command):
        return min((measure([*command, json.dumps(LINE)], environment) for _ in range(repeat)), key=lambda run: run.seconds)

    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/arrivals"
        build = subprocess.run([os.environ.get("GO", "go"), "build", "-o", program, "./arrivals"], cwd=HERE, capture_output=True, text=True, check=False)
        if build.returncode:
            raise Failure(build.stderr)
        return quickest(baseline_tuning(), sys.executable, HERE / "baseline" / "fmm.py"), quickest({}, program), quickest({"GOMAXPROCS": "1"}, program)
