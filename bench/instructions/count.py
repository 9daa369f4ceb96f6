"""Counts the arm64 instructions of some products, with NEON and in plain Go. Needs Go and qemu-user.

qemu lists each straight block of instructions when it translates it, and logs the block each time
it runs. A count is the sum of their lengths between two calls of main.mark. Of Go's runtime it
has only copying and clearing, since the scheduler's share depends on the clock.
"""
import os
import pathlib
import subprocess
import tempfile

TRACE = "qemu-aarch64", "-d", "in_asm,exec,nochain", "-D"
RUNTIME = b"runtime.", b"internal/runtime/", b"gogo", b"gosave", b"setg_gcc"
MOVES = b"runtime.memmove", b"runtime.memclr", b"runtime.duff"


def blocks(log):
    """The function and the length of each block that runs."""
    lengths, start = {}, None
    for line in log:
        if line.startswith(b"Trace"):
            yield line[line.index(b"]") + 1 :].strip(), lengths[int(line.split(b"/")[1], 16)]
        elif line.startswith(b"IN:"):
            start = None
        elif line.startswith(b"0x"):
            address, _, text = line.partition(b":")
            if start is None:
                start = int(address, 16)
                lengths[start] = 0
            lengths[start] += bool(text.strip())
        elif line.startswith(b"OBJD-T:"):  # the bytes in hex, from a qemu that has no disassembler
            lengths[start] += len(line.split()[1]) // 8


def count(program, level):
    """The names of the products, and their counts."""
    counts, inside, trace = [], False, program + ".log"
    environment = os.environ | {"OED_SIMD": level, "GODEBUG": "asyncpreemptoff=1"}
    names = subprocess.run([*TRACE, trace, program], env=environment, stderr=subprocess.PIPE, text=True, check=True).stderr
    with open(trace, "rb") as log:
        for function, length in blocks(log):
            if function == b"main.mark":
                inside = not inside
                counts += [0] * inside
            elif inside and (function.startswith(MOVES) or not function.startswith(RUNTIME)):
                counts[-1] += length
    return dict(zip(names.splitlines(), counts, strict=True))


with tempfile.TemporaryDirectory() as folder:
    binary = os.path.join(folder, "instructions")
    target = {"GOOS": "linux", "GOARCH": "arm64", "CGO_ENABLED": "0"}
    subprocess.run(["go", "build", "-o", binary, "."], cwd=pathlib.Path(__file__).parent, env=os.environ | target, check=True)
    plain, neon = count(binary, "plain"), count(binary, "neon")

print("| Product | Plain Go | NEON | Ratio |\n|---|---|---|---|")
for name in plain:
    print(f"| {name} | {plain[name]:,} | {neon[name]:,} | {plain[name] / neon[name]:.1f} |")
