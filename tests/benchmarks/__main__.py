"""Times `amrc run` beside the FEniCSx baseline script, whole processes on one core each. Run nothing else meanwhile.

    /usr/bin/python3 -m tests.benchmarks PATH/fenicsx_amrc.py [--out DIR]
"""
import argparse
import sys
from pathlib import Path

from tests.runs import EXAMPLES, ROOT, Columns, Report, Run, largest_difference, read_columns, run_case, time_command


def run_baseline(script: Path, case: str, steps: int, out: Path) -> tuple[float, Columns]:
    command = ["/usr/bin/python3", str(script), "--case", case, "--mode", "amrc", "--anderson", "--steps", str(steps),
               "--factor", "cholmod", "--out", str(out)]
    time_command([*command, "--until", "0.02"], 1)  # compiles its forms
    return time_command(command, 1), read_columns(out / "history.csv")


def median_run(case: str, out: Path, *settings: str) -> Run:
    runs = [run_case(EXAMPLES / f"{case}.toml", out, *settings) for _ in range(3)]
    return sorted(runs, key=lambda run: run.seconds)[1]


def check_ratio(report: Report, name: str, slow: float, fast: float, least: float) -> None:
    report.check(f"{name} ({slow:.1f} s against {fast:.2f} s)", slow / fast, least, None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "results/benchmarks")
    arguments = parser.parse_args()
    report = Report()

    ours = median_run("surfing", arguments.out / "surfing")
    seconds, theirs = run_baseline(arguments.baseline, "surfing", 200, arguments.out / "surfing-baseline")
    check_ratio(report, "Surfing: times as fast as the baseline", seconds, ours.seconds, 20)
    report.check("Surfing: the worker's peak memory, MB", ours.summary["peak_memory_bytes"] / 1e6, None, 300)
    # The baseline's coarse band and its residual stiffness of 1e-5 carry some load, which raises its J by up to 4 %.
    report.check("Surfing: J against the baseline's, %",
                 largest_difference(theirs["time"], ours.history["j_integral"], theirs["J"], 0.4), None, 6)

    tolerance = "solver.tolerance=1e-5"  # the baseline's
    ours = median_run("sent", arguments.out / "sent", tolerance)
    plain = median_run("sent", arguments.out / "sent-plain", tolerance,
                       "solver.acceleration=none", "solver.condense=false")
    check_ratio(report, "SENT: times as fast as our plain path", plain.seconds, ours.seconds, 1)
    seconds, theirs = run_baseline(arguments.baseline, "sent", 600, arguments.out / "sent-baseline")
    check_ratio(report, "SENT: times as fast as the baseline", seconds, ours.seconds, 20)
    report.check("SENT: peak force against the baseline's, %",
                 100 * abs(max(ours.history["reaction_top_y"]) / max(theirs["reaction"]) - 1), None, 3)
    return 0 if report.passed else 1


sys.exit(main())
