"""Echelon cracks: a front that is torn in mode III breaks up into separate, tilted daughters."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from amrc_plot.pictures import cut, draw_solid
from tests.runs import EXAMPLES, Report, run_case

REDUCED = ("adapt.h_min=0.15", "adapt.radius=2", "parameters.zone=1", "parameters.grading=1", "solver.tolerance=5e-3",
           "time.end=0.85", "time.steps=34")
FRONT = 12.5  # x of the notch's front


def find_tilts(folder: Path, time: float, ahead: float) -> list[float]:
    """The angle to the notch's plane of each separate core of a crack (v < 0.6) in a section, in degrees."""
    corners = cut(folder, time, 0, FRONT + ahead).reshape(-1, 4)
    points = np.unique(corners[corners[:, 3] < 0.6][:, 1:3].round(6), axis=0)
    if len(points) == 0:
        return []
    count, crack_of = connected_components(KDTree(points).sparse_distance_matrix(KDTree(points), 0.3))
    tilts = []
    for own in (points[crack_of == crack] for crack in range(count)):
        if np.ptp(own, axis=0).max() > 0.6:
            dy, dz = np.abs(np.linalg.svd(own - own.mean(axis=0), full_matrices=False)[2][0])
            tilts.append(float(np.degrees(np.arctan2(dy, dz))))
    return tilts


def check(report: Report, folder: Path, time: float, ahead: float, picture: Path) -> None:
    notch = [(x, 12.5, z) for x, z in ((9.0, 0.0), (FRONT, 0.0), (FRONT, 25.0), (9.0, 25.0))]
    draw_solid(folder, time, (0, FRONT + ahead), [(9, 17), (10.3, 14.7), (0, 25)], picture, notch)
    tilts = find_tilts(folder, time, ahead)
    report.check(f"Echelon: separate daughter cracks, {ahead} mm ahead of the notch", len(tilts), 4, 9)
    report.check("Echelon: their median tilt, degrees", float(np.median(tilts or [0])), 20, 50)


def validate_full(report: Report, out: Path) -> None:
    run = run_case(EXAMPLES / "echelon.toml", out / "echelon-full", "output.every=8", ranks=2)
    check(report, run.folder, 1, 0.9, out / "echelon-full.png")
    report.check_run("Echelon", run, 12)
    report.check("Echelon: hours", run.seconds / 3600, None, 2)


def validate(report: Report, out: Path) -> None:
    run = run_case(EXAMPLES / "echelon.toml", out / "echelon", *REDUCED, ranks=2)
    check(report, run.folder, run.history["time"][-1], 0.45, out / "echelon.png")
    report.check_run("Echelon", run, 12)
