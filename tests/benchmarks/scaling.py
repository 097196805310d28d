"""A solid on one rank and on two, and with a tenth of the cells."""
from __future__ import annotations

from pathlib import Path

from tests.runs import EXAMPLES, Report, Run, run_case


def measure(report: Report, out: Path) -> None:
    def pull(name: str, size: float, ranks: int) -> Run:
        """A notched block, fine throughout, is pulled until the front of its notch is damaged."""
        return run_case(EXAMPLES / "echelon.toml", out / f"scaling-{name}",
                        "mesh.to=[6, 6, 3]", f"mesh.size={2 * size}",
                        "mesh.notches=[{from = [0, 3], to = [3, 3], mouth = 0.1}]", f"adapt.h_min={size}",
                        "boundary.top.uz=0", "boundary.top.uy=0.009 * t", "boundary.2.where=abs(y - 3) > 2",
                        "adapt.mode=uniform",  "time.steps=3", "output.every=0", ranks=ranks)

    def per_sweep(run: Run) -> float:
        solving = run.summary["wall_seconds"] - run.summary["seconds_by_phase"]["setup"]
        return float(solving / run.summary["iterations"])

    small, one, two = pull("small", 0.3, 1), pull("one", 0.135, 1), pull("two", 0.135, 2)
    cells = one.summary["max_cells"]
    report.check("Scaling: cells", cells, 300_000, None)
    report.check_ratio("Scaling: two ranks, times as fast as one", one.seconds, two.seconds, 1.6)
    report.check("Scaling: their forces differ by, %",
                 100 * abs(two.history["reaction_top_y"][-1] / one.history["reaction_top_y"][-1] - 1), None, 0.1)
    report.note("Scaling: sweeps on one rank and on two", f"{one.summary['iterations']}, {two.summary['iterations']}")
    serial = two.seconds - two.summary["wall_seconds"] + two.summary["seconds_by_phase"]["setup"]
    report.note("Scaling: start-up, set-up and fetching, which ranks do not shorten", f"{serial:.2f} s")
    tenths = cells / small.summary["max_cells"] / 10
    report.check(f"Scaling: time per sweep for ten times the cells (measured for {10 * tenths:.1f} times)",
                 per_sweep(one) / per_sweep(small) / tenths, None, 15)
    report.check("Scaling: memory for ten times the cells",
                 one.summary["peak_memory_bytes"] / small.summary["peak_memory_bytes"] / tenths, None, 15)
