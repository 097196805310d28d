"""A long plate beside a short one. One core each."""
from __future__ import annotations

from pathlib import Path

from tests.runs import EXAMPLES, Report, median_run, run_case


def measure(report: Report, out: Path) -> None:
    graded = ("mesh.size=1.4", "mesh.fit=false", "output.every=0")
    short = median_run("surfing", out / "surfing-short", *graded)
    long = run_case(EXAMPLES / "surfing.toml", out / "surfing-long", *graded, "mesh.to=[300, 5]",
                    "boundary.1.at=[300, 5]", "time.end=10", "time.steps=2000")
    report.check(f"Surfing ten times as far: time per step over the usual ({long.seconds:.1f} s against "
                 f"{short.seconds:.2f} s)", long.seconds / 10 / short.seconds, None, 2)
    toughness = long.summary["case"]["material"][0]["toughness"]
    report.check("Surfing ten times as far: J/Gc", [j / toughness for j in long.history["j_integral"][80:]], 0.95, 1.05)
    report.check_run("Surfing ten times as far", long, 0.3)
