"""The surfing problem: J equals Gc, whichever shortcuts are taken."""
from __future__ import annotations

import subprocess
from pathlib import Path

from amrc_plot.curves import read_columns
from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, Run, largest_difference, run_case
from tests.validation.cracks import crack_tip

STEADY = 0.4  # the time from which the crack grows steadily
FLANKS = ("probe=[{name = 'above', from = [0, 0.35], to = [30, 0.35], points = 601}, "
          "{name = 'below', from = [0, -0.35], to = [30, -0.35], points = 601}]")  # at 2ε from the crack


def check_opening(report: Report, run: Run, uniform: Run) -> None:
    for time, step in ((0.5, 100), (0.9, 180)):
        differences = []
        for flank in ("above", "below"):
            ours, theirs = (read_columns(each.folder / f"fields/step_{step:06}_{flank}.csv")["uy"]
                            for each in (run, uniform))
            differences.append(100 * max(abs(a - b) for a, b in zip(ours, theirs)) / max(abs(b) for b in theirs))
        report.check(f"Surfing against the uniform mesh: u_y along y = ±2ε at t = {time}, % of its largest",
                     max(differences), None, 3)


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

    run = surf("default", FLANKS)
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
    check_opening(report, run, surf("uniform", FLANKS, "adapt.mode=uniform", "output.every=20"))
    if reference:
        theirs = read_columns(reference)
        check_agreement(report, "the reference", run, theirs["J"], theirs["elastic_energy"], 2)

    mesh = out.resolve() / "irregular.msh"
    subprocess.run(["gmsh", "-2", "-v", "1", str(Path(__file__).with_name("surfing.geo")), "-o", str(mesh)], check=True)
    check_griffith(report, "Surfing, irregular mesh", surf("irregular", f"mesh={{file = '{mesh}'}}"))
    graded = surf("graded", "mesh.size=1.4", "mesh.fit=false")
    check_griffith(report, "Surfing, h0 = 8ε", graded)
    report.check("Surfing, h0 = 8ε: cells over those with h0 = ε",
                 graded.summary["max_cells"] / run.summary["max_cells"], None, 0.333)
    adaptive = surf("adaptive", "time.adaptive=true", "time.steps=25")
    check_griffith(report, "Surfing, adaptive steps", adaptive)
    report.check("Surfing, adaptive steps: accepted", adaptive.summary["steps"], None, 100)
