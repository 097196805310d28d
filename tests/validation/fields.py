"""Reads and draws the field files of a run."""
from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib
import meshio
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation


def read_pieces(folder: Path, time: float) -> list[Any]:
    """Each rank's piece of the frame nearest to a time."""
    listed = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    path = folder / min(listed, key=lambda entry: abs(float(entry.attrib["timestep"]) - time)).attrib["file"]
    if path.suffix == ".vtu":
        return [meshio.read(path)]
    return [meshio.read(path.with_name(piece.attrib["Source"])) for piece in ElementTree.parse(path).iter("Piece")]


def broken_points(folder: Path, time: float) -> list[list[float]]:
    return [point for piece in read_pieces(folder, time)
            for point in piece.points[piece.point_data["phase_field"] <= 0.05].tolist()]


def crack_tip(folder: Path, time: float) -> float:
    return max(point[0] for point in broken_points(folder, time))


def draw(folder: Path, time: float, detail: tuple[float, float, float, float], path: Path) -> None:
    """The phase field of a 2D run on one rank, beside a detail (left, right, bottom, top) with the mesh."""
    [frame] = read_pieces(folder, time)
    mesh = Triangulation(frame.points[:, 0], frame.points[:, 1], frame.cells_dict["triangle"])
    left, right, bottom, top = detail
    shapes = [mesh.x.ptp() / mesh.y.ptp(), (right - left) / (top - bottom)]
    figure = Figure(figsize=(13, 11.3 / sum(shapes) + 0.5), layout="constrained")
    whole, near = figure.subplots(1, 2, width_ratios=shapes)
    for axes in (whole, near):
        colours = axes.tripcolor(mesh, frame.point_data["phase_field"], shading="gouraud", vmin=0, vmax=1,
                                 cmap=matplotlib.colormaps["YlOrRd_r"])
        axes.set_aspect(1)
        axes.margins(0)
        axes.set_facecolor("black")  # shows the notch
    whole.plot([left, right, right, left, left], [bottom, bottom, top, top, bottom], color="black", linewidth=0.7)
    near.triplot(mesh, color="black", linewidth=0.2)
    near.axis(detail)
    figure.colorbar(colours, label="phase field v")
    figure.savefig(path, dpi=110)
