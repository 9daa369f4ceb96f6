"""The best that a NumPy and SciPy user could write in place of oed.

usage: python3 bench/baseline compare|design SCENARIO [--set KEY=VALUE]...

It prints JSON with the names that oed uses. It reads only what the benchmarks
need: 2-D grids, rays, samples at every cell, Darcy flow or a surface line of electrodes, a constant drift, and criterion A for design.
"""
import argparse
import json

import resistivity
import samples
import scenario
from ghep import score
from search import design


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("command", choices=("compare", "design"))
    parser.add_argument("scenario")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    args = parser.parse_args()
    case = scenario.load(args.scenario, args.set)
    if args.command == "design" and "electrodes" in case.text:
        result = resistivity.design(case)
    elif args.command == "design" and case.text["physics"]["model"] == "point":
        result = samples.design(case.text)
    elif args.command == "design":
        result = design(case)
    else:
        result = {"layouts": [{"name": name, **score(case, layout)} for name, layout in case.layouts.items()]}
    print(json.dumps(result))


if __name__ == "__main__":
    main()
