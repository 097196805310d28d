"""Reads the field files of a run."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

import numpy as np


@dataclass
class Piece:
    """One rank's part of a frame."""
    points: Any
    cells: Any  # a row of nodes for each triangle or tetrahedron
    point_data: dict[str, Any]


def read_piece(path: Path) -> Piece:
    """A field file as the solver writes it, with raw arrays after the XML. meshio cannot read that on every Python."""
    head, _, tail = path.read_bytes().partition(b"<AppendedData")
    root = ElementTree.fromstring(head + b"</VTKFile>")
    order: Literal["<", ">"] = "<" if root.get("byte_order") == "LittleEndian" else ">"
    length = np.dtype(root.get("header_type", "UInt32").lower()).newbyteorder(order)
    start = tail.index(b"_") + 1

    def arrays(section: str) -> dict[str, Any]:
        found = {}
        for array in root.iterfind(f".//{section}/DataArray"):
            kind = np.dtype(array.attrib["type"].lower()).newbyteorder(order)
            first = start + int(array.attrib["offset"])
            size = int(np.frombuffer(tail, length, 1, first)[0])
            values = np.frombuffer(tail, kind, size // kind.itemsize, first + length.itemsize)
            width = int(array.get("NumberOfComponents", "1"))
            found[array.attrib["Name"]] = values.reshape(-1, width) if width > 1 else values
        return found

    cells = arrays("Cells")
    corners = int(cells["offsets"][0]) if len(cells["offsets"]) else 1
    return Piece(arrays("Points")["Points"], cells["connectivity"].reshape(-1, corners), arrays("PointData"))


def list_frames(folder: Path) -> dict[float, Path]:
    listed = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    return {float(entry.attrib["timestep"]): folder / entry.attrib["file"] for entry in listed}


def read_pieces(folder: Path, time: float) -> list[Piece]:
    """Each rank's piece of the frame nearest to a time."""
    frames = list_frames(folder)
    path = frames[min(frames, key=lambda each: abs(each - time))]
    if path.suffix == ".vtu":
        return [read_piece(path)]
    return [read_piece(path.with_name(piece.attrib["Source"])) for piece in ElementTree.parse(path).iter("Piece")]


def read_mesh(folder: Path, time: float) -> tuple[Any, Any]:
    """That frame's nodes, as rows of (x, y, z, v), and its cells. Nodes that ranks share are repeated."""
    pieces = read_pieces(folder, time)
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return (np.concatenate([np.column_stack([piece.points, piece.point_data["phase_field"]]) for piece in pieces]),
            np.concatenate([piece.cells + start for piece, start in zip(pieces, starts) if len(piece.cells)]))
