"""Draws force against displacement, or against a gauge."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from amrc_plot.curves import Columns

CRACK_RED = "#b2182b"


@dataclass(frozen=True)
class Wanted:
    """What the user has asked for. An empty name leaves the choice to us."""
    force: str = ""
    against: str = ""
    measured: Columns | None = None


@dataclass(frozen=True)
class Curve:
    x: Any
    y: Any
    x_label: str
    y_label: str


def boundaries_in(history: Columns) -> list[str]:
    return [name[len("reaction_"):-2] for name in history if name.startswith("reaction_") and name.endswith("_x")]


def vectors(history: Columns, stem: str) -> Any:
    return np.array([history[f"{stem}_{axis}"] for axis in "xyz" if f"{stem}_{axis}" in history]).T


def choose_boundary(history: Columns, summary: dict[str, Any]) -> str:
    """That of the summary's peak, or else that of the largest force. It is empty if no boundary has a name."""
    if summary.get("peak"):
        return str(summary["peak"]["boundary"])
    sizes = {name: float(np.abs(vectors(history, f"reaction_{name}")).max()) for name in boundaries_in(history)}
    return max(sizes, key=sizes.__getitem__, default="")


def force_curve(history: Columns, force: str, against: str) -> Curve:
    """A boundary's force and displacement are taken along its largest force, so that a push is positive too."""
    x, x_label = np.array(history["time"]), "time"
    if force in boundaries_in(history):
        forces = vectors(history, f"reaction_{force}")
        largest = forces[np.linalg.norm(forces, axis=1).argmax()]
        direction = largest / (np.linalg.norm(largest) or 1)
        y, y_label = forces @ direction, f"force on {force}"
        if (moves := vectors(history, f"displacement_{force}")).size and (moves @ direction).any():
            x, x_label = moves @ direction, f"displacement of {force}"
    elif force in history:
        y, y_label = np.array(history[force]), force
    else:
        raise ValueError(f'it has no boundary or column "{force}". Give --force one of: '
                         + ", ".join(boundaries_in(history) or history))
    if f"gauge_{against}" in history:
        x, x_label = np.array(history[f"gauge_{against}"]), f"gauge {against}"
    elif against in history:
        x, x_label = np.array(history[against]), against
    elif against:
        raise ValueError(f'it has no gauge or column "{against}". Give --against one of: {", ".join(history)}')
    return Curve(x, y, x_label, y_label)


def draw_force(histories: dict[str, Columns], summary: dict[str, Any], wanted: Wanted) -> Figure | None:
    """The keys label the runs. A single one gets marks at its peak, and at a crack that starts before it."""
    force = wanted.force or choose_boundary(next(iter(histories.values())), summary)
    if not force and (wanted.measured or wanted.against):
        raise ValueError("no boundary has a name, so no force was recorded. Name the one that carries the load")
    if not force:
        return None
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    axes = figure.add_subplot()
    if wanted.measured:
        axes.plot(wanted.measured["x"], wanted.measured["y"], color="0.6", linewidth=2.2, label="measured")
    for label, history in histories.items():
        curve = force_curve(history, force, wanted.against)
        from_rest = [0] if curve.x_label.startswith(("displacement", "gauge")) else []
        axes.plot([*from_rest, *curve.x], [*from_rest, *curve.y], linewidth=1.4, label=label or "computed")
        if (doubtful := np.array(history["converged"]) == 0).any():
            axes.plot(curve.x[doubtful], curve.y[doubtful], "kx", label=f"{label} not converged".strip())
    if len(histories) == 1:
        if (peak := np.abs(curve.y).argmax()) + 1 < len(curve.y):
            axes.plot(curve.x[peak], curve.y[peak], "ko", markersize=4, label=f"peak, {curve.y[peak]:.4g}")
        if (onset := (summary.get("onset") or {}).get("step", len(curve.y) + 1) - 1) <= peak:
            axes.plot(curve.x[onset], curve.y[onset], "o", color=CRACK_RED, fillstyle="none", label="first crack")
    axes.set(xlabel=curve.x_label, ylabel=curve.y_label)
    axes.update_datalim([(0, 0)])
    for line in axes.lines:
        line.sticky_edges.x.append(0)
        line.sticky_edges.y.append(0)
    axes.spines[["top", "right"]].set_visible(False)
    if 1 < len(axes.lines) <= 13:
        axes.legend(frameon=False, fontsize="small")
    return figure
