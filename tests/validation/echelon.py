"""Echelon cracks: a front that is torn in mode III breaks up into separate, tilted daughters."""
from __future__ import annotations

from pathlib import Path

from tests.runs import Report


def validate(report: Report, out: Path) -> None:
    pass
