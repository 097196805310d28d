"""The toughness of further strength surfaces, of anisotropic materials and of interfaces, and spruce blocks."""
from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from tests.runs import Report
from tests.validation.steady_crack import YOUNG, Material, case_of, growth_energies


@dataclass(frozen=True)
class Variant(Material):
    """The crack's own toughness and strength stay as they are, whatever the rest of the material is."""

    keys: dict[str, Any] = field(default_factory=dict)  # of the material
    model: dict[str, Any] = field(default_factory=dict)
    cuts_axis: bool = False
    moduli: tuple[float, float] | None = None  # E along the crack and G, over E across it
    bulk: tuple[float, float] | None = None  # if the crack is in an interface: the toughness and strength around it

    def case(self) -> dict[str, Any]:
        case = case_of(self)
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
