"""Fits Gc to a force curve with SciPy. Each trial is a job.

    AMRC_SERVER=unix:amrc.socket python3 fit_toughness.py [CURVE.csv]

The file has rows of time and force. Without one, the curve is made by a run with Gc = 2.7.
"""
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

import amrc

CASE = Path(__file__).parents[1] / "sent.toml"
QUICK = {"model.length": 0.04, "material.tensile_strength": 2300, "time.end": 1.4, "time.steps": 100, "output.every": 0}


def force_curve(toughness: float) -> NDArray[np.float64]:
    history = client.history(client.wait(client.submit(CASE, {**QUICK, "material.toughness": toughness})))
    return np.array([history["time"], history["reaction_top_y"]])


def misfit(toughness: float) -> float:
    error = float(np.mean(np.abs(np.interp(times, *force_curve(toughness)) - forces)))
    print(f"Gc = {toughness:.3f}: the force is off by {error:.3g} on average")
    return error


with amrc.Client() as client:
    times, forces = np.loadtxt(sys.argv[1], delimiter=",").T if sys.argv[1:] else force_curve(2.7)
    print(f"best Gc = {minimize_scalar(misfit, bounds=(1, 4), method='bounded', options={'xatol': 0.05}).x:.2f}")
