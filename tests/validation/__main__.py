"""Runs the published cases at full size, and prints ours beside the reference values.

    /usr/bin/python3 -m tests.validation [CASE]... [--out DIR] [--reference surfing-amr.csv]
"""
import argparse
import sys
from pathlib import Path

from tests.runs import ROOT, Report
from tests.validation import rod, sent, surfing

CASES = ("surfing", "sent", "rod")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help="surfing, sent or rod; default: all")
    parser.add_argument("--out", type=Path, default=ROOT / "results/validation", help="for results and pictures")
    parser.add_argument("--reference", type=Path, help="another code's surfing history, with J and elastic_energy")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    chosen = arguments.cases or CASES
    report = Report()
    if "surfing" in chosen:
        surfing.validate(report, arguments.out, arguments.reference)
    if "sent" in chosen:
        sent.validate(report, arguments.out)
    if "rod" in chosen:
        rod.validate(report, arguments.out)
    return 0 if report.passed else 1


sys.exit(main())
