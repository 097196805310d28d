"""Measures speed and memory, side by side. Run nothing else meanwhile.

    /usr/bin/python3 -m tests.benchmarks [NAME]... [--baseline PATH/fenicsx_amrc.py] [--out DIR]
    /usr/bin/python3 -m tests.benchmarks compare --help
"""
import argparse
import sys
from pathlib import Path

from tests.benchmarks import adaptivity, baseline, compare, kinds, ladder, proportion, readers, scaling, solids, speed
from tests.runs import ROOT, Report

BENCHMARKS = {"speed": speed.measure, "ladder": ladder.measure, "adaptivity": adaptivity.measure,
              "scaling": scaling.measure, "ranks": scaling.count, "solids": solids.measure,
              "readers": readers.measure, "proportion": proportion.measure, "kinds": kinds.measure,
              "long-crack": kinds.measure_long_crack}


def main() -> int:
    if sys.argv[1:2] == ["compare"]:
        return compare.main(sys.argv[2:])
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--baseline", type=Path, help="compare with this FEniCSx script, and run only the named others")
    parser.add_argument("--out", type=Path, default=ROOT / "results/benchmarks")
    arguments = parser.parse_args()
    if arguments.names and arguments.names[0].endswith(".py"):
        arguments.baseline = Path(arguments.names.pop(0))
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    report = Report()
    if arguments.baseline:
        baseline.measure(report, arguments.out, arguments.baseline)
    for name in arguments.names or ([] if arguments.baseline else BENCHMARKS):
        BENCHMARKS[name](report, arguments.out)
    return 0 if report.passed else 1


sys.exit(main())
