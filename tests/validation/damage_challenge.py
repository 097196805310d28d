"""The Damage Mechanics Challenge: five notched beams of printed gypsum, in 3D.

The measurements are those of Jiang, Yoon, Pyrak-Nolte, Bobet and Morris (doi:10.4231/QF39-Q924, CC BY 4.0).
"""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from tests.runs import EXAMPLES, Report, run_case
from tests.validation.measured import crossing, probes
from tests.validation.parts import peak

THICKNESS = 12.7


@dataclass(frozen=True)
class Beam:
    front: float  # x of the notch on the two faces
    back: float
    peak: float
    scatter: float
    height: float  # at which the crack was found, and its x there on the two faces
    path: tuple[float, float]
    back_depth: float = 5.08


BEAMS = {"HC": Beam(0, 0, 216, 12, 15, (0, 0)),
         "HB": Beam(9.525, 9.525, 243, 20, 22.5, (4.2, 4.2)),
         "HA": Beam(19.05, 19.05, 379, 18, 22.5, (9.65, 9.65)),
         "H45": Beam(-6.35, 6.35, 269, 16, 18, (0, 0)),
         "Challenge": Beam(-12.7, -6.35, 327, 20, 22.5, (-4, -2), 2.54)}


def validate(report: Report, out: Path) -> None:
    peaks = []
    for name, beam in BEAMS.items():
        faces = {"front": THICKNESS - 0.5, "back": 0.5}
        run = run_case(EXAMPLES / "damage-challenge.toml", out / f"damage-{name}", "output.every=0",
                       *(f"parameters.{key}={getattr(beam, key)}" for key in ("front", "back", "back_depth")),
                       probes({face: ([-20, beam.height, z], [20, beam.height, z]) for face, z in faces.items()}))
        peaks.append(peak(run, "reaction_load_y"))
        report.check(f"{name}: peak over the measured {beam.peak:g} N", peaks[-1] / beam.peak, 0.9, 1.1)
        misses = [abs(crossing(run, face, "x") - x) for face, x in zip(faces, beam.path)]
        report.check(f"{name}: distance from the measured crack at a height of {beam.height:g}, mm", misses, None, 2)
        report.check_run(name, run, 2)

    figure = Figure(figsize=(4.2, 3), layout="constrained")
    axes = figure.subplots()
    axes.errorbar(list(BEAMS), [beam.peak for beam in BEAMS.values()], [beam.scatter for beam in BEAMS.values()],
                  fmt="o", color="0.3", markersize=3, capsize=2, label="Jiang et al., CC BY 4.0")
    axes.plot(list(BEAMS), peaks, "x", color="tab:red", label="AMRC")
    axes.set(title="Damage Mechanics Challenge", ylabel="peak force, N", ylim=(0, None))
    axes.legend(frameon=False, fontsize="small")
    figure.savefig(out / "damage-challenge.png", dpi=110)
