"""Runs oed and the baseline as whole processes, and measures them."""
import dataclasses
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time

HERE = pathlib.Path(__file__).resolve().parent
CASES = HERE / "cases"


class Failure(Exception):
    """A process did not finish well."""


class Skipped(Exception):
    """A row needs a program that is not installed."""


@dataclasses.dataclass
class Run:
    result: dict
    seconds: float
    cpu_seconds: float
    gigabytes: float  # the peak resident memory of the largest process

    @property
    def score(self):
        """The best design, or the first layout."""
        return self.result["best"] if "best" in self.result else self.result["layouts"][0]

    def criterion(self, name):
        return self.score["criteria"][name]


class Runner:
    """Runs each command when it is first asked for, and remembers the outcome."""

    def __init__(self, oed, repeat, release=None):
        self.program, self.repeat, self.known = oed, repeat, {}
        self.release = Runner(release, repeat) if release else None

    def oed(self, command, case, *flags, simd=None, core=None):
        """The quickest of the repeats. Each writes all its files, to a new folder."""
        key = (command, case, flags, simd, core)
        if key not in self.known:
            environment = {"OED_SIMD": simd} if simd else {}
            runs = []
            for _ in range(self.repeat):
                with tempfile.TemporaryDirectory() as out:
                    arguments = [self.program, command, CASES / case, "--json", "--out", f"{out}/run", *flags]
                    runs.append(measure(arguments, environment, core))
            self.known[key] = min(runs, key=lambda run: run.seconds)
        return self.known[key]

    def baseline(self, command, case, *flags):
        """Repeated as often as oed is, so that neither side has the better luck."""
        arguments = [sys.executable, HERE / "baseline", command, CASES / case, *flags]
        return min((measure(arguments, baseline_tuning()) for _ in range(self.repeat)), key=lambda run: run.seconds)


def measure(arguments, environment, core=None):
    pin = None if core is None else lambda: os.sched_setaffinity(0, {core})
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(arguments, stdout=output, stderr=errors, env=os.environ | environment, preexec_fn=pin)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            errors.seek(0)
            message = errors.read().decode(errors="replace").strip()[-400:]
            raise Failure(f"{' '.join(map(str, arguments[:4]))} exited with {child.returncode}: {message}")
        output.seek(0)
        unit = 1 if sys.platform == "darwin" else 1024
        return Run(json.load(output), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e9)


def baseline_tuning():
    """Keeps glibc from returning each FFT's arrays, and OpenBLAS from mistaking a new processor for an old one."""
    tuning = {"MALLOC_MMAP_THRESHOLD_": str(2**32), "MALLOC_TRIM_THRESHOLD_": str(2**34)}
    flags = processor().get("flags", "").split()
    if "avx512f" in flags:
        tuning["OPENBLAS_CORETYPE"] = "SkylakeX"
    elif "avx2" in flags:
        tuning["OPENBLAS_CORETYPE"] = "Haswell"
    return {name: os.environ.get(name, value) for name, value in tuning.items()}


def processor():
    """What Linux says of the processor; nothing on other systems."""
    try:
        lines = pathlib.Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
    except OSError:
        return {}
    return {name.strip(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
