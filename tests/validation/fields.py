"""Reads the field files of a run."""
from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio


def list_frames(folder: Path) -> dict[float, Path]:
    listed = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    return {float(entry.attrib["timestep"]): folder / entry.attrib["file"] for entry in listed}


def read_pieces(folder: Path, time: float) -> list[Any]:
    """Each rank's piece of the frame nearest to a time."""
    frames = list_frames(folder)
    path = frames[min(frames, key=lambda each: abs(each - time))]
    if path.suffix == ".vtu":
        return [meshio.read(path)]
    return [meshio.read(path.with_name(piece.attrib["Source"])) for piece in ElementTree.parse(path).iter("Piece")]


def broken_points(folder: Path, time: float) -> list[list[float]]:
    return [point for piece in read_pieces(folder, time)
            for point in piece.points[piece.point_data["phase_field"] <= 0.05].tolist()]


def crack_tip(folder: Path, time: float) -> float:
    return max((point[0] for point in broken_points(folder, time)), default=-float("inf"))
