"""The nine challenge problems of Kamarei, Zeng, Dolbow and Lopez-Pamies (2026), beside their sharp solutions."""
from __future__ import annotations

import math
from pathlib import Path

from amrc_plot.pictures import draw
from tests.runs import EXAMPLES, Report, Run, run_case
from tests.validation.cracks import broken_points

PARTS = Path(__file__).with_name("parts")
RUBBER = ("model.strain=finite", "model.length=0.2", "material.0={shear_modulus = 0.52, lame = 85.77, "
          "toughness = 0.041, tensile_strength = 0.3, hydrostatic_strength = 1, random_strength = {spread = 0.01}}")


class Challenges:
    def __init__(self, report: Report, out: Path) -> None:
        self.report, self.out = report, out

    def run(self, number: int, label: str, *settings: str, breaks: bool = True) -> Run:
        [case] = EXAMPLES.rglob(f"challenge-{number}-*.toml")
        run = run_case(case, self.out / f"challenge-{number}-{label}", "output.every=0", *settings)
        if run.summary["unconverged_steps"] or min(run.history["v_min"]) > (0.05 if breaks else 0.999):
            self.report.check(f"{number}, {label}: converged, and as damaged as it should be", 0, 1, None)
        return run

    def compare(self, name: str, ours: float, sharp: float, allowed: float = 0.05) -> None:
        self.report.check(f"{name}: {ours:.4g} over {sharp:g}", ours / sharp, 1 - allowed, 1 + allowed)

    def strengths(self) -> None:
        def peak(run: Run, column: str = "reaction_top_y") -> float:
            return max(run.history[column])

        self.compare("1 Uniaxial, glass, MPa", peak(self.run(1, "glass")) / (4 * math.pi), 40)
        rubber = self.run(1, "rubber", *RUBBER, "boundary.top.uy=4.5 * t", "time.steps=50")
        self.compare("1 Uniaxial, rubber, MPa", peak(rubber) / (4 * math.pi), 0.3)
        self.compare("2 Biaxial, glass, MPa",
                     peak(self.run(2, "glass", breaks=False), "reaction_rim_x") / (1.25 * math.pi), 27.03)
        self.compare("3 Torsion, glass, MPa", peak(self.run(3, "glass")) / 0.4, 44.41)

    def disc(self) -> None:
        """A sector's rim is pulled along the chord between its ends."""
        chord = 10 * math.sin(math.pi / 12)
        flat = ("mesh={shape = 'polygon', points = [[0, 0], [5, 0], [4.9572, 0.6526], [4.8296, 1.2941], "
                "[4.6194, 1.9134], [4.3301, 2.5]]}", "model.plane=stress", "boundary.3={on = 'side_1', uy = 0}")
        for name, area, sharp, settings in (
                ("glass", 0.125 * chord, 27.03, ()),
                ("rubber", chord, 0.2727, (*flat, *RUBBER, "model.calibration=published", "parameters.strain=0.2"))):
            run = run_case(PARTS / "disc-sector.toml", self.out / f"challenge-2-sector-{name}", *settings)
            forces = [math.hypot(*force) for force in zip(run.history["reaction_rim_x"], run.history["reaction_rim_y"])]
            self.compare(f"2 Biaxial, a sector of {name}, MPa", max(forces) / area, sharp, 0.1)
            self.report.check(f"2 Biaxial, {name}: last force over the peak", forces[-1] / max(forces), None, 0.5)

    def trousers(self) -> None:
        history = run_case(PARTS / "trousers.toml", self.out / "challenge-9").history
        forces = history["reaction_grip_z"][-7:]
        self.report.check("9 Trousers: the force of the last seven steps over Gc B / 2",
                          [force / 0.01025 for force in forces], 0.9, 1.1)
        self.report.check("9 Trousers: the crack's growth in them, mm²",
                          history["crack_length"][-1] - history["crack_length"][-8], 0.3, None)

    def toughness(self) -> None:
        """The smaller length shows the trend, on a mesh that is coarse away from the crack."""
        for number, name, column, area, sharp, settings in (
                (4, "Pure shear, glass, N/mm", "reaction_top_y", 1, 692, ()),
                (5, "Edge notch of 1 mm, glass, MPa", "reaction_top_y", 5, 10.9, ()),
                (8, "Double cantilever, glass, N/mm", "reaction_pin_y", 1, 7.6, ("time.stop.share=0.9",))):
            runs = (self.run(number, str(length), f"model.length={length}", "mesh.size=0.16", "mesh.fit=false",
                             *settings) for length in (0.16, 0.02))
            large, small = (max(run.history[column]) / area for run in runs)
            self.report.note(f"{number} {name}, at ε = 0.16: {large:.4g} over {sharp:g}", f"{large / sharp:.3f}")
            self.compare(f"{number} {name}, at ε = 0.02", small, sharp)
            exact = self.run(number, "exact", "model.length=0.16", "model.calibration=exact", "adapt.accuracy=0.02",
                             *settings)
            peak = max(exact.history[column]) / area
            self.report.check(f"{number} {name}, exact, at ε = 0.16: {peak:.4g} over {sharp:g}", peak / sharp,
                              0.96, 1.04)

    def indentation(self) -> None:
        run = self.run(6, "glass")
        draw(run.folder, 1, (0.7, 2.1, -0.9, 0), self.out / "indentation.png")
        self.compare("6 Indentation, glass, N/mm", run.history["reaction_punch_y"][0] / -2e-4, 1.47e5)
        self.report.check("6 Indentation: the ring crack's radius over the punch's",
                          min(x for x, y, _ in broken_points(run.folder, 1) if y == 0), 1.05, None)

    def poker_chip(self) -> None:
        run = self.run(7, "rubber")
        draw(run.folder, 1, (0, 2.5, 0, 1.2), self.out / "poker-chip.png")
        radii, heights, _ = zip(*broken_points(run.folder, 1))
        force = max(run.history["reaction_sphere_y"])
        self.report.check(f"7 Poker chip, rubber, at {force:.1f} N: the crack's inner radius", min(radii), None, 0)
        self.report.check("7 Poker chip: its outer radius, inside the disc's 5", max(radii), 1, 4)
        self.report.check("7 Poker chip: its height, between the plates", list(heights), 0.2, 0.8)


def validate(report: Report, out: Path) -> None:
    challenges = Challenges(report, out)
    challenges.strengths()
    challenges.disc()
    challenges.toughness()
    challenges.indentation()
    challenges.poker_chip()
    challenges.trousers()
