"""Fits δ of the exact calibration to cracks in random materials, and writes core/model/exact_delta.inc.

    /usr/bin/python3 -m tests.validation.calibrate [--runs N] [--samples FILE]

The equations depend on δ and Gc only through their product. So a run that finds J for any δ shows the δ that is exact
for the material whose toughness is that J.
"""
from __future__ import annotations

import argparse
import json
import math
import random
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from tests.runs import ROOT
from tests.validation.steady_crack import Material, growth_energies

KINDS = [(surface, plane) for surface in ("drucker-prager", "mohr-coulomb") for plane in ("stress", "strain")]


def draw(number: int) -> Material:
    chance = random.Random(number)
    length = 0.35 * 90**chance.random()
    cell_size = chance.uniform(0.17 if length < 12 else 0.3, 0.72)
    guess = 1.05 * math.sqrt(length) / (1 + 3 * cell_size / 8)
    return Material(*KINDS[number % len(KINDS)], length, 0.02 + 0.8 * chance.random()**1.5, chance.uniform(0.02, 0.45),
                    cell_size, chance.uniform(0, 30), guess)


def terms(given: Material) -> list[float]:
    """As in core/model/exact_delta.cpp."""
    size, root, q, nu = given.length, math.sqrt(given.length), given.strength_ratio, given.poisson
    c = 1 / (1 + 3 * given.cell_size / 8)
    return [size, size * q, size * nu, size * c, size * q * q, size * q * nu, size * nu * nu, size * q * c,
            root, root * q, root * nu, root * c, root * q * nu, 1, q, nu, c, q * nu, 1 / root, q / root,
            nu / root, root * nu**4, root * q * nu**3, size * c * nu**3]


def fit(samples: list[Material]) -> str:
    """Least squares of the relative error. Further terms take up the direction, and vanish in its mean."""
    def direction(given: Material) -> list[float]:
        return [math.cos(math.radians(turns * given.degrees)) * given.cell_size for turns in (6, 12, 18)]

    rows = np.array([[term / (given.delta or 1) for term in terms(given)] + direction(given) for given in samples])
    coefficients = np.linalg.lstsq(rows, np.ones(len(rows)), rcond=None)[0]
    surface, plane = samples[0].surface, samples[0].plane
    print(f"{surface}, plane {plane}: {len(rows)} runs, which miss by {np.std(rows @ coefficients - 1):.1%} (rms)")
    numbers = [f"{value:.6g}" for value in coefficients[:len(terms(samples[0]))]]
    lines = ",\n     ".join(", ".join(numbers[first:first + 7]) for first in range(0, len(numbers), 7))
    return f'Fit{{"{surface}", {str(plane == "stress").lower()},\n    {{{lines}}}}},\n'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=300)
    parser.add_argument("--samples", type=Path, default=ROOT / "results/calibration.jsonl", help="keeps earlier runs")
    arguments = parser.parse_args()
    arguments.samples.parent.mkdir(parents=True, exist_ok=True)
    with arguments.samples.open("a+", buffering=1) as file:
        file.seek(0)
        wanted = [draw(number) for number in range(len(file.readlines()), arguments.runs)]
        for given, ratio in zip(wanted, growth_energies(wanted), strict=True):
            exact = replace(given, length=given.length * ratio, delta=(given.delta or 1) / ratio)
            print(json.dumps(asdict(exact)), file=file)
    found = [Material(**json.loads(line)) for line in arguments.samples.read_text().splitlines()]
    fits = [fit([each for each in found if (each.surface, each.plane) == kind and math.isfinite(each.length)])
            for kind in KINDS]
    (ROOT / "core/model/exact_delta.inc").write_text("// Written by tests/validation/calibrate.py.\n" + "".join(fits))


if __name__ == "__main__":
    main()
