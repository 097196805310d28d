"""The glass rod: a crack nucleates at the strength of the weakest cubes, and the mesh returns to its base."""
from __future__ import annotations

import math
from pathlib import Path

from amrc_plot.pictures import draw_solid
from tests.runs import EXAMPLES, Report, Run, run_case
from tests.validation.cracks import broken_points

AREA = math.pi  # of the quarter section, in mm²


def check(report: Report, run: Run) -> None:
    history = run.history
    forces = history["reaction_top_y"]
    peak = forces.index(max(forces))
    report.check("Rod: peak stress, MPa", forces[peak] / AREA, 0.97 * 38, 1.03 * 38)
    stiffness = [force / t / (forces[0] / history["time"][0]) for force, t in zip(forces[:peak + 1], history["time"])]
    report.check("Rod: secant stiffness up to the peak, over the first", stiffness, 0.97, 1.03)
    report.check("Rod: last force over the peak", abs(forces[-1]) / forces[peak], None, 0.02)
    heights = [point[1] for point in broken_points(run.folder, 1)]
    report.check("Rod: axial extent of all broken nodes, in ε", (max(heights) - min(heights)) / 0.25, None, 4)
    report.check("Rod: last cells over base cells", history["cells"][-1] / history["cells"][0], None, 1.15)
    report.check_run("Rod", run, 12)


def validate(report: Report, out: Path) -> None:
    run = run_case(EXAMPLES / "rod.toml", out / "rod", ranks=2)
    check(report, run)
    height = broken_points(run.folder, 1)[0][1]
    draw_solid(run.folder, 1, (2, 0.5), [(0, 2), (height - 1, height + 1), (0, 2)], out / "rod.png")
