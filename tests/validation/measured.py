"""What the comparisons with measured forces share: lines that find a crack, and a plot beside the measurement."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from amrc_plot.curves import read_columns
from tests.runs import Run


def probes(lines: dict[str, tuple[list[float], list[float]]]) -> str:
    """The setting that lays a probe along each line."""
    entries = (f"{{name = '{name}', from = {start}, to = {end}, points = 401}}" for name, (start, end) in lines.items())
    return f"probe=[{', '.join(entries)}]"


def crossing(run: Run, probe: str, coordinate: str) -> float:
    """Where a crack crosses a probe at the end: the middle of the band around the least v."""
    line = read_columns(sorted((run.folder / "fields").glob(f"step_*_{probe}.csv"))[-1])
    damage = 1 - np.array(line["v"])
    weights = np.maximum(damage - 0.8 * damage.max(), 0)
    return float(np.average(line[coordinate], weights=weights))


@dataclass(frozen=True)
class Measured:
    """A few points of a measured curve, as rows of the abscissa and the least and the largest force."""
    credit: str
    rows: list[tuple[float, float, float]]


def plot(title: str, abscissa: str, ours: tuple[list[float], list[float]], measured: Measured, picture: Path) -> None:
    figure = Figure(figsize=(4.2, 3), layout="constrained")
    axes = figure.subplots()
    at, least, most = np.array(measured.rows).T
    axes.errorbar(at, (least + most) / 2000, (most - least) / 2000, fmt="o", color="0.3", markersize=3, capsize=2,
                  label=measured.credit)
    axes.plot([0, *ours[0]], np.abs([0, *ours[1]]) / 1000, color="tab:red", label="AMRC")
    axes.set(title=title, xlabel=abscissa, ylabel="force, kN", xlim=(0, None), ylim=(0, None))
    axes.legend(frameon=False, fontsize="small")
    figure.savefig(picture, dpi=110)
