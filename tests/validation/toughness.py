"""The toughness of the exact calibration, at the corners of its usual range. None of these runs went into its fit."""
from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from statistics import fmean

from tests.runs import Report
from tests.validation.steady_crack import Material, growth_energies

DEGREES = (3, 9, 15, 21, 27)


def validate(report: Report, _out: Path) -> None:
    materials = [Material("drucker-prager", plane, length, 1 / ratio, 0.25, size, 0)
                 for length in (10, 1 / 1.5)
                 for plane, ratio, size in (("stress", 2, 0.25), ("strain", 25, 0.25), ("stress", 25, 0.5),
                                            ("strain", 2, 0.5))]
    ratios = list(growth_energies([replace(each, degrees=degrees) for each in materials for degrees in DEGREES]))
    for number, each in enumerate(materials):
        report.check(f"Mean J/Gc: plane {each.plane}, ε = {1 / each.length:g} of the material's length, "
                     f"σcs/σts = {1 / each.strength_ratio:g}, h = {each.cell_size} ε",
                     fmean(ratios[number * len(DEGREES):][:len(DEGREES)]), 0.98, 1.02)
