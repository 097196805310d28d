"""Runs the published cases at full size, and prints ours beside the reference values.

    /usr/bin/python3 -m tests.validation [CASE]... [--out DIR] [--reference surfing-amr.csv]
"""
import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tests.runs import ROOT, Report
from tests.validation import (branching, challenges, concrete, damage_challenge, echelon, fatigue, faults, fixtures,
                              handbook, hosts, initial_cracks, materials, metals, parts, paths, pure_shear, rod, sent,
                              surfing, thermal_shock, toughness)

CASES: dict[str, Callable[[Report, Path], None]] = {
    module.__name__.rpartition(".")[2].replace("_", "-"): module.validate for module in (
        concrete, damage_challenge, paths, metals, materials, fixtures, surfing, sent, pure_shear, branching,
        thermal_shock, rod, echelon, initial_cracks, fatigue, challenges, toughness, handbook, parts, faults, hosts)}
CASES["echelon-full"] = echelon.validate_full


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; default: all")
    parser.add_argument("--out", type=Path, default=ROOT / "results/validation", help="for results and pictures")
    parser.add_argument("--reference", type=Path, help="another code's surfing history, with J and elastic_energy")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    checks = CASES | {"surfing": partial(surfing.validate, reference=arguments.reference)}
    report = Report()
    for name in arguments.cases or CASES:
        checks[name](report, arguments.out)
    return 0 if report.passed else 1


sys.exit(main())
