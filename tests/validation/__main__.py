"""Runs the published cases at full size, and prints ours beside the reference values.

    /usr/bin/python3 -m tests.validation [CASE]... [--out DIR] [--reference surfing-amr.csv]
"""
import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tests.runs import ROOT, Report
from tests.validation import (branching, challenges, echelon, fatigue, faults, handbook, initial_cracks, materials,
                              parts, paths, pure_shear, rod, sent, surfing, thermal_shock, toughness)

CASES = ("surfing", "sent", "pure-shear", "branching", "thermal-shock", "rod", "echelon", "initial-cracks", "fatigue",
         "challenges", "toughness", "handbook", "parts", "faults", "materials", "paths")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; default: all")
    parser.add_argument("--out", type=Path, default=ROOT / "results/validation", help="for results and pictures")
    parser.add_argument("--reference", type=Path, help="another code's surfing history, with J and elastic_energy")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    checks: dict[str, Callable[[Report, Path], None]] = dict(zip(CASES, (
        partial(surfing.validate, reference=arguments.reference), sent.validate, pure_shear.validate,
        branching.validate, thermal_shock.validate, rod.validate, echelon.validate, initial_cracks.validate,
        fatigue.validate, challenges.validate, toughness.validate, handbook.validate, parts.validate, faults.validate,
        materials.validate, paths.validate)))
    report = Report()
    for name in arguments.cases or CASES:
        checks[name](report, arguments.out)
    return 0 if report.passed else 1


sys.exit(main())
