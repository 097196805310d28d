"""The surfing problem: J equals Gc, whichever shortcuts are taken."""
from __future__ import annotations

import subprocess
from pathlib import Path

from tests.runs import EXAMPLES, Report, Run, largest_difference, read_columns, run_case
from tests.validation.fields import crack_tip, draw

STEADY = 0.4  # the time from which the crack grows steadily


def check_griffith(report: Report, name: str, run: Run) -> None:
    toughness = run.summary["case"]["material"][0]["toughness"]
    ratios = [j / toughness for t, j in zip(run.history["time"], run.history["j_integral"]) if t >= STEADY]
    report.check(f"{name}: J/Gc", ratios, 0.95, 1.05)
    report.check(f"{name}: unconverged steps", len(run.summary["unconverged_steps"]), None, 0)


def check_agreement(report: Report, name: str, run: Run, j: list[float], energy: list[float], most: float) -> None:
    differences = [largest_difference(run.history["time"], run.history[column], theirs, STEADY)
                   for column, theirs in (("j_integral", j), ("elastic_energy", energy))]
    report.check(f"Surfing against {name}: J and elastic energy, %", max(differences), None, most)


def validate(report: Report, out: Path, reference: Path | None) -> None:
    def surf(name: str, *settings: str, ranks: int = 1) -> Run:
        return run_case(EXAMPLES / "surfing.toml", out / f"surfing-{name}", *settings, ranks=ranks)

    run = surf("default")
    draw(run.folder, 0.9, (15.4, 19, -1.3, 1.3), out / "surfing.png")
    check_griffith(report, "Surfing", run)
    speed = (crack_tip(run.folder, 1) - crack_tip(run.folder, STEADY)) / (1 - STEADY)
    report.check("Surfing: tip speed, mm/s", speed, 19.4, 20.6)
    report.check("Surfing: sweeps", run.summary["iterations"], None, 1600)
    base_cells = surf("base", "model.fracture=none", "time.steps=1").summary["max_cells"]
    report.check("Surfing: cells over base cells", run.summary["max_cells"] / base_cells, None, 1.15)

    for name, other in (('`mode = "amr"`', surf("amr", "adapt.mode=amr")),
                        ('`acceleration = "none"`', surf("plain", "solver.acceleration=none")),
                        ("`condense = false`", surf("whole", "solver.condense=false")),
                        ("two ranks", surf("two-ranks", ranks=2))):
        check_agreement(report, name, run, other.history["j_integral"], other.history["elastic_energy"], 1.5)
    if reference:
        theirs = read_columns(reference)
        check_agreement(report, "the reference", run, theirs["J"], theirs["elastic_energy"], 2)

    mesh = out.resolve() / "irregular.msh"
    subprocess.run(["gmsh", "-2", "-v", "1", str(Path(__file__).with_name("surfing.geo")), "-o", str(mesh)], check=True)
    check_griffith(report, "Surfing, irregular mesh", surf("irregular", f"mesh={{file = '{mesh}'}}"))
    adaptive = surf("adaptive", "time.adaptive=true", "time.steps=25")
    check_griffith(report, "Surfing, adaptive steps", adaptive)
    report.check("Surfing, adaptive steps: accepted", adaptive.summary["steps"], None, 100)
