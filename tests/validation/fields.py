"""Reads and draws the field files of a run on one rank."""
from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib
import meshio
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation


def read_frame(folder: Path, time: float) -> Any:
    """The frame nearest to a time."""
    listed = ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    nearest = min(listed, key=lambda entry: abs(float(entry.attrib["timestep"]) - time))
    return meshio.read(folder / nearest.attrib["file"])


def crack_tip(folder: Path, time: float) -> float:
    frame = read_frame(folder, time)
    return float(frame.points[frame.point_data["phase_field"] <= 0.05, 0].max())


def draw(folder: Path, time: float, detail: tuple[float, float, float, float], path: Path) -> None:
    """The phase field of the whole body, beside a detail (left, right, bottom, top) with the mesh."""
    frame = read_frame(folder, time)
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
    whole.plot([left, right, right, left, left], [bottom, bottom, top, top, bottom], color="black", linewidth=0.7)
    near.triplot(mesh, color="black", linewidth=0.2)
    near.axis(detail)
    figure.colorbar(colours, label="phase field v")
    figure.savefig(path, dpi=110)
