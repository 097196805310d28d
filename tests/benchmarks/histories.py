"""How far the histories of two runs differ."""
from __future__ import annotations

import math
import re
from collections import defaultdict

from amrc_plot.curves import Columns

# These describe the solver's effort and not its answer, so the comparison reports them on their own.
EFFORT = ("wall_seconds", "iterations", "remeshes", "cells")


def quantity(column: str) -> str:
    """The vector of which a column is a component, or else the column itself."""
    component = re.fullmatch(r"(reaction_.+_|probe_.+_u)[xyz]", column)
    return component[1] if component else column


def largest_relative_difference(ours: Columns, theirs: Columns) -> tuple[float, str]:
    """The largest difference in the answers, over the rows and columns that both have, and the column that holds it.

    A difference is relative to the largest magnitude of its quantity in either run. The components of a vector share
    that scale, so one that holds only rounding noise does not count.
    """
    columns = [column for column in theirs if column in ours and column not in EFFORT]
    scales: dict[str, float] = defaultdict(float)
    for column in columns:
        magnitudes = (abs(value) for value in ours[column] + theirs[column] if math.isfinite(value))
        scales[quantity(column)] = max([scales[quantity(column)], *magnitudes])

    def difference(a: float, b: float, column: str) -> float:
        if a == b or (math.isnan(a) and math.isnan(b)):
            return 0
        return abs(a - b) / scales[quantity(column)] if math.isfinite(a - b) else math.inf

    return max((difference(a, b, column), column) for column in columns for a, b in zip(ours[column], theirs[column]))
