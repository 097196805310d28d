"""Draws the histories of one run, or of several together."""
from __future__ import annotations

import csv
from pathlib import Path

from matplotlib.figure import Figure

Columns = dict[str, list[float]]


def read_columns(path: Path) -> Columns:
    """A CSV file of numbers, with true and false as 1 and 0."""
    words = {"true": "1", "false": "0"}
    with path.open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return {name: [float(words.get(row[column], row[column])) for row in rows if len(row) == len(names)]
            for column, name in enumerate(names)}


def draw_curves(histories: dict[str, Columns]) -> Figure:
    """The largest reaction, J, the energies, the cells and the sweeps. The keys label the runs."""
    first = next(iter(histories.values()))
    reactions = sorted((name for name in first if name.startswith("reaction_")),
                       key=lambda name: -max(abs(value) for value in first[name]))
    names = reactions[:1] + [name for name in ("j_integral", "crack_length", "elastic_energy", "fracture_energy",
                                               "kinetic_energy", "plastic_work", "cells", "iterations")
                             if name in first]
    rows = (len(names) + 2) // 3
    figure = Figure(figsize=(13, 3.4 * rows), layout="constrained")
    for place, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, 3, place, xlabel="time")
        axes.set_title(name)
        axes.grid(alpha=0.3)
        for history in histories.values():
            axes.plot(*((history["time"], history[name]) if name in history else ([], [])), linewidth=1.2)
    if 1 < len(histories) <= 12:
        figure.axes[0].legend(figure.axes[0].lines, list(histories), fontsize="x-small")
    return figure
