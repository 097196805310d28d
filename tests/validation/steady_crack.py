"""Measures the energy that a growing straight crack takes, at any angle to the rows of the mesh."""
from __future__ import annotations

import json
import math
import os
import subprocess
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import Any

from tests.runs import PROGRAMS

YOUNG = 1000.0
# In units of ε from the first tip. J is averaged while the crack grows from one to the other.
FIRST_MARK, LAST_MARK = 3, 13
ASIDE = [0.45 * side for side in range(-9, 10)]  # the probes at each mark, since the crack may follow the rows
BROKEN_BELOW = 0.15


@dataclass(frozen=True)
class Material:
    """In the units in which ε and the tensile strength are 1."""
    surface: str
    plane: str
    length: float  # the material's own, 3 Gc E / (8 σts²)
    strength_ratio: float  # σts / σcs
    poisson: float
    cell_size: float
    degrees: float
    delta: float | None = None

    @property
    def toughness(self) -> float:
        return 8 * self.length / (3 * YOUNG)

    def case(self) -> dict[str, Any]:
        return case_of(self)


def case_of(given: Material, width: float = 1) -> dict[str, Any]:
    """The sides of a square follow the field of a tip, whose K rises. The crack then grows stably.

    `width` is that of its profile, in units of ε.
    """
    half = 20 + 6 * given.length  # the zone in which the stress passes the surface is a few material lengths wide
    stress = given.plane == "stress"
    nu = given.poisson
    kappa = (3 - nu) / (1 + nu) if stress else 3 - 4 * nu
    critical_k = math.sqrt(given.toughness * YOUNG / (1 if stress else 1 - nu**2))
    c, s = math.cos(math.radians(given.degrees)), math.sin(math.radians(given.degrees))
    angle = f"atan2({c} * y - {s} * x, {c} * x + {s} * y)"
    size = f"t * {critical_k * (1 + nu) / YOUNG} * sqrt(hypot(x, y) / (2 * pi)) * ({kappa} - cos({angle}))"
    turned = f"{angle} / 2 + {math.radians(given.degrees)}"
    material = {"young": YOUNG, "poisson": nu, "toughness": given.toughness, "surface": given.surface,
                "tensile_strength": 1, "compressive_strength": 1 / given.strength_ratio}
    return {
        "mesh": {"shape": "rectangle", "from": [-half, -half], "to": [half, half], "fit": False,
                 "size": given.cell_size * 2**round(math.log2(half / 16 / given.cell_size))},
        "model": {"plane": given.plane, "length": 1, "calibration": "exact"},
        "material": [material | ({"delta": given.delta} if given.delta else {})],
        "crack": [{"points": [[-2 * half * c, -2 * half * s], [0, 0]]}],
        "boundary": [{"on": ["left", "right", "top", "bottom"],
                      "ux": f"{size} * cos({turned})", "uy": f"{size} * sin({turned})"}],
        "probe": [{"name": f"{name}{side}", "at": [mark * c - aside * s, mark * s + aside * c]}
                  for name, mark in (("first", FIRST_MARK), ("last", LAST_MARK))
                  for side, aside in enumerate(width * each for each in ASIDE)],
        "time": {"end": 2.2, "step": f"t < 0.79 ? 0.2 : {0.45 / half}"},
        "solver": {"max_iterations": 500},
        "adapt": {"h_min": given.cell_size, "accuracy": 0},
        "output": {"every": 0, "j_integral": True, "j_direction": [c, s]}}


def growth_energy(folder: Path, given: Material) -> float:
    """The mean J over Gc, or NaN if the crack does not grow steadily past both marks. The folder is a daemon's."""
    amrc = [str(PROGRAMS / "amrc"), "--server", f"unix:{folder}/socket"]
    with NamedTemporaryFile("w", suffix=".json", dir=folder) as file:
        print(json.dumps(given.case()), file=file, flush=True)
        job = subprocess.run([*amrc, "submit", file.name], check=True, capture_output=True, text=True).stdout.strip()
    values: list[float] = []
    has_passed = False
    with subprocess.Popen([*amrc, "--json", "watch", job], stdout=subprocess.PIPE) as watcher:
        for step in (event for event in map(json.loads, watcher.stdout or ()) if event["event"] == "step"):
            first, last = (min(step[f"probe_{mark}{side}_v"] for side in range(len(ASIDE))) < BROKEN_BELOW
                           for mark in ("first", "last"))
            if last and not has_passed:
                has_passed = True
                subprocess.run([*amrc, "cancel", job], check=True, capture_output=True)
            if first and not has_passed:
                values.append(step["j_integral"])
    subprocess.run([*amrc, "delete", job], check=True, capture_output=True)
    return fmean(values) / given.toughness if has_passed and len(values) >= 3 else math.nan


def growth_energies(materials: Sequence[Material]) -> Iterator[float]:
    """In their order, on all cores."""
    with TemporaryDirectory() as name, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        folder = Path(name)
        with subprocess.Popen([PROGRAMS / "amrcd", "--data", folder / "data", "--listen", f"unix:{folder}/socket"],
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as daemon:
            try:
                while not (folder / "socket").exists() and daemon.poll() is None:
                    time.sleep(0.05)
                yield from pool.map(lambda given: growth_energy(folder, given), materials)
            finally:
                daemon.terminate()
