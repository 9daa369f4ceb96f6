"""Counts the arm64 instructions of some products, with NEON and in plain Go. Needs Go and qemu-user.

qemu translates one instruction at a time and logs each as it runs, with its thread and
function. The count is that of the program's thread between two calls of main.mark.
"""
import os
import pathlib
import subprocess
import tempfile

TRACE = "qemu-aarch64", "-one-insn-per-tb", "-d", "exec,nochain", "-D", "/dev/stdout"


def count(program, level):
    """The names of the products, and their counts."""
    counts, thread = [], None
    with subprocess.Popen([*TRACE, program], env=os.environ | {"OED_SIMD": level}, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        for line in run.stdout:
            if not line.endswith(b" main.mark\n"):
                if thread and line.startswith(thread):
                    counts[-1] += 1
            elif thread:
                thread = None
            else:
                thread = line[: line.index(b":") + 1]
                counts.append(0)
        said = run.stderr.read().decode()
    if run.returncode or not counts:
        raise SystemExit(said)
    return dict(zip(said.splitlines(), counts, strict=True))


with tempfile.TemporaryDirectory() as folder:
    binary = os.path.join(folder, "instructions")
    target = {"GOOS": "linux", "GOARCH": "arm64", "CGO_ENABLED": "0"}
    subprocess.run(["go", "build", "-o", binary, "."], cwd=pathlib.Path(__file__).parent, env=os.environ | target, check=True)
    plain, neon = count(binary, "plain"), count(binary, "neon")

print("| Product | Plain Go | NEON | Ratio |\n|---|---|---|---|")
for name in plain:
    print(f"| {name} | {plain[name]:,} | {neon[name]:,} | {plain[name] / neon[name]:.1f} |")
