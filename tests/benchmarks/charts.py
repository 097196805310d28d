"""Draws the benchmarks' results, for docs/performance.md."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tests.runs import Run

PHASES = {"u": ("equilibrium",), "v": ("phase_field",), "Extrapolation": ("acceleration",),
          "Exterior": ("condensation",), "Remeshing and checks": ("adaptivity",), "Heat": ("heat",),
          "Measures and files": ("setup", "measures", "output")}


def draw_bars(series: dict[str, dict[str, float]], label: str, path: Path) -> None:
    """Each series has a value for every row."""
    rows = list(next(iter(series.values())))
    figure = Figure(figsize=(7, 0.8 + 0.14 * len(rows) * (1 + len(series))), layout="constrained")
    axes = figure.add_subplot(xlabel=label, xmargin=0.1)
    height = 0.8 / len(series)
    for place, (name, values) in enumerate(series.items()):
        bars = axes.barh(np.arange(len(rows)) + place * height, [values[row] for row in rows], height, label=name)
        axes.bar_label(bars, fmt="%.1f", padding=2, fontsize="small")
    axes.set_yticks(np.arange(len(rows)) + 0.4 - height / 2, rows)
    axes.invert_yaxis()
    if len(series) > 1:
        axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def draw_phases(runs: dict[str, Run], path: Path) -> None:
    figure = Figure(figsize=(8, 3), layout="constrained")
    axes = figure.add_subplot(xlabel="Share of the solver's time, %", xlim=(0, 100))
    times = [run.summary["seconds_by_phase"] for run in runs.values()]
    left = np.zeros(len(runs))
    for name, phases in PHASES.items():
        shares = [100 * sum(seconds[phase] for phase in phases) / sum(seconds.values()) for seconds in times]
        axes.barh(list(runs), shares, left=left, label=name)
        left += shares
    axes.invert_yaxis()
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(path, dpi=100)
