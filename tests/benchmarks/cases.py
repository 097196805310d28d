"""The cases on which two builds are compared: every example, cut down to seconds, and the features that none uses."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Case:
    file: Path  # absolute, or relative to the examples of the revision that we compare with
    settings: tuple[str, ...] = ()
    ranks: int = 1


def example(name: str, *settings: str, ranks: int = 1) -> Case:
    return Case(Path(f"{name}.toml"), settings, ranks)


SHORT_ROD = ("parameters.length=3", "adapt.h_min=0.125")
OPEN_THEN_PRESS = ("boundary.top.uy=0.007 * min(t, 3 - 2 * t)", "time.end=1.7", "time.steps=34")

CASES = {
    "branching": example("branching", "mesh.from=[0, -8]", "mesh.to=[30, 8]", "mesh.notches.0.to=[12, 0]",
                         "boundary.0.pressure=-3 * min(t / step, 1)", "parameters.step=50e-9", "time.end=14e-6"),
    "brazilian": example("brazilian", "model.length=2"),
    "challenge-1-uniaxial": example("challenge-1-uniaxial"),
    "challenge-2-biaxial": example("challenge-2-biaxial"),
    "challenge-3-torsion": example("challenge-3-torsion"),
    "challenge-4-pure-shear": example("challenge-4-pure-shear", "mesh.to=[25, 5]"),
    "challenge-5-edge-notch": example("challenge-5-edge-notch"),
    "challenge-6-indentation": example("challenge-6-indentation", "model.length=0.03", "time.steps=25"),
    "challenge-7-poker-chip": example("poker-chip/challenge-7-poker-chip", "model.length=0.2", "mesh.size=0.2",
                                      "time.steps=20"),
    "challenge-8-double-cantilever": example("challenge-8-double-cantilever", "time.steps=50"),
    "challenge-9-trousers": example(
        "challenge-9-trousers", "mesh.from=[0, -1, 0]", "mesh.to=[3.5, 1, 0.4]", "mesh.notches.0.to=[2, 0]",
        "boundary.0.uz=1.8 * t", "boundary.1.uz=-1.8 * t", "boundary.2.where=x < 1", "adapt.h_min=0.25",
        "material.toughness=0.004", "material.tensile_strength=0.1", "material.hydrostatic_strength=0.33",
        "solver.tolerance=1e-2", "time.end=0.6", "time.steps=7"),
    "cracked-disc": example("cracked-disc", "model.length=1.5", "mesh.size=3", "adapt.h_min=0.4",
                            "time.steps=20"),
    "damage-challenge": example("damage-challenge", "mesh.size=3", "model.length=1.5", "adapt.h_min=0.75",
                                "time.end=0.1"),
    "drilled-compact": example("drilled-compact", "model.length=0.5", "mesh.size=1", "adapt.h_min=0.125",
                               "time.steps=15"),
    "ductile-tearing": example("ductile-tearing"),
    "echelon": example(
        "echelon", "mesh.to=[4, 4, 2]", "mesh.notches.0={from = [0, 2], to = [2, 2], mouth = 0.1}", "mesh.size=0.5",
        "boundary.2.where=abs(y - 2) > 1.4", "boundary.top.uz=0.025 * t", "adapt.h_min=0.2", "adapt.radius=2",
        "solver.tolerance=5e-3", "time.steps=10"),
    "fatigue": example("fatigue", "model.length=0.03"),
    "gregoire": example("gregoire"),
    "kalthoff-winkler": example("kalthoff-winkler", "time.end=30e-6"),
    "nooru-mohamed": example("nooru-mohamed", "model.length=6"),
    "pure-shear": example("pure-shear", "mesh.to=[16, 5]", "mesh.notches.0.to=[8, 2.5]", "time.steps=24"),
    "rod": example("rod", *SHORT_ROD),
    "sent": example("sent"),
    "sixteen-cracks": example("sixteen-cracks", "model.length=0.025", "material.tensile_strength=2060",
                              "material.compressive_strength=10300", "time.steps=25"),
    "surfing": example("surfing"),
    "thermal-shock": example("thermal-shock", "parameters.length=1.5", "time.end=0.02", "time.step=4e-4"),
    "three-holes": example("three-holes", "model.length=0.8", "mesh.size=3.2", "time.steps=18"),
    "winkler": example("winkler"),

    "closure": example("sent", "model.closure=true", *OPEN_THEN_PRESS),
    "spectral-split": example("sent", "model.length=0.015", "model.fracture=at1", "model.split=spectral",
                              *OPEN_THEN_PRESS),
    "volumetric-split": example("sent", "model.length=0.015", "model.fracture=at2",
                                "model.split=volumetric-deviatoric", *OPEN_THEN_PRESS),
    "at2": example("sent", "model.length=0.015", "model.fracture=at2", "parameters.rate=0.007", "time.steps=35"),
    "adaptive-steps": example("surfing", "time.adaptive=true", "time.steps=25"),
    "dynamic-closure": example(
        "branching", "mesh.from=[0, -4]", "mesh.to=[14, 4]", "mesh.notches.0.to=[6, 0]", "model.closure=true",
        "boundary.0.pressure=t < 4e-6 ? -3 : 3", "parameters.step=100e-9", "time.end=8e-6"),
    "rod-two-ranks": example("rod", *SHORT_ROD, ranks=2),
    "surfing-two-ranks": example("surfing", "time.end=0.5", "time.steps=100", ranks=2),
}
