"""Tools and fluids in runs that are too long for the tests: Hertz's ball, the Brazilian disc and Sneddon's cracks."""
from __future__ import annotations

import math
from pathlib import Path

from tests.runs import EXAMPLES, Report, run_case
from tests.validation.parts import PARTS, peak


def sneddon(report: Report, out: Path) -> None:
    modulus = 30e9 / (1 - 0.2**2)
    penny = ("model.plane=axisymmetric", "mesh.from=[0, -30]", "crack.well.volume=2.674e-4 * t")
    for name, settings, opening, critical, exponent in (
            ("Plane crack", (), 4, math.sqrt(100 * modulus / math.pi), 1 / 3),
            ("Penny", penny, 8 / math.pi, math.sqrt(math.pi * 100 * modulus / 4), 1 / 5)):
        run = run_case(PARTS / "well.toml", out / "well", "output.every=0", *settings)
        pressures = run.history["pressure_well"]
        squeezed = 0.1 * 0.6 * 1.2 * pressures[0] / 30e9  # the rock within the gauge, by (1 - 2ν)(1 + ν) p / E
        report.check(f"{name}: opening over Sneddon's",
                     (run.history["gauge_opening"][0] + squeezed) * modulus / (opening * pressures[0]), 0.95, 1.05)
        report.check(f"{name}: critical pressure over Griffith's", max(pressures) / critical, 0.95, 1.05)
        report.check(f"{name}: pressure at 1.5 times the critical volume, over its closed form",
                     pressures[-1] * 1.5**exponent / critical, 0.95, 1.05)


def validate(report: Report, out: Path) -> None:
    sneddon(report, out)

    ball = run_case(PARTS / "ball.toml", out / "ball", "output.every=0")
    force = 4 * peak(ball, "reaction_ball_y")
    approach = (9 * force**2 / (16 * 50 * 1000**2)) ** (1 / 3)
    below = force * 1.3 * 2.4 / (2 * math.pi * 910 * 10)
    report.check("Ball on a solid: approach to a point below it, over Hertz's",
                 -ball.history["gauge_down"][-1] / (approach - below), 0.98, 1.02)

    disc = run_case(EXAMPLES / "brazilian.toml", out / "brazilian")
    report.check("Brazilian disc: peak over π D t σts / 2",
                 peak(disc, "reaction_platen_y") / (math.pi * 54 * 27 * 10 / 2), 0.97, 1.03)
    report.check("Brazilian disc: its crack starts this far from the centre, in radii",
                 math.hypot(*disc.summary["onset"]["point"]) / 27, None, 0.2)
    report.check_run("Brazilian disc", disc, 1)
