"""The benchmarks. Each takes a Runner, and yields a label, a run and its figures for each line."""
import contextlib
import math
import os
import pathlib
import random
import shutil
import statistics
import tempfile

import refraction as arrivals
from process import CASES
from table import Figure, agrees, at_least, at_most, no_worse

ROWS = {}
MILLION = "compare", "ray-million.yaml"
CROSSWELL = "design", "design-crosswell.yaml", "--set", "design.starts=16"
SOIL = "design", "design-soil.yaml"
DARCY = "compare", "darcy-paper.yaml"
CROSSWELL_BEST_A = 1.1496438179753581e-08  # of 60 starts of an independent NumPy search

# At a fixed rank the two sides draw different sketches, and so keep slightly different modes.
SKETCH_TOLERANCE = 0.02


def row(function):
    ROWS[function.__name__.replace("_", "-")] = function
    return function


def speedup(run, slower, goal):
    return at_least("speed-up", slower.seconds / run.seconds, goal)


def memory(run, goal):
    return at_most("memory", run.gigabytes, goal, " GB")


def duration(run, goal):
    return at_most("time", run.seconds, goal, " s")


def rank_kept(run):
    return Figure(f"rank {run.score['rank']} of {run.score['measurements']}")


def same_field(run, other, tolerance):
    return [
        agrees("A", run.criterion("A"), other.criterion("A"), tolerance),
        agrees("max variance", run.score["field_variance"]["max"], other.score["field_variance"]["max"], tolerance),
    ]


def beside_release(runner, run, *job):
    """The line of the released program, if there is one. A run must be twice as fast, and agree."""
    if runner.release:
        old = runner.release.oed(*job)
        criteria = [agrees(name, run.criterion(name), old.criterion(name), 1e-4) for name in "CDE"]
        yield "release", old, at_least("oed's speed-up", old.seconds / run.seconds, 2), *same_field(run, old, 1e-5), *criteria


@row
def exact(runner):
    """With every mode kept on a coarse grid, oed and the baseline give the same numbers."""
    for command, case in (MILLION, DARCY):
        flags = "--set", "domain.cells=[61, 47]", "--set", "engine={cutoff: 0}"
        run, baseline = runner.oed(command, case, *flags), runner.baseline(command, case, *flags)
        criteria = [agrees(name, run.criterion(name), baseline.criterion(name), 1e-4) for name in "CD"]
        yield case, run, *same_field(run, baseline, 1e-5), *criteria


@row
def ray_million(runner):
    """The paper's million cells, beside Algorithm 1 in NumPy."""
    run, baseline = runner.oed(*MILLION), runner.baseline(*MILLION)
    yield "NumPy", baseline
    yield "oed", run, speedup(run, baseline, 12), memory(run, 1.2), *same_field(run, baseline, SKETCH_TOLERANCE)


@row
def design_crosswell(runner):
    """A search from 16 starts, beside bordered Cholesky factors in NumPy."""
    run, baseline = runner.oed(*CROSSWELL), runner.baseline(*CROSSWELL)
    yield "NumPy", baseline, Figure(f"{baseline.result['evaluations']} layouts scored")
    quality = no_worse("A against NumPy's", run.criterion("A"), baseline.criterion("A"), 0.002)
    yield "oed", run, speedup(run, baseline, 10), quality, Figure(f"{run.result['evaluations']} layouts scored")


@row
def darcy_paper(runner):
    """The paper's hydraulic tomography, beside SuperLU and a stored Jacobian."""
    run, baseline = runner.oed(*DARCY), runner.baseline(*DARCY)
    yield "SciPy", baseline
    yield "oed", run, speedup(run, baseline, 6), memory(run, 1), *same_field(run, baseline, SKETCH_TOLERANCE)


@row
def refraction(runner):
    """Times and Jacobian of 50 shots and 100 geophones on 500 × 200 cells, beside scikit-fmm's times alone."""
    baseline, run, alone = arrivals.runs(runner.repeat)
    theirs, ours = arrivals.errors(baseline), arrivals.errors(run)
    text = "error at most {:.3%}, rms {:.3%}"
    yield "scikit-fmm", baseline, Figure(text.format(*theirs))
    yield "oed", run, speedup(run, baseline, 2), Figure(text.format(*ours), ours[0] <= theirs[0] and ours[1] <= theirs[1], is_answer=True)
    yield "oed, one thread", alone, Figure(f"speed-up {baseline.seconds / alone.seconds:.3g}×")


@row
def design_ert_large(runner):
    """1,000 of a million readings, beside greedy picks and one sweep in NumPy. oed's model scores both designs."""
    job = "design", "design-ert-large.yaml"
    run, baseline = runner.oed(*job), runner.baseline(*job)
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8") as file:
        file.write("a,b,m,n\n" + "".join(",".join(map(str, reading)) + "\n" for reading in baseline.score["quadrupoles"]))
        file.flush()
        theirs = runner.oed("compare", job[1], file.name).criterion("A")
    yield "NumPy", baseline, agrees("its own A", baseline.criterion("A"), theirs, 0.02)
    gap = Figure(f"{1 - run.result['bound'] / run.criterion('A'):.1%} above the bound")
    yield "oed", run, speedup(run, baseline, 5), memory(run, 1.5), no_worse("A against NumPy's", run.criterion("A"), theirs, 0.002), gap


@row
def criterion_e(runner):
    """The search for E, beside that for A."""
    run = runner.oed(*CROSSWELL, "--set", "design.criterion=E")
    yield "design-crosswell", run, at_most("time over A's", run.seconds / runner.oed(*CROSSWELL).seconds, 5)


@row
def criterion_g(runner):
    """The search for G on a network of 14 samples, beside that for A."""
    run, mean = runner.oed("design", "design-network.yaml", "--set", "design.criterion=G"), runner.oed("design", "design-network.yaml")
    largest = at_most("largest variance over A's", run.criterion("G") / mean.criterion("G"), 0.67)
    yield "design-network", run, at_most("time over A's", run.seconds / mean.seconds, 5), largest


@row
def design_large(runner):
    """A pool of 40,000 rays, whose Gram matrices do not fit."""
    run = runner.oed("design", "design-large.yaml")
    quality = no_worse("A against design-crosswell's best", run.criterion("A"), CROSSWELL_BEST_A, 0.01)
    yield "oed", run, duration(run, 60), memory(run, 4), quality


@row
def design_soil(runner):
    """200 samples among 50,000 cells, beside greedy picks and eight sweeps in NumPy; then 200,000 candidates between the centres."""
    run, baseline = runner.oed(*SOIL), runner.baseline(*SOIL)
    yield "NumPy", baseline
    yield "oed", run, speedup(run, baseline, 5), memory(run, 1), no_worse("A against NumPy's", run.criterion("A"), baseline.criterion("A"), 0)
    many = runner.oed(*SOIL, "--set", "receivers=[{grid: {from: [1, 1], to: [999, 799], count: [500, 400]}}]")
    yield "oed, 200,000", many, at_most("time over that for 50,000", many.seconds / run.seconds, 5), memory(many, 1)


@row
def threads(runner):
    """Two threads beside one. Cores differ in speed, so one thread runs on each of two, and their mean counts."""
    cores = sorted(os.sched_getaffinity(0))[:2] if hasattr(os, "sched_getaffinity") else [None]
    for job in (MILLION, CROSSWELL):
        name = pathlib.Path(job[1]).stem
        ones = [runner.oed(*job, "--threads", "1", core=core) for core in cores]
        for core, one in zip(cores, ones):
            yield f"{name}, core {core}", one
        two = runner.oed(*job, "--threads", "2")
        gain = at_least("speed-up", statistics.mean(one.seconds for one in ones) / two.seconds, 1.7)
        yield f"{name}, 2", two, gain, agrees("A", two.criterion("A"), ones[0].criterion("A"), 0)


@row
def simd(runner):
    """AVX2 and plain Go, beside the best kernels that the processor has."""
    for job in (MILLION, CROSSWELL, DARCY):
        best = runner.oed(*job)
        for level in ("avx2", "plain"):
            run = runner.oed(*job, simd=level)
            slowdown = Figure(f"time over the best kernels' {run.seconds / best.seconds:.3g}×")
            yield f"{pathlib.Path(job[1]).stem}, {level}", run, slowdown, agrees("A", run.criterion("A"), best.criterion("A"), 0.002)


def growth(run, size, first, first_size):
    """The growth in time, against that of m log m."""
    return at_most("time", run.seconds / first.seconds, size * math.log(size) / (first_size * math.log(first_size)))


@row
def scaling(runner):
    """From 256² to 1024² cells: time within m log m, memory within m, and a level rank."""
    runs = {n: runner.oed("compare", "ray-scaling.yaml", "--set", f"domain.cells=[{n}, {n}]") for n in (256, 512, 1024)}
    first = runs.pop(256)
    yield "256²", first, rank_kept(first)
    for n, run in runs.items():
        space = at_most("memory", run.gigabytes / first.gigabytes, (n / 256) ** 2)
        level = at_most("change in rank", 100 * abs(run.score["rank"] / first.score["rank"] - 1), 5, "%")
        yield f"{n}²", run, growth(run, n**2, first, 256**2), space, rank_kept(run), level


@row
def ray_cube(runner):
    """100³ cells and 2,000 rays."""
    run = runner.oed("compare", "ray-cube.yaml")
    yield "oed", run, memory(run, 4), rank_kept(run)
    yield from beside_release(runner, run, "compare", "ray-cube.yaml")


@row
def ray_many(runner):
    """20,000 rays, in less than half the memory of one n × n matrix."""
    run = runner.oed("compare", "ray-many.yaml")
    yield "oed", run, memory(run, 8 * run.score["measurements"] ** 2 / 2e9), rank_kept(run)


@row
def darcy_times(runner):
    """Ten times for each pair beside steady flow. `simulate` solves twice, and forms no sensitivities."""
    case = "simulate", "darcy-times.yaml", "tests"
    run, steady = runner.oed(*case), runner.oed(*case, "--set", "physics={model: darcy, rate: 1e-3}")
    yield "steady", steady
    yield "ten times", run, at_most("CPU time over steady", run.cpu_seconds / steady.cpu_seconds, 5, "")


@row
def design_loggers(runner):
    """Three tests with four loggers among 30 wells, beside loggers that stay in four wells."""
    case = "design", "design-loggers.yaml"
    run, staying = runner.oed(*case), runner.oed(*case, "--set", "design={sources: 3, receivers: 4}")
    yield "loggers stay", staying
    yield "loggers move", run, duration(run, 30), at_most("A over theirs", run.criterion("A") / staying.criterion("A"), 1, "")


@row
def darcy_aquifer(runner):
    """60 × 60 × 30 cells and 100 sites."""
    run = runner.oed("compare", "darcy-aquifer.yaml")
    yield "oed", run, duration(run, 60), rank_kept(run)
    yield from beside_release(runner, run, "compare", "darcy-aquifer.yaml")


@contextlib.contextmanager
def scattered(case, count, axes):
    """A copy of a case, beside so many random points in a square or a cube."""
    rng = random.Random(count)
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/points.csv", "w", encoding="utf-8") as file:
            file.write(",".join(axes) + "\n")
            file.writelines(",".join(f"{rng.uniform(0, 1000):.4f}" for _ in axes) + "\n" for _ in range(count))
        yield shutil.copy(CASES / case, folder)


def score_points(runner, count):
    with scattered("points.yaml", count, "xy") as case:
        return runner.oed("compare", case)


@row
def points(runner):
    """300 measurements among 20,000 to 200,000 scattered points."""
    first = score_points(runner, 20_000)
    yield "20,000", first
    for count in (60_000, 200_000):
        run = score_points(runner, count)
        yield f"{count:,}", run, growth(run, count, first, 20_000), duration(run, 120), memory(run, 6)


@row
def points_3d(runner):
    """300 measurements among 200,000 scattered points in 3-D."""
    with scattered("points-3d.yaml", 200_000, "xyz") as case:
        run = runner.oed("compare", case)
        yield "200,000", run, memory(run, 6)
        yield from beside_release(runner, run, "compare", case)


@row
def rebuild(runner):
    """The surrogate beside scoring: rebuild. Both are greedy, since exchange would rebuild for hours."""
    greedy = "design", "design-crosswell.yaml", "--set", "design.optimizer=greedy"
    slow, run, full = runner.oed(*greedy, "--set", "design.scoring=rebuild"), runner.oed(*greedy), runner.oed(*CROSSWELL)

    def pace(of):
        return Figure(f"{of.result['evaluations'] / of.seconds:,.0f} layouts a second")

    yield "greedy, rebuild", slow, pace(slow)
    gain = Figure(f"speed-up {slow.seconds / run.seconds:.3g}×")
    yield "greedy, surrogate", run, pace(run), gain, agrees("A", run.criterion("A"), slow.criterion("A"), 0.01)
    yield "16 starts, surrogate", full, pace(full)


@row
def rank(runner):
    """Ranking the sites of design-crosswell against a 10 × 20 base, beside designing it."""
    run = runner.oed("rank", "design-crosswell.yaml", "--base", "even")
    yield "oed", run, at_most("time over design's", run.seconds / runner.oed(*CROSSWELL).seconds, 1)


@row
def study(runner):
    """100 searches over budgets and criteria, which share one pool."""
    run = runner.oed("study", "study.yaml")
    done = sum(each["status"] == "done" for each in run.result["runs"])
    yield "100 runs", run, Figure(f"{done} done", done == 100, is_answer=True), Figure(f"{run.seconds / 100:.2f} s a run")
    pool = runner.oed("design", "design-budget.yaml", "--set", "design.optimizer=greedy")
    yield "one pool and greedy", pool, Figure(f"{pool.seconds / run.seconds:.1%} of the study")
