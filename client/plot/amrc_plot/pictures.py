"""Draws the cracks of a run."""
from __future__ import annotations

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from amrc_plot.fields import read_mesh

COLOURS = matplotlib.colormaps["YlOrRd_r"]


def draw(folder: Path, time: float, detail: tuple[float, float, float, float], path: Path) -> None:
    """The phase field of a 2D run, beside a detail (left, right, bottom, top) with the mesh."""
    nodes, cells = read_mesh(folder, time)
    mesh = Triangulation(nodes[:, 0], nodes[:, 1], cells)
    left, right, bottom, top = detail
    shapes = np.clip([np.ptp(mesh.x) / np.ptp(mesh.y), (right - left) / (top - bottom)], 0.4, 6)
    figure = Figure(figsize=(13, 11.3 / sum(shapes) + 0.5), layout="constrained")
    whole, near = figure.subplots(1, 2, width_ratios=shapes)
    for axes in (whole, near):
        colours = axes.tripcolor(mesh, nodes[:, 3], shading="gouraud", vmin=0, vmax=1, cmap=COLOURS)
        axes.set_aspect(1)
        axes.margins(0)
        axes.set_facecolor("black")  # shows the notch
    whole.plot([left, right, right, left, left], [bottom, bottom, top, top, bottom], color="black", linewidth=0.7)
    near.triplot(mesh, color="black", linewidth=0.2)
    near.axis(detail)
    figure.colorbar(colours, label="phase field v")
    figure.savefig(path, dpi=110)


def cut(folder: Path, time: float, column: int, level: float) -> Any:
    """The triangles on which one of (x, y, z, v) has a level in a 3D run, with all four at each corner."""
    crossed = {1: ["01 02 03"], 2: ["02 03 13", "02 13 12"], 3: ["03 13 23"]}  # edges, by the corners below the level
    nodes, cells = read_mesh(folder, time)
    triangles = []
    for below, shapes in crossed.items():
        chosen = nodes[cells[(nodes[cells, column] < level).sum(axis=1) == below]]
        chosen = np.take_along_axis(chosen, np.argsort(chosen[:, :, column])[:, :, None], axis=1)
        for shape in shapes:
            low, high = (chosen[:, [int(edge[end]) for edge in shape.split()]] for end in (0, 1))
            triangles.append(low + ((level - low) / (high - low + 1e-300))[:, :, [column]] * (high - low))
    return np.concatenate(triangles)


def draw_solid(folder: Path, time: float, section: tuple[int, float], box: list[tuple[float, float]],
               path: Path, notch: list[tuple[float, float, float]] | None = None) -> None:
    """The surface v = 0.1 within a box, and the section on which one coordinate (0 or 2) has a value.

    The corners of a `notch` are drawn as a grey face.
    """
    across = 2 - section[0]
    limits = [box[across], box[section[0]], box[1]]
    sides = [high - low for low, high in limits]
    is_wide = sides[0] > 2 * sides[2]
    figure = Figure(figsize=(12, 6.5 if is_wide else 5), layout="constrained")
    grid = figure.add_gridspec(2, height_ratios=(2.2, 1)) if is_wide else figure.add_gridspec(1, 2)
    surface = cut(folder, time, 3, 0.1)[:, :, [across, section[0], 1]]
    normals = np.cross(surface[:, 1] - surface[:, 0], surface[:, 2] - surface[:, 0])
    light = np.abs(normals @ [0.5, 0.3, 0.8]) / (np.linalg.norm(normals, axis=1) + 1e-300)
    solid = figure.add_subplot(grid[0], projection="3d", elev=22, azim=100, proj_type="ortho")
    if notch:
        solid.add_collection3d(Poly3DCollection([np.array(notch)[:, [across, section[0], 1]]], facecolors="0.82",
                                                edgecolors="0.5", clip_on=False))
    if len(surface) > 0:
        solid.add_collection3d(Poly3DCollection(surface, facecolors=COLOURS(0.55 * light), clip_on=False,
                                                antialiased=False))
    solid.set(xlim=limits[0], ylim=limits[1], zlim=limits[2])
    solid.set_box_aspect(sides, zoom=np.clip(0.5 + 0.5 * sides[0] / sides[2], 1, 2.6))
    solid.set_axis_off()

    corners = cut(folder, time, *section).reshape(-1, 4)
    flat = figure.add_subplot(grid[1], aspect=1, xlim=box[across], ylim=box[1], xlabel="xyz"[across], ylabel="y",
                              title=f"{'xyz'[section[0]]} = {section[1]:g}")
    if len(corners) > 0:
        pieces = Triangulation(corners[:, across], corners[:, 1], np.arange(len(corners)).reshape(-1, 3))
        values = corners[:, 3].clip(0.01, 0.99)  # one on an outer level would stay blank
        colours = flat.tricontourf(pieces, values, levels=np.linspace(0, 1, 21), cmap=COLOURS)
        figure.colorbar(colours, label="phase field v", ticks=[0, 0.5, 1])
    figure.savefig(path, dpi=100)


def draw_last(folder: Path, time: float, path: Path) -> None:
    """Chooses the detail or the section by where the damage is."""
    nodes, cells = read_mesh(folder, time)
    damaged = nodes[nodes[:, 3] <= max(0.1, nodes[:, 3].min())]
    if cells.shape[1] == 3:
        low, high = nodes[:, :2].min(axis=0), nodes[:, :2].max(axis=0)
        reach = (high - low).min() / 6
        x, y = damaged[np.argmax(damaged[:, 0] + damaged[:, 1]), :2].clip(low + reach, high - reach)
        draw(folder, time, (x - reach, x + reach, y - reach, y + reach), path)
    else:
        box = list(zip(nodes[:, :3].min(axis=0), nodes[:, :3].max(axis=0)))
        inside = np.interp([0.01, 0.99], [0, 1], box[2])
        draw_solid(folder, time, (2, float(np.clip(damaged[:, 2].mean(), *inside))), box, path)
