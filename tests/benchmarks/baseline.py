"""Surfing and SENT beside the FEniCSx baseline script, whole processes on one core each."""
from __future__ import annotations

from pathlib import Path

from amrc_plot.curves import Columns, read_columns
from tests.runs import PLAIN, Report, largest_difference, median_run, time_command


def run_baseline(script: Path, case: str, steps: int, out: Path) -> tuple[float, Columns]:
    command = ["/usr/bin/python3", str(script), "--case", case, "--mode", "amrc", "--anderson", "--steps", str(steps),
               "--factor", "cholmod", "--out", str(out)]
    time_command([*command, "--until", "0.02"], 1)  # compiles its forms
    return time_command(command, 1), read_columns(out / "history.csv")


def measure(report: Report, out: Path, script: Path) -> None:
    ours = median_run("surfing", out / "surfing")
    seconds, theirs = run_baseline(script, "surfing", 200, out / "surfing-baseline")
    report.check_ratio("Surfing: times as fast as the baseline", seconds, ours.seconds, 150)
    report.check("Surfing: the worker's peak memory, MB", ours.summary["peak_memory_bytes"] / 1e6, None, 300)
    # The baseline's coarse band and its residual stiffness of 1e-5 carry some load, which raises its J by up to 4 %.
    report.check("Surfing: J against the baseline's, %",
                 largest_difference(theirs["time"], ours.history["j_integral"], theirs["J"], 0.4), None, 6)

    tolerance = "solver.tolerance=1e-5"  # the baseline's
    ours = median_run("sent", out / "sent", tolerance)
    plain = median_run("sent", out / "sent-plain", tolerance, *PLAIN)
    report.check_ratio("SENT: times as fast as our plain path", plain.seconds, ours.seconds, 1)
    seconds, theirs = run_baseline(script, "sent", 600, out / "sent-baseline")
    report.check_ratio("SENT: times as fast as the baseline", seconds, ours.seconds, 30)
    report.check("SENT: peak force against the baseline's, %",
                 100 * abs(max(ours.history["reaction_top_y"]) / max(theirs["reaction"]) - 1), None, 3)
