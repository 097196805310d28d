"""Surfing with one of the paper's measures after another, and then with ours. One core each."""
from __future__ import annotations

from pathlib import Path

from tests.benchmarks.charts import draw_bars
from tests.runs import EXAMPLES, Report, run_case

# Plain sweeps on the uniform mesh would take hours on the whole plate.
PIECE = {"mesh.from": "[0, -2]", "mesh.to": "[12, 2]", "boundary.1.at": "[12, 2]", "time.end": "0.45",
         "time.steps": "90", "output.every": "0"}

# Each rung changes the one before.
RUNGS: tuple[tuple[str, dict[str, str]], ...] = (
    ("Uniform mesh", {"adapt.mode": "uniform", "solver.acceleration": "none", "solver.condense": "false"}),
    ("Refinement", {"adapt.mode": "amr"}),
    ("Coarsening", {"adapt.mode": "amrc"}),
    ("Anderson acceleration", {"solver.acceleration": "anderson"}),
    ("Adaptive steps", {"time.adaptive": "true", "time.steps": "11"}),
    ("Krylov extrapolation", {"solver.acceleration": "krylov"}),
    ("Condensation", {"solver.condense": "true"}),
)


def measure(report: Report, out: Path) -> None:
    settings = dict(PIECE)
    seconds = {}
    for name, changes in RUNGS:
        settings |= changes
        run = run_case(EXAMPLES / "surfing.toml", out / "ladder", *(f"{k}={value}" for k, value in settings.items()))
        summary, seconds[name] = run.summary, run.seconds
        report.check(f"{name}: last J/Gc ({run.seconds:.1f} s, {summary['iterations']:,} sweeps, "
                     f"{summary['max_cells']:,} cells)",
                     run.history["j_integral"][-1] / summary["case"]["material"][0]["toughness"], 0.95, 1.05)
    draw_bars({"": seconds}, "Seconds on one core", out / "ladder.png")
