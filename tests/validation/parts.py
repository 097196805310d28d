"""Parts on coarse meshes, as users would pose them, whose failure load once depended on the base mesh."""
from __future__ import annotations

from pathlib import Path

from tests.runs import Report, Run, run_case

PARTS = Path(__file__).with_suffix("")


def peak(run: Run, column: str) -> float:
    return max(abs(value) for value in run.history[column])


def is_warned(run: Run, words: str) -> bool:
    return any(words in warning for warning in run.summary["warnings"])


def validate(report: Report, out: Path) -> None:
    def run(name: str, *settings: str) -> Run:
        return run_case(PARTS / f"{name}.toml", out / f"part-{name}", "output.every=0", *settings)

    def check(name: str, ours: float, right: float) -> None:
        report.check(name, ours, round(0.95 * right, 5), round(1.05 * right, 5))

    # A step of the ligament's tearing would take minutes, and the peak lies before it.
    strip = run("strip", "model.calibration=exact", "time={end = 0.9, steps = 45}", "solver.max_iterations=300")
    check("Strip with a slit, cells of 45 ε: force at the first growth, N/mm", peak(strip, "reaction_top_y"), 361)

    pads = "boundary.3={where = 'hypot(x, y - 203.2) < 25 || hypot(abs(x) - 228.6, y) < 25', v = 1}"
    holes = run("holes", pads, "model.length=0.11", "model.seed_tips=false", "time.steps=100", "time.stop.share=0.99")
    check("Beam with holes, cells of 58 ε, notch not seeded: peak, N/mm", peak(holes, "reaction_load_y"), 564)
    torn = run("holes", "model.fracture=at1")
    report.check("The same with AT1 and a bare load point: is warned of", is_warned(torn, "torn out"), 1, None)

    check("Cantilever of coarse tetrahedra: deflection", run("beam").history["probe_end_uy"][-1], 0.0040)

    shear = run("shear", "model.seed_tips=false", "time.end=0.013")
    check("Shear test with a spectral split: force at 0.013, N/mm", shear.history["reaction_top_x"][-1], 296)

    concrete = run("concrete", "model.length=2")
    report.check("Concrete beam: its diffuse damage is warned of", is_warned(concrete, "dissipated"), 1, None)

    lug = run("lug", "boundary.pin.protect=4", "mesh.size=1.6", "time={end = 0.3, steps = 6}")
    stiffness = [force / time for force, time in zip(lug.history["reaction_pin_y"], lug.history["time"])]
    report.check("Lug: stiffness over the first", [each / stiffness[0] for each in stiffness], 0.98, 1.02)
    broken = run("lug", "boundary.pin.protect=4", "adapt.h_min=0.8", "adapt.accuracy=0", "solver.max_iterations=500")
    report.check_run("Lug, coarse, to fracture", broken, 1)
