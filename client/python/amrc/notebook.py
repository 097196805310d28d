"""Shows a job's crack and curves in Jupyter. It needs Matplotlib, which the rest of the client does not."""
from __future__ import annotations

import io
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray

from amrc._client import Client
from amrc._errors import BadInput, NotFound
from amrc._events import Job, Snapshot

__all__ = ["JobView", "follow", "show"]

History = Mapping[str, NDArray[Any]]

_COLOURS = LinearSegmentedColormap.from_list("v", ["#4a0c2b", "#b5232f", "#ee7b30", "#fbd07a", "#eaf0f6"])


@dataclass(frozen=True)
class JobView:
    """A notebook shows it as a picture. `figure` is Matplotlib's, to change or to save."""
    job: Job
    figure: Figure

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.figure.savefig(picture, format="png", dpi=100)
        return picture.getvalue()

    def __repr__(self) -> str:
        return "\n".join(filter(None, [_title(self.job), self.job.error]))


def _title(job: Job) -> str:
    return f"job {job.id}, {job.name}: {job.state} at step {job.step}"


def _columns(history: History, x: str, y: str) -> tuple[str, str]:
    """By default the largest force, against a gauge or else the displacement of its boundary or else the time."""
    for name in (x, y):
        if name and name not in history:
            raise BadInput(f'the job has no column "{name}". Use one of: {", ".join(history)}.')
    forces = [name for name in history if name.startswith("reaction_")]
    y = y or max(forces, key=lambda name: float(np.abs(history[name]).max()),
                 default="j_integral" if "j_integral" in history else "elastic_energy")
    moves = [name for name in history if name.startswith("gauge_")] + [y.replace("reaction_", "displacement_")]
    return x or next((name for name in moves if y in forces and name in history and history[name].any()), "time"), y


def _draw_crack(figure: Figure, snapshot: Snapshot) -> None:
    points, cells = snapshot.points, snapshot.cells
    if points.shape[1] == 2:
        axes = figure.add_subplot(1, 3, 1, aspect=1)
        colours = axes.tripcolor(*points.T, cells, snapshot.phase_field, shading="gouraud", vmin=0, vmax=1,
                                 cmap=_COLOURS)
        axes.margins(0)
        figure.colorbar(colours, label="phase field v", location="bottom", shrink=0.8)
    else:
        axes = figure.add_subplot(1, 3, 1, projection="3d", proj_type="ortho")
        upright = points[:, [0, 2, 1]]
        for triangles, colour in ((cells[~snapshot.on_crack], "#46566b14"), (cells[snapshot.on_crack], "#8c1230")):
            if len(triangles) > 0:
                axes.add_collection3d(Poly3DCollection(upright[triangles], facecolors=colour, linewidths=0))
        low, high = upright.min(axis=0), upright.max(axis=0)
        axes.set(xlim=(low[0], high[0]), ylim=(high[1], low[1]), zlim=(low[2], high[2]), box_aspect=high - low)
        axes.set_axis_off()
    axes.set_title(f"step {snapshot.step}" + (f", sweep {snapshot.sweep}: not converged" if snapshot.sweep else ""))


def _draw_curves(figure: Figure, history: History, x: str, y: str) -> None:
    x, y = _columns(history, x, y)
    main = figure.add_subplot(1, 3, 2, xlabel=x, ylabel=y)
    main.plot(history[x], history[y])
    peak = int(np.abs(np.nan_to_num(history[y])).argmax())
    main.plot(history[x][peak], history[y][peak], "o", fillstyle="none", label=f"peak {history[y][peak]:.4g}")
    energies = figure.add_subplot(1, 3, 3, xlabel="time", ylabel="energy")
    for kind in ("elastic", "fracture", "kinetic"):
        if f"{kind}_energy" in history:
            energies.plot(history["time"], history[f"{kind}_energy"], label=kind)
    for axes in (main, energies):
        axes.legend()


def show(client: Client, job: Job | str, *, x: str = "", y: str = "") -> JobView:
    """The job as it is now, without waiting. `x` and `y` choose columns of its history for the first curve."""
    now = client.job(job)
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    figure.suptitle(_title(now), parse_math=False)
    if now.step > 0:
        if _has_fields(client, now):
            _draw_crack(figure, client.snapshot(now, surface_only=True))
        _draw_curves(figure, client.history(now), x, y)
    return JobView(now, figure)


def _has_fields(client: Client, job: Job) -> bool:
    """Client.snapshot would wait for the first."""
    try:
        return b"<DataSet" in client.read(job, "fields.pvd")
    except NotFound:
        return False


def follow(client: Client, job: Job | str, *, x: str = "", y: str = "", seconds: float = 2) -> Job:
    """Draws the job again in one place, every `seconds`, until it has ended or is paused. Returns it then."""
    from IPython import display  # here, so that `show` works without it

    view = show(client, job, x=x, y=y)
    place: Any = display.display(view, display_id=True)
    while view.job.state in ("queued", "running"):
        time.sleep(seconds)
        if client.job(job) != view.job:
            view = show(client, job, x=x, y=y)
            place.update(view)
    return view.job
