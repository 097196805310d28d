"""Tools in runs that are too long for the tests: Hertz's ball in 3D, and the Brazilian disc."""
from __future__ import annotations

import math
from pathlib import Path

from tests.runs import EXAMPLES, Report, run_case
from tests.validation.parts import PARTS, peak


def validate(report: Report, out: Path) -> None:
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
