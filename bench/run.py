#!/usr/bin/env python3
"""Times oed as a whole process, beside NumPy and SciPy, and checks that their answers agree.

The exit status is 1 if a run fails or an answer is wrong. A goal for time or memory that is
missed is only marked, since it depends on the machine. The baseline needs NumPy, SciPy and
PyYAML (on Debian: python3-scipy, python3-yaml and libopenblas0-pthread) and 7 GB of memory.
"""
import argparse
import os
import platform
import shutil
import sys

from process import Failure, Runner, Skipped, processor
from rows import ROWS
from table import Table


def parse_arguments():
    listing = "rows:\n" + "\n".join(f"  {name:18}{row.__doc__}" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("oed", help="the program to time")
    parser.add_argument("rows", nargs="*", help="the rows to run (default: all)")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="keep the quickest of N runs")
    parser.add_argument("--release", default=os.environ.get("OED_RELEASE"), metavar="PROGRAM",
                        help="a released oed, which ray-cube, darcy-aquifer and points-3d then run too (default: $OED_RELEASE)")
    args = parser.parse_intermixed_args()
    if not shutil.which(args.oed):
        parser.error(f"{args.oed} is not a program; run make build")
    if args.release and not shutil.which(args.release):
        parser.error(f"the release {args.release} is not a program")
    if unknown := [name for name in args.rows if name not in ROWS]:
        parser.error(f"no row is named {', '.join(unknown)}; the rows are {', '.join(ROWS)}")
    if args.repeat < 1:
        parser.error("--repeat must be at least 1")
    return args


def main():
    args = parse_arguments()
    name = processor().get("model name", platform.machine())
    print(f"{name}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.2f} at the start\n")
    runner, table = Runner(args.oed, args.repeat, args.release), Table()
    for row in args.rows or ROWS:
        try:
            for line in ROWS[row](runner):
                table.add(row, *line)
        except Failure as failure:
            table.fail(row, failure)
        except Skipped as reason:
            table.write(row, "skipped", "", "", "", reason)
    print(f"\nFailed or wrong: {table.wrong}. Goals missed: {table.missed}.")
    return 1 if table.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
