"""Metals: two tensile bars against their tests, and a shear band and a tearing crack against the uniform mesh."""
from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from amrc_plot.fields import read_mesh
from tests.runs import EXAMPLES, Report, Run, run_case

CASES = Path(__file__).with_suffix("")
AREA = math.pi * 3.156**2  # of a bar's middle, in mm²

# The figures are from Sandia's tests of four bars each, in the examples of MatCal (BSD-3-Clause, NTESS).
# Each has its settings, half of its extensometer, the mean peak, the strains at failure, and mean stresses by strain.
BARS = {
    "6061-T6": ((), 12.7, 332.9, (0.12, 0.17), {0.02: 320, 0.05: 331, 0.08: 329, 0.1: 319}),
    "304L": (("parameters.initial=233", "parameters.gain=1101", "parameters.rate=1.95", "parameters.stroke=14",
              "material.young=199950", "material.poisson=0.27", "material.toughness=100",
              "material.damage_threshold=2400", "gauge.half.to=[3, 9.525]"),
             9.525, 578.5, (0.79, 0.86), {0.1: 403, 0.2: 481, 0.4: 557, 0.6: 578}),
}


def check_bars(report: Report, out: Path) -> None:
    for name, (settings, half_length, peak, failure, curve) in BARS.items():
        run = run_case(CASES / "bar.toml", out / f"bar-{name}", *settings)
        strains = np.array(run.history["gauge_half"]) / half_length
        stresses = np.array(run.history["reaction_grip_y"]) / AREA
        report.check(f"{name}: peak over the measured one", float(stresses.max()) / peak, 0.95, 1.05)
        report.check(f"{name}: stress over the measured one, at strains of {min(curve)} to {max(curve)}",
                     [float(np.interp(strain, strains, stresses)) / stress for strain, stress in curve.items()],
                     0.95, 1.05)
        report.check(f"{name}: strain at failure, to which the threshold is fitted", float(strains[-1]), *failure)
        report.check_run(name, run, 1)


def compare_meshes(report: Report, name: str, case: Path, out: Path, column: str) -> Run:
    adaptive = run_case(case, out / case.stem)
    uniform = run_case(case, out / f"{case.stem}-uniform", "adapt.mode=uniform")
    ours, theirs = adaptive.history[column], uniform.history[column]
    report.check(f"{name}: largest difference from the uniform mesh's force, % of its peak",
                 100 * max(abs(a - b) for a, b in zip(ours, theirs)) / max(theirs), None, 3)
    report.check_ratio(f"{name}: speed over the uniform mesh's", uniform.seconds, adaptive.seconds, 5)
    report.check_run(name, adaptive, 1)
    return adaptive


def validate(report: Report, out: Path) -> None:
    check_bars(report, out)

    strip = compare_meshes(report, "Strip", CASES / "strip.toml", out, "reaction_top_y")
    nodes, _ = read_mesh(strip.folder, 1)
    broken = nodes[nodes[:, 3] < 0.2]
    report.check("Strip: distance of the nodes with v < 0.2 from the line between the notches, mm",
                 float(np.abs((broken[:, :2] - [9, 25]) @ [-10, 13]).max()) / math.hypot(10, 13), None, 1)
    report.check("Strip: their extent across the ligament of 13 mm", float(np.ptp(broken[:, 0])), 12, None)

    compact = compare_meshes(report, "Compact specimen", EXAMPLES / "ductile-tearing.toml", out, "reaction_pin_y")
    history = compact.history
    growth = np.array(history["crack_length"]) - history["crack_length"][0]
    resistance = np.interp([0.2, 2, 4, 8], growth, history["j_integral"])
    report.note("Compact specimen: J after 0.2, 2, 4 and 8 mm of growth, N/mm",
                ", ".join(f"{j:.0f}" for j in resistance))
    report.check("Compact specimen: each of those over the one before", list(resistance[1:] / resistance[:-1]), 1, None)
    energies = sum(np.array(history[name]) for name in ("elastic_energy", "plastic_work", "fracture_energy"))
    report.check("Compact specimen: the three energies over the external work, in every step",
                 list(energies / history["external_work"]), 0.98, 1.02)
