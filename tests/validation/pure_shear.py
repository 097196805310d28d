"""The pure-shear test of an elastomer: the crack runs when H W(λ) reaches Gc, at λ = 1.093."""
from __future__ import annotations

from pathlib import Path

from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, run_case
from tests.validation.cracks import crack_tip


def validate(report: Report, out: Path) -> None:
    run = run_case(EXAMPLES / "pure-shear.toml", out / "pure-shear")
    draw(run.folder, 1, (8, 13, 1, 4), out / "pure-shear.png")
    forces = run.history["reaction_top_y"]
    peak = forces.index(max(forces))
    report.check("Pure shear: stretch at the peak force", 1 + 0.12 * run.history["time"][peak], 1.083, 1.103)
    report.check("Pure shear: peak force, N/mm", forces[peak], 0.95 * 6.8, 1.05 * 6.8)
    report.check("Pure shear: last force over the peak", abs(forces[-1]) / forces[peak], None, 0.02)
    report.check("Pure shear: crack's end, mm", crack_tip(run.folder, 1), 49.9, None)
    report.check("Pure shear: steps, of which none may be cut", len(forces), None, 240)
    report.check_run("Pure shear", run, 4)
