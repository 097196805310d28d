"""The toughness of further strength surfaces, of anisotropic materials and of interfaces, and spruce blocks."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from amrc_plot.curves import read_columns
from tests.runs import Report, run_case
from tests.validation.steady_crack import BROKEN_BELOW, YOUNG, Material, case_of, growth_energies


@dataclass(frozen=True)
class Variant(Material):
    """The crack's own toughness and strength stay as they are, whatever the rest of the material is."""

    keys: dict[str, Any] = field(default_factory=dict)  # of the material
    model: dict[str, Any] = field(default_factory=dict)
    cuts_axis: bool = False
    moduli: tuple[float, float] | None = None  # E along the crack and G, over E across it
    bulk: tuple[float, float] | None = None  # if the crack is in an interface: the toughness and strength around it

    def case(self) -> dict[str, Any]:
        case = case_of(self, 1 if self.cuts_axis else 1 / self.keys.get("axial_toughness_ratio", 1))
        c, s = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        material = case["material"][0]
        material |= self.keys | {"axis": [-s, c] if self.cuts_axis else [c, s]}
        if self.model:
            case["model"] = {"plane": self.plane, "length": 1} | self.model
        if self.surface in ("rankine", "custom"):
            del material["compressive_strength"]
        if self.cuts_axis:
            self.scale(material, 1 / self.keys.get("axial_toughness_ratio", 1),
                       1 / self.keys.get("axial_strength_ratio", 1))
        if self.bulk:
            self.scale(material, *self.bulk)
            case["interface"] = [{"points": [[-1e3 * c, -1e3 * s], [1e3 * c, 1e3 * s]], "toughness": self.toughness}
                                 | ({} if self.model else {"tensile_strength": 1})]
        if self.moduli:
            self.make_orthotropic(case, self.moduli, (c, s))
        return case

    @staticmethod
    def scale(material: dict[str, Any], toughness: float, strength: float) -> None:
        material["toughness"] *= toughness
        for key in {"tensile_strength", "compressive_strength"} & material.keys():
            material[key] *= strength

    def make_orthotropic(self, case: dict[str, Any], moduli: tuple[float, float], way: tuple[float, float]) -> None:
        """In plane stress. The sides follow the field of Sih, Paris and Irwin, whose G is t² Gc."""
        material = case["material"][0]
        along, shear = YOUNG * moduli[0], YOUNG * moduli[1]
        e1, e2 = (YOUNG, along) if self.cuts_axis else (along, YOUNG)
        del material["young"], material["poisson"]
        material["orthotropic"] = {"e1": e1, "e2": e2, "nu12": self.poisson, "g12": shear}
        b11, b22, b12 = 1 / along, 1 / YOUNG, -self.poisson / e1
        middle = (2 * b12 + 1 / shear) / (2 * b11)
        roots = [math.sqrt(middle + sign * math.sqrt(middle**2 - b22 / b11)) for sign in (1, -1)]
        energy_per_k2 = math.sqrt(b11 * b22 / 2 * (math.sqrt(b22 / b11) + middle))
        size = math.sqrt(2 * self.toughness / (math.pi * energy_per_k2))
        c, s = way
        x, y = f"({c} * x + {s} * y)", f"({c} * y - {s} * x)"

        def field_of(function: str, factors: list[float]) -> str:
            return " + ".join(f"{size * factor * other / (other - root)} * sqrt(hypot({x}, {root} * {y})) * "
                              f"{function}(atan2({root} * {y}, {x}) / 2)"
                              for factor, root, other in zip(factors, roots, roots[::-1], strict=True))

        u = field_of("cos", [b12 - b11 * root**2 for root in roots])
        v = field_of("sin", [b22 / root - b12 * root for root in roots])
        case["boundary"][0] |= {"ux": f"t * ({c} * ({u}) - {s} * ({v}))", "uy": f"t * ({s} * ({u}) + {c} * ({v}))"}


AT1: dict[str, Any] = {"fracture": "at1"}
PLAIN = Variant("mohr-coulomb", "stress", 2, 0.15, 0.25, 0.4, 15)
CRITERIA = {"Mohr-Coulomb with a cut-off": "max(s1, s1 / 1.3 - s3 / 6)", "largest strain": "s1 - 0.2 * (s2 + s3)",
            "the norm of the tensions": "sqrt(max(s1, 0)^2 + max(s2, 0)^2 + max(s3, 0)^2)"}


def check_surfaces(report: Report) -> None:
    """None of these runs had a part in the choice of the blend."""
    shapes = {"Hoek-Brown": replace(PLAIN, surface="hoek-brown"), "Rankine": replace(PLAIN, surface="rankine")}
    shapes |= {name: replace(PLAIN, surface="custom", keys={"criterion": text}) for name, text in CRITERIA.items()}
    for name, shape in shapes.items():
        runs = [replace(shape, plane=plane, length=length, degrees=degrees)
                for plane, length, degrees in (("stress", 0.8, 21), ("stress", 4, 9), ("strain", 0.8, 9),
                                               ("strain", 4, 21))]
        report.check(f"J/Gc: {name}", list(growth_energies(runs)), 0.95, 1.05)


def check_anisotropy(report: Report) -> None:
    def check(name: str, given: Variant, isotropic: float = 1) -> None:
        report.check(name, fmean(growth_energies([given])) / isotropic, 0.95, 1.05)

    classical = replace(PLAIN, model=AT1, cell_size=0.25)
    coarse, fine = growth_energies([classical, replace(classical, cell_size=0.125)])
    twice = {"axial_toughness_ratio": 2}
    check("AT1, ratio 2, along the fibres", replace(classical, keys=twice, cell_size=0.125), coarse)
    check("AT1, ratio 2, across the fibres", replace(classical, keys=twice, cell_size=0.125, cuts_axis=True), fine)
    check("AT1, E₁/E₂ = 14", replace(classical, moduli=(14, 0.5)), coarse)
    check("AT1, an interface of a quarter of the toughness", replace(classical, bulk=(4, 1)), coarse)
    check("Ratio 2, along the fibres", replace(PLAIN, keys=twice, cell_size=0.155))
    check("Ratio 2, across the fibres", replace(PLAIN, keys=twice, cell_size=0.155, cuts_axis=True))
    check("E₁/E₂ = 14 and a strength ratio of 10, along the fibres",
          replace(PLAIN, moduli=(14, 0.5), keys={"axial_strength_ratio": 10}))
    check("E₁/E₂ = 2, across the fibres", replace(PLAIN, moduli=(0.5, 0.2), cell_size=0.3, cuts_axis=True))
    check("Wood: E₁/E₂ = 20, ratios of 3 in toughness and 20 in strength, along the fibres",
          replace(PLAIN, moduli=(20, 1), cell_size=0.25, keys={"axial_toughness_ratio": 3, "axial_strength_ratio": 20}))
    for length, bulk in ((1, (2, 1.4)), (4, (10, 3)), (12, (4, 2))):
        check(f"An interface of 1/{bulk[0]} of the toughness, whose own length is {length} ε",
              replace(PLAIN, length=length, bulk=bulk))


def check_orthotropic_j(report: Report, out: Path) -> None:
    case = replace(PLAIN, moduli=(14, 0.5), degrees=0).case()
    del case["crack"], case["probe"], case["adapt"]
    case["mesh"] |= {"size": 1, "notches": [{"from": [case["mesh"]["from"][0], 0], "to": [0, 0]}]}
    case |= {"model": {"plane": "stress", "fracture": "none"}, "time": {"end": 1, "steps": 1}}
    case["boundary"][0]["where"] = "x > 0 || abs(y) > 1e-6"  # the two nodes at the mouth are in one place
    (out / "orthotropic.json").write_text(json.dumps(case))
    ratio = run_case(out / "orthotropic.json", out / "orthotropic").history["j_integral"][-1] / PLAIN.toughness
    report.check("Elastic plate, E₁/E₂ = 14: J over that of Sih, Paris and Irwin", ratio, 0.95, 1.05)


def meeting_case(model: dict[str, Any], ratio: float) -> dict[str, Any]:
    """A crack meets an interface squarely. The interface has the same own length as its sides."""
    given = replace(PLAIN, model=model, cell_size=0.25, degrees=0)
    strength = {} if model else {"tensile_strength": math.sqrt(ratio)}
    return given.case() | {
        "interface": [{"points": [[6, -99], [6, 99]], "toughness": ratio * given.toughness} | strength],
        "probe": [{"name": "beyond", "from": [12, -2], "to": [12, 2]}],
        "time": {"end": 1.6, "step": "t < 0.79 ? 0.2 : 0.03"}}


def check_deflection(report: Report, out: Path) -> None:
    """He and Hutchinson's bound is a ratio of about 0.25."""
    models: dict[str, dict[str, Any]] = {"AT1": AT1, "Strength surface": {}}
    for name, model in models.items():
        for ratio, passes in ((0.2, False), (0.3, True)):
            (out / "meeting.json").write_text(json.dumps(meeting_case(model, ratio)))
            run = run_case(out / "meeting.json", out / f"meeting-{name[:3]}-{ratio}")
            least = min(read_columns(max((run.folder / "fields").glob("*_beyond.csv")))["v"])
            report.check(f"{name}, Gi/Gc = {ratio}: the crack {'passes' if passes else 'is deflected'}",
                         (least < BROKEN_BELOW) == passes, 1, None)


def check_spruce(report: Report, out: Path) -> None:
    history = run_case(Path(__file__).with_name("parts") / "spruce.toml", out / "spruce").history
    force = next(-force for force, v in zip(history["reaction_platen_y"], history["v_min"]) if v < BROKEN_BELOW)
    report.check("Spruce: the force at the first crack, kN", force / 1000, 31.6, 38.2)


def validate(report: Report, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    check_surfaces(report)
    check_anisotropy(report)
    check_orthotropic_j(report, out)
    check_deflection(report, out)
    check_spruce(report, out)
