"""Draws the cracks as clean lines or sheets, on the outline of the body."""
from __future__ import annotations

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import matplotlib.path
import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from amrc_plot.curves import read_columns
from amrc_plot.fields import list_frames, read_pieces
from amrc_plot.force import CRACK_RED


def has_cracks(folder: Path) -> bool:
    return (folder / "cracks.csv").exists() or (folder / "cracks.vtp").exists()


def read_lines(folder: Path) -> list[Any]:
    """Each crack's centre line, as rows of (x, y)."""
    columns = read_columns(folder / "cracks.csv")
    points, numbers = np.column_stack([columns["x"], columns["y"]]), np.array(columns["crack"])
    return [points[numbers == number] for number in np.unique(numbers)]


def read_sheet(folder: Path) -> Any:
    """The triangles of the cracks' mid-surface, each as three rows of (x, y, z)."""
    arrays = {array.attrib["Name"]: np.array((array.text or "").split(), float)
              for array in ElementTree.parse(folder / "cracks.vtp").iter("DataArray")}
    return arrays["Points"].reshape(-1, 3)[arrays["connectivity"].astype(int).reshape(-1, 3)]


def read_surface(folder: Path) -> tuple[Any, Any]:
    """The points of the last frame, and its outer facets. In 2D they run with the body on their left."""
    pieces = read_pieces(folder, max(list_frames(folder)))
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    points = np.concatenate([piece.points for piece in pieces])
    cells = np.concatenate([piece.cells + start for piece, start in zip(pieces, starts) if len(piece.cells)])
    if len(pieces) > 1:  # the ranks' copies of a node move alike, unlike the two faces of a slit
        states = np.column_stack([points, np.concatenate([piece.point_data["displacement"] for piece in pieces])])
        scales = np.repeat([np.ptp(points), np.abs(states[:, 3:]).max() or 1], 3)
        _, first, same = np.unique(np.round(states / scales + 0.123456789123, 9), axis=0, return_index=True,
                                   return_inverse=True)
        cells = first[same.ravel()][cells]
    corners = cells.shape[1]
    facets = np.concatenate([np.roll(cells, shift, axis=1)[:, 1:] for shift in range(corners)])
    keys = np.sort(facets, axis=1)
    order = np.lexsort(keys.T)
    is_new = np.concatenate([[True], np.diff(keys[order], axis=0).any(axis=1), [True]])
    return points, facets[order[is_new[:-1] & is_new[1:]]]


def outline(points: Any, edges: Any) -> matplotlib.path.Path:
    following: dict[int, list[int]] = {}
    for start, end in edges.tolist():
        following.setdefault(start, []).append(end)
    loops = []
    for start, ends in following.items():
        while ends:
            loop = [start]
            while following.get(loop[-1]):
                loop.append(following[loop[-1]].pop())
            loops.append(matplotlib.path.Path(points[loop, :2], closed=True))
    return matplotlib.path.Path.make_compound_path(*loops)


def draw_on(axes: Any, folder: Path, points: Any, edges: Any) -> None:
    """Draws a flat body and its cracks."""
    axes.add_patch(PathPatch(outline(points, edges), facecolor="0.93", edgecolor="0.15", linewidth=0.8))
    for line in read_lines(folder):
        axes.plot(*line.T, color=CRACK_RED, linewidth=1.8, solid_capstyle="round")
    margin = 0.02 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1, xlabel="x", ylabel="y")
    axes.spines[:].set_visible(False)


def draw_plate(folder: Path, points: Any, edges: Any) -> Figure:
    width, height = np.ptp(points[:, :2], axis=0)
    scale = min(6.5 / width, 5 / height)
    figure = Figure(figsize=(scale * width + 0.9, scale * height + 0.7), layout="constrained")
    draw_on(figure.add_subplot(), folder, points, edges)
    return figure


def unit_normals(triangles: Any) -> Any:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return normals / (np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300)


def creases(points: Any, facets: Any) -> Any:
    """The edges at which the surface turns by more than 25 degrees, each as its two ends."""
    edges = np.sort(np.concatenate([facets[:, pair] for pair in ([0, 1], [1, 2], [2, 0])]), axis=1)
    normals = np.tile(unit_normals(points[facets]), (3, 1))
    order = np.lexsort(edges.T)
    one, other = order[:-1], order[1:]
    turns = np.abs((normals[one] * normals[other]).sum(axis=1)) < np.cos(np.radians(25))
    return points[edges[one[(edges[one] == edges[other]).all(axis=1) & turns]]]


def draw_body(folder: Path, points: Any, facets: Any) -> Figure:
    """A view with y upwards, through a body of glass."""
    figure = Figure(figsize=(7, 5.6))
    axes = figure.add_axes((0, 0, 1, 1), projection="3d", proj_type="ortho", computed_zorder=False)
    axes.view_init(elev=24, azim=35, vertical_axis="y")
    axes.add_collection3d(Poly3DCollection(points[facets], facecolors=(0.3, 0.35, 0.45, 0.07), linewidths=0,
                                           antialiased=False, rasterized=True))
    if len(sheet := read_sheet(folder)) > 0:
        light = np.abs(unit_normals(sheet) @ [0.45, 0.75, 0.48])[:, None]
        colours = np.clip(np.array(to_rgb(CRACK_RED)) * (0.6 + 0.65 * light), 0, 1)
        axes.add_collection3d(Poly3DCollection(sheet, facecolors=colours, edgecolors=colours, linewidths=0.3,
                                               rasterized=True))
    axes.add_collection3d(Line3DCollection(creases(points, facets), colors="0.15", linewidths=0.7))
    low, high = points.min(axis=0), points.max(axis=0)
    reach = 0.4 * np.linalg.norm(high - low)
    axes.set(**{f"{name}lim": (middle - reach, middle + reach) for name, middle in zip("xyz", (low + high) / 2)})
    axes.set_box_aspect((1, 1, 1), zoom=1.35)
    for name, tip in zip("xyz", low + np.diag(high - low + 0.15 * reach)):
        axes.text(*tip, name, color="0.4", ha="center", va="center")
    axes.set_axis_off()
    return figure


def draw_cracks(folder: Path) -> Figure:
    points, facets = read_surface(folder)
    return (draw_plate if facets.shape[1] == 2 else draw_body)(folder, points, facets)
