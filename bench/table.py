"""The Markdown table of results, printed as it grows."""
import dataclasses


@dataclasses.dataclass
class Figure:
    text: str
    met: bool = True
    is_answer: bool = False  # if it is not met, a result is wrong, not merely slow


def at_least(what, value, goal, unit="×"):
    return Figure(f"{what} {value:.3g}{unit} (goal ≥ {goal:.3g})", value >= goal)


def at_most(what, value, goal, unit="×"):
    return Figure(f"{what} {value:.3g}{unit} (goal ≤ {goal:.3g})", value <= goal)


def agrees(what, got, want, tolerance):
    gap = abs(got / want - 1)
    return Figure(f"{what} differs by {gap:.1e} (≤ {tolerance:g})", gap <= tolerance, is_answer=True)


def no_worse(what, got, want, tolerance):
    excess = got / want - 1
    return Figure(f"{what} {excess:+.2%} (≤ {tolerance:+.1%})", excess <= tolerance, is_answer=True)


class Table:
    def __init__(self):
        self.missed = self.wrong = 0
        self.write("Row", "Run", "Time, s", "CPU, s", "Peak, GB", "Figures")
        self.write("-" * 16, "-" * 26, *["------:"] * 3, "---")

    def add(self, row, label, run, *figures):
        texts = []
        for figure in figures:
            self.wrong += not figure.met and figure.is_answer
            self.missed += not figure.met and not figure.is_answer
            texts.append(figure.text + ("" if figure.met else " WRONG" if figure.is_answer else " MISSED"))
        self.write(row, label, f"{run.seconds:.2f}", f"{run.cpu_seconds:.2f}", f"{run.gigabytes:.2f}", "; ".join(texts))

    def fail(self, row, cause):
        self.wrong += 1
        self.write(row, "FAILED", "", "", "", " ".join(str(cause).split()))

    @staticmethod
    def write(row, label, seconds, cpu, peak, figures):
        print(f"| {row:16} | {label:26} | {seconds:>7} | {cpu:>7} | {peak:>8} | {figures} |", flush=True)
