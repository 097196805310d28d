"""The single-edge notched plate: the load at which it breaks, however it is posed and solved."""
from __future__ import annotations

from pathlib import Path

from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, PLAIN, Report, Run, run_case

RATE = 0.006  # of the top's displacement, in mm

IN_METRES = ("mesh.to=[1e-3, 1e-3]", "mesh.notches=[{from = [0, 5e-4], to = [5e-4, 5e-4], mouth = 2e-6}]",
             "model.length=1e-5", "parameters.rate=6e-6", "boundary.2.at=[1e-3, 0]", "material.young=210e9",
             "material.toughness=2700", "material.tensile_strength=4600e6", "material.compressive_strength=23000e6")
TURNED = ("mesh.notches=[{from = [0.5, 0], to = [0.5, 0.5], mouth = 0.002}]",
          "boundary=[{name = 'top', on = 'left', ux = '-rate * t'}, {on = 'right', ux = 0}, {at = [1, 1], uy = 0}]")


def response(run: Run, column: str = "reaction_top_y", scale: float = 1) -> tuple[float, float, float]:
    """The stiffness, the peak force, and the displacement at which the force is below 2 % of that, in N and mm."""
    forces = [scale * force for force in run.history[column]]
    peak = forces.index(max(forces))
    broken = [t for t, force in zip(run.history["time"][peak:], forces[peak:]) if force < 0.02 * forces[peak]]
    return forces[0] / (RATE * run.history["time"][0]), forces[peak], RATE * min(broken, default=float("inf"))


def validate(report: Report, out: Path) -> None:
    def pull(name: str, *settings: str) -> Run:
        return run_case(EXAMPLES / "sent.toml", out / f"sent-{name}", *settings)

    run = pull("default")
    draw(run.folder, 1, (0.86, 1, 0.43, 0.57), out / "sent.png")
    for name, each in (("SENT, h0 = ε", run), ("SENT, h0 = 2ε", pull("coarse", "mesh.size=0.02"))):
        _, peak, failure = response(each)
        report.check(f"{name}: peak force, N/mm", peak, 0.97 * 762, 1.03 * 762)
        report.check(f"{name}: severed at, mm", failure, 0.0056, 0.0058)
        report.check(f"{name}: unconverged steps", len(each.summary["unconverged_steps"]), None, 0)

    uniform = response(pull("uniform", "adapt.mode=uniform", "time.stop.share=0.02", "output.every=0"))[1]
    report.check("SENT against the uniform mesh: peak force, %", 100 * abs(response(run)[1] / uniform - 1), None, 3)

    plain = pull("plain", *PLAIN)
    for name, other in (("the plain path", response(plain)),
                        ("the case in metres", response(pull("metres", *IN_METRES), scale=1e-3)),
                        ("the case turned by 90°", response(pull("turned", *TURNED), "reaction_top_x", -1))):
        difference = max(100 * abs(ours / theirs - 1) for ours, theirs in zip(response(run), other))
        report.check(f"SENT against {name}: stiffness, peak and failure, %", difference, None, 2)
