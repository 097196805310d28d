"""Specimens of the handbooks, with the exact calibration and nothing tuned, against their sharp solutions.

The shape factors are those of Tada, Paris and Irwin (2000). Each specimen is run by `amrc verify`.
"""
from __future__ import annotations

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from tests.runs import PROGRAMS, Report, time_command

Case = dict[str, Any]
# From the crack's length, the critical K and the modulus: a case that breaks near t = 1, and its sharp peak force.
Specimen = Callable[[float, float, float], tuple[Case, float]]

KEYS = ("young", "poisson", "toughness", "tensile_strength", "compressive_strength")
MATERIALS = {name: dict(zip(KEYS, values)) for name, values in (("PMMA", (3000, 0.35, 0.4, 50, 150)),
                                                                ("glass", (70e3, 0.22, 0.01, 40, 1000)),
                                                                ("alumina", (370e3, 0.22, 0.0243, 240, 2400)),
                                                                ("graphite", (9800, 0.13, 0.091, 27, 77)))}
CRACK_LENGTH = 60  # in units of ε, which is the material's own length


def pulled(width: float, height: float, stress: float, side: Case) -> Case:
    """A plate on rollers, whose top is pulled by a traction."""
    return {"mesh": {"shape": "rectangle", "from": [0, -height], "to": [width, height]},
            "boundary": [{"name": "load", "on": "top", "traction": [0, f"{stress} * t"]},
                         {"on": "bottom", "uy": 0}, side]}


def centre_crack(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """The right half, with 2 a / W = 0.5."""
    stress = k / (1.187 * math.sqrt(math.pi * a))
    case = pulled(2 * a, 6 * a, stress, {"on": "left", "ux": 0})
    case["mesh"]["notches"] = [{"from": [0, 0], "to": [a, 0]}]
    return case, stress * 2 * a


def double_edge_crack(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """The left half, with 2 a / W = 0.5. The crack is drawn, and not cut into the mesh."""
    stress = k / (1.169 * math.sqrt(math.pi * a))
    case = pulled(2 * a, 6 * a, stress, {"on": "right", "ux": 0})
    return case | {"crack": [{"points": [[-a, 0], [a, 0]]}]}, stress * 2 * a


def edge_crack(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """With a / W = 0.5."""
    stress = k / (2.826 * math.sqrt(math.pi * a))
    case = pulled(2 * a, 6 * a, stress, {"at": [2 * a, -6 * a], "ux": 0})
    case["mesh"]["notches"] = [{"from": [0, 0], "to": [a, 0]}]
    return case, stress * 2 * a


def slanted_crack(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """At 45°, with 2 a / W = 0.2 (Kitagawa and Yuuki 1977). It kinks where the hoop stress is largest."""
    opening, sliding = 0.5181, 0.5072
    half = math.atan((opening - math.sqrt(opening**2 + 8 * sliding**2)) / (4 * sliding))
    factor = math.cos(half) * (opening * math.cos(half)**2 - 1.5 * sliding * math.sin(2 * half))
    stress, tip = k / (factor * math.sqrt(math.pi * a)), a / math.sqrt(2)
    case = pulled(10 * a, 10 * a, stress, {"at": [0, -10 * a], "ux": 0})
    case["mesh"]["notches"] = [{"from": [5 * a - tip, -tip], "to": [5 * a + tip, tip]}]
    return case, stress * 10 * a


def penny(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """In a round bar of twice its radius."""
    stress = k / (0.688 * math.sqrt(math.pi * a))
    case = pulled(2 * a, 6 * a, stress, {"on": "left", "ux": 0})
    return case | {"crack": [{"points": [[-a, 0], [a, 0]]}]}, stress * math.pi * (2 * a)**2


def compact_specimen(a: float, k: float, _modulus: float) -> tuple[Case, float]:
    """With a / W = 0.5. Bell-shaped tractions on the load line stand for the pins."""
    width = 2 * a
    force = k * math.sqrt(width) / 9.659
    bell = f"{force / (0.08 * width * math.sqrt(math.pi))} * exp(-(x / {0.08 * width})^2) * t"
    return {"mesh": {"shape": "rectangle", "from": [-width / 4, -0.6 * width], "to": [width, 0.6 * width],
                     "notches": [{"from": [-width / 4, 0], "to": [a, 0], "mouth": a / 20}]},
            "boundary": [{"name": "load", "on": "top", "traction": [0, bell]},
                         {"on": "bottom", "traction": [0, f"-{bell}"]},
                         {"at": [width, 0.6 * width], "ux": 0, "uy": 0}, {"at": [width, -0.6 * width], "ux": 0}]}, force


def bend_bar(a: float, k: float, modulus: float) -> tuple[Case, float]:
    """With a / W = 0.5, on a span of four depths."""
    depth = 2 * a
    force = k * math.sqrt(depth) / (4 * 2.6625)
    pin = {"protect": depth / 8}
    return {"mesh": {"shape": "rectangle", "from": [-2 * depth, 0], "to": [2 * depth, depth],
                     "notches": [{"from": [0, 0], "to": [0, a], "mouth": a / 50}]},
            "boundary": [{"name": "load", "at": [0, depth], "uy": f"{-62 * force / modulus} * t"} | pin,
                         {"at": [-2 * depth, 0], "ux": 0, "uy": 0} | pin, {"at": [2 * depth, 0], "uy": 0} | pin]}, force


RUNS: tuple[tuple[Specimen, str, str, float], ...] = (  # with the plane, and the base cells' size in units of ε
    (bend_bar, "PMMA", "stress", 4), (bend_bar, "glass", "strain", 10), (bend_bar, "alumina", "strain", 2),
    (centre_crack, "graphite", "stress", 25), (centre_crack, "glass", "strain", 1),
    (double_edge_crack, "PMMA", "strain", 12), (edge_crack, "alumina", "stress", 50),
    (edge_crack, "graphite", "strain", 6), (compact_specimen, "PMMA", "strain", 3),
    (compact_specimen, "alumina", "stress", 5), (penny, "glass", "axisymmetric", 8),
    (slanted_crack, "graphite", "stress", 20))


def draw_errors(results: dict[str, tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="Error of the peak force, with its uncertainty, %")
    errors, uncertainties = zip(*results.values())
    axes.errorbar(errors, list(results), xerr=uncertainties, fmt="o", capsize=3)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.invert_yaxis()
    figure.savefig(path, dpi=100)


def validate(report: Report, out: Path) -> None:
    results = {}
    for specimen, name, plane, base_size in RUNS:
        material = MATERIALS[name]
        length = 3 * material["toughness"] * material["young"] / (8 * material["tensile_strength"]**2)
        modulus = material["young"] / (1 if plane == "stress" else 1 - material["poisson"]**2)
        case, sharp = specimen(CRACK_LENGTH * length, math.sqrt(modulus * material["toughness"]), modulus)
        case["mesh"] |= {"size": base_size * length, "fit": False}
        case |= {"model": {"plane": plane, "length": length, "calibration": "exact"}, "material": [material],
                 "time": {"end": 1.5, "steps": 50, "stop": {"share": 0.95}}, "output": {"every": 0}}
        folder = out / f"{specimen.__name__}-{name}"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "case.json").write_text(json.dumps(case))
        time_command([str(PROGRAMS / "amrc"), "verify", str(folder / "case.json"), "--out", str(folder)], 2)
        found = json.loads((folder / "verify.json").read_text())
        title = f"{specimen.__name__.replace('_', ' ').capitalize()}, {name}, plane {plane}, h0 = {base_size} ε"
        error = 100 * (found["peak_force"] / sharp - 1)
        report.check(f"{title}: error, %", error, -4, 4)
        report.check(f"{title}: uncertainty, %", 100 * found["uncertainty"], round(abs(error), 2), 10)
        results[title] = error, 100 * found["uncertainty"]
    draw_errors(results, out / "handbook.png")
