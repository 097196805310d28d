"""Cracks that the mesh does not follow: Griffith's load in a plate and for a penny, and the sixteen cracks."""
from __future__ import annotations

import math
from pathlib import Path

from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, run_case

CRITICAL_K = math.sqrt(70e3 / (1 - 0.22**2) * 0.01)


def validate(report: Report, out: Path) -> None:
    for name, plane, ring, griffith in (("centre crack", "strain", 1, CRITICAL_K / math.sqrt(math.pi) / 1.006),
                                        ("penny", "axisymmetric", 2 * math.pi, CRITICAL_K * math.sqrt(math.pi) / 2)):
        for fracture, length in (("at1", 0.03125), ("drucker-prager", 0.0078125)):
            run = run_case(Path(__file__).with_name("griffith.toml"), out / f"griffith-{plane}-{fracture}",
                           f"model.plane={plane}", f"model.fracture={fracture}", f"model.length={length}",
                           f"parameters.stress={griffith}")
            grown = 2 * length * 0.01 * ring  # the energy of 2 ε of growth
            report.check(f"Onset over Griffith's load: {name}, `{fracture}`, a = {1 / length:g} ε",
                         next((t for t, energy in zip(run.history["time"], run.history["fracture_energy"])
                               if energy > grown), math.inf), 0.95, 1.05)

    run = run_case(EXAMPLES / "sixteen-cracks.toml", out / "sixteen-cracks")
    draw(run.folder, 1, (0.3, 0.7, 0.3, 0.7), out / "sixteen-cracks.png")
    for column in ("reaction_top_y", "reaction_right_x"):
        report.note(f"Sixteen cracks: peak and last `{column}`, N/mm",
                    f"{max(run.history[column]):.0f}, {run.history[column][-1]:.0f}")
    report.check_run("Sixteen cracks", run, 4)
