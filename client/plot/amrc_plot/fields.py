"""Reads the field files of a run."""
from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np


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


def read_mesh(folder: Path, time: float) -> tuple[Any, Any]:
    """That frame's nodes, as rows of (x, y, z, v), and its cells. Nodes that ranks share are repeated."""
    pieces = read_pieces(folder, time)
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return (np.concatenate([np.column_stack([piece.points, piece.point_data["phase_field"]]) for piece in pieces]),
            np.concatenate([piece.cells[0].data + start for piece, start in zip(pieces, starts) if piece.cells]))
