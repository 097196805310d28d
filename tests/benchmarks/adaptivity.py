"""Rubber, dynamics and heat at a reduced size, beside the uniform mesh. One core each."""
from __future__ import annotations

from pathlib import Path

from tests.runs import EXAMPLES, Report, run_case

CASES = (
    ("pure-shear", 5, ("mesh.to=[20, 5]", "mesh.notches.0.to=[8, 2.5]",
                       "time={stages = [{end = 0.8, steps = 8}, {end = 0.82, steps = 4}]}")),
    ("branching", 5, ("time.end=10e-6",)),
    ("thermal-shock", 2, ("parameters.length=1.5", "time.end=0.01", "time.step=4e-4")),
)


def measure(report: Report, out: Path) -> None:
    for name, least, settings in CASES:
        ours, uniform = (run_case(EXAMPLES / f"{name}.toml", out / f"{name}-{mode}", *settings, "output.every=0",
                                  f"adapt.mode={mode}") for mode in ("amrc", "uniform"))
        report.check_ratio(f"{name}: times as fast as the uniform mesh", uniform.seconds, ours.seconds, least)
        report.check(f"{name}: last fracture energy against it, %",
                     100 * abs(ours.history["fracture_energy"][-1] / uniform.history["fracture_energy"][-1] - 1),
                     None, 15)
