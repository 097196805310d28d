"""A crack under cyclic load follows Paris's law, whether cycles are jumped or not."""
from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from tests.runs import EXAMPLES, Report, run_case


def validate(report: Report, out: Path) -> None:
    case = EXAMPLES / "fatigue.toml"
    jumped, solved = (run_case(case, out / f"fatigue-{jump}", f"fatigue.jump={jump}", "output.every=0")
                      for jump in ("true", "false"))
    report.check_ratio("Fatigue: jumping, times as fast as solving every cycle", solved.seconds, jumped.seconds, 10)
    life = solved.history["cycle"][-1]
    report.check(f"Fatigue: its life, over {life:.0f} cycles", jumped.history["cycle"][-1] / life, 0.95, 1.05)

    # At a fixed opening u, the energy release rate is u / 2 times the force lost per length of crack.
    cycles, lengths, forces = (jumped.history[name][::2] for name in ("cycle", "crack_length", "reaction_top_y"))
    marks = np.arange(0.08, lengths[-1], 0.06)  # from 4 ε on, clear of the notch
    rates = np.diff(marks) / np.diff(np.interp(marks, lengths, cycles))
    opening = jumped.summary["case"]["parameters"]["amplitude"]
    intensities = np.sqrt(-opening / 2 * np.diff(np.interp(marks, lengths, forces)) / np.diff(marks) * 210e3 / 0.91)
    slope, offset = np.polyfit(np.log(intensities), np.log(rates), 1)
    law = np.exp(offset) * intensities ** slope
    report.check("Fatigue: decades of growth rate", np.log10(max(rates) / min(rates)), 1, None)
    report.check(f"Fatigue: growth rates over Paris's law with m = {slope:.2f}", list(rates / law), 0.9, 1.1)

    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="ΔK, MPa √mm", ylabel="da/dN, mm")
    axes.loglog(intensities, rates, "o", intensities, law, "-")
    figure.savefig(out / "fatigue.png", dpi=100)
