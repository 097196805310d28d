"""The default settings beside the paper's, and a long plate beside a short one. One core each."""
from __future__ import annotations

from pathlib import Path

from tests.runs import EXAMPLES, PLAIN, Report, Run, median_run, run_case

PAPER = ("solver.acceleration=anderson", "solver.condense=false")
AGREEMENT = 5  # per cent

# The example, the least ratio, and what is changed on both sides.
CASES = (
    ("branching", 5, ()),
    ("thermal-shock", 5, ("parameters.length=5",)),
    ("sixteen-cracks", 5, ()),
    ("pure-shear", 2, ()),
    ("rod", 2, ("parameters.length=5", "adapt.h_min=0.125")),
)


def differences(ours: Run, theirs: Run) -> list[float]:
    """Of the largest elastic and fracture energies, in per cent."""
    return [100 * abs(max(ours.history[column]) / max(theirs.history[column]) - 1)
            for column in ("elastic_energy", "fracture_energy")]


def compare_settings(report: Report, out: Path) -> None:
    for name, least, settings in CASES:
        ours, paper = (run_case(EXAMPLES / f"{name}.toml", out / f"{name}-{side}", *settings, *own)
                       for side, own in (("default", ()), ("paper", PAPER)))
        report.check_ratio(f"{name}: times as fast as the paper's settings", paper.seconds, ours.seconds, least)
        report.check(f"{name}: largest elastic and fracture energy against theirs, %",
                     differences(ours, paper), None, AGREEMENT)
        if max(differences(ours, paper)) > AGREEMENT:  # which of them is off?
            plain = run_case(EXAMPLES / f"{name}.toml", out / f"{name}-plain", *settings, *PLAIN)
            report.check(f"{name}: ours against plain sweeps, %", differences(ours, plain), None, AGREEMENT)
            report.note(f"{name}: theirs against plain sweeps, %", f"{max(differences(paper, plain)):.2g}")
        report.note(f"{name}: sweeps and peak memory, ours and theirs", "; ".join(
            f"{run.summary['iterations']:,} and {run.summary['peak_memory_bytes'] / 1e6:.0f} MB"
            for run in (ours, paper)))


def compare_lengths(report: Report, out: Path) -> None:
    graded = ("mesh.size=1.4", "mesh.fit=false", "output.every=0")
    short = median_run("surfing", out / "surfing-short", *graded)
    long = run_case(EXAMPLES / "surfing.toml", out / "surfing-long", *graded, "mesh.to=[300, 5]",
                    "boundary.1.at=[300, 5]", "time.end=10", "time.steps=2000")
    report.check(f"Surfing ten times as far: time per step over the usual ({long.seconds:.1f} s against "
                 f"{short.seconds:.2f} s)", long.seconds / 10 / short.seconds, None, 2)
    toughness = long.summary["case"]["material"][0]["toughness"]
    report.check("Surfing ten times as far: J/Gc", [j / toughness for j in long.history["j_integral"][80:]], 0.95, 1.05)
    report.check_run("Surfing ten times as far", long, 0.3)


def measure(report: Report, out: Path) -> None:
    compare_settings(report, out)
    compare_lengths(report, out)
