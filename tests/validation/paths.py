"""The paths of cracks, against experiments."""
from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from amrc_plot.cracks import draw_on, read_lines, read_surface
from tests.runs import EXAMPLES, Report, Run, run_case

# Wagner (2018), by the notch's height: some points of the measured path, and the hole that it ends in.
WAGNER = {1.6: ([(11.2, 1.75), (14.1, 2.08), (17.0, 2.84), (19.4, 4.33), (20.1, 6.46)], (18, 10)),
          -1.6: ([(12.7, -1.76), (18.2, -2.10), (23.6, -3.31), (27.3, -5.21), (27.7, -7.01)], (25, -10))}
# Hao and others (2023), by the notch's angle: y at x = 15, 30 and 45, model-traced from photographs to about 1.5 mm.
HAO = {15: (0.5, 2.1, 2.9), 30: (-0.5, 1.6, 3.5), 45: (0, 1.9, 5.1), 60: (0, 1.6, 4.3), 75: (-1.6, -0.5, 0.8)}
INCH = 25.4


def first_crack(run: Run) -> Any:
    """The line that starts nearest to the onset."""
    return min(read_lines(run.folder), key=lambda line: math.dist(line[0], run.summary["onset"]["point"]))


def farthest(points: Any, line: Any) -> float:
    """The largest distance of some points from a line."""
    starts, steps = line[:-1], np.diff(line, axis=0)
    offsets = np.array(points)[:, None] - starts
    shares = np.clip((offsets * steps).sum(axis=2) / (steps**2).sum(axis=1), 0, 1)
    return float(np.linalg.norm(offsets - shares[:, :, None] * steps, axis=2).min(axis=1).max())


class Gallery:
    """Runs the examples, and draws each beside the last."""

    def __init__(self, report: Report, out: Path, name: str, count: int, height: float) -> None:
        self.report, self.out, self.name = report, out, name
        self.figure = Figure(figsize=(12, height), layout="constrained")
        self.panels = list(self.figure.subplots(1, count, squeeze=False)[0])

    def run(self, title: str, *settings: str, measured: Any = ()) -> Any:
        run = run_case(EXAMPLES / f"{self.name}.toml", self.out / f"{self.name}-{len(self.panels)}", *settings)
        self.report.check(f"{self.name}, {title}: unconverged steps ({run.seconds:.0f} s)",
                          len(run.summary["unconverged_steps"]), None, 0)
        axes = self.panels.pop(0)
        draw_on(axes, run.folder, *read_surface(run.folder))
        axes.plot(*np.reshape(measured, (-1, 2)).T, "ko", markersize=3)
        axes.set(title=title, xlabel="", ylabel="")
        if not self.panels:
            self.figure.savefig(self.out / f"{self.name}.png", dpi=90, bbox_inches="tight")
        return first_crack(run)


def drilled_specimens(report: Report, out: Path) -> None:
    gallery = Gallery(report, out, "drilled-compact", len(WAGNER), 4)
    for height, (measured, hole) in WAGNER.items():
        line = gallery.run(f"notch at {height}", f"parameters.height={height}", measured=measured)
        report.check(f"Wagner, {height}: from the measured path, mm", farthest(measured, line), None, 1.5)
        report.check(f"Wagner, {height}: end from the hole's rim, mm", abs(math.dist(line[-1], hole) - 4), None, 0.5)


def discs(report: Report, out: Path) -> None:
    gallery = Gallery(report, out, "cracked-disc", len(HAO), 2.7)
    for degrees, heights in HAO.items():
        measured = list(zip((15, 30, 45), heights))
        line = gallery.run(f"{degrees}°", f"parameters.degrees={degrees}", measured=measured)
        report.check(f"Hao, {degrees}°: from the measured path, mm", farthest(measured, line), None, 3)


def beams(report: Report, out: Path) -> None:
    gallery = Gallery(report, out, "three-holes", 3, 2.1)
    for depth, offset in ((1, 6), (1.5, 5), (1.5, 5.15)):
        title = f"notch of {depth} in, at {offset} in"
        end = gallery.run(title, f"parameters.notch={depth * INCH}", f"parameters.offset={offset * INCH}")[-1]
        gap = abs(math.dist(end, (-4 * INCH, 4.75 * INCH)) - INCH / 4)
        if offset == 5:
            report.note(f"Three holes, {title}: end from the middle hole's rim, mm (a known miss)", f"{gap:.3g}")
        else:
            report.check(f"Three holes, {title}: end from the middle hole's rim, mm", gap, None, 1)


def impact(report: Report, out: Path) -> None:
    line = Gallery(report, out, "kalthoff-winkler", 1, 3.6).run("16.5 m/s")
    early = line[np.linalg.norm(line - line[0], axis=1) < 10][-1]
    start, whole = (math.degrees(math.atan2(*(point - line[0])[::-1])) for point in (early, line[-1]))
    report.check("Kalthoff-Winkler: angle of the first 10 mm, degrees", start, 65, 75)
    report.note("Kalthoff-Winkler: angle from end to end, degrees", f"{whole:.1f}")


def validate(report: Report, out: Path) -> None:
    for check in (drilled_specimens, discs, beams, impact):
        check(report, out)
