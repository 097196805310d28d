"""Finds the cracks of a run."""
from __future__ import annotations

from pathlib import Path

from amrc_plot.fields import read_pieces


def broken_points(folder: Path, time: float) -> list[list[float]]:
    return [point for piece in read_pieces(folder, time)
            for point in piece.points[piece.point_data["phase_field"] <= 0.05].tolist()]


def crack_tip(folder: Path, time: float) -> float:
    return max((point[0] for point in broken_points(folder, time)), default=-float("inf"))
