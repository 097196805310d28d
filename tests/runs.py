"""Runs cases through `amrc run`, for the validation and the benchmarks."""
from __future__ import annotations

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from amrc_plot.curves import Columns, read_columns

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
PROGRAMS = ROOT / "build/bin"
PLAIN = ("solver.acceleration=none", "solver.condense=false")


class RunFailed(SystemExit):
    """Unless it is caught, this ends the script with the failed command's message."""


def time_command(command: list[str], cores: int) -> float:
    """The wall seconds of a whole process tree, confined to that many cores."""
    environment = dict(os.environ, AMRC_SERVER="", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1", OPENBLAS_NUM_THREADS="1")
    allowed = ",".join(str(core) for core in sorted(os.sched_getaffinity(0))[:cores])
    start = time.perf_counter()
    done = subprocess.run(["taskset", "-c", allowed, *command], env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise RunFailed(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - start


@dataclass(frozen=True)
class Run:
    folder: Path
    seconds: float
    history: Columns
    summary: dict[str, Any]


def run_case(case: Path, out: Path, *settings: str, ranks: int = 1, cores: int = 0, programs: Path = PROGRAMS) -> Run:
    """With `cores`, the run chooses how to use them."""
    command = [str(programs / "amrc"), "run", str(case), "--out", str(out), *([] if cores else ["--ranks", str(ranks)])]
    seconds = time_command(command + [word for setting in settings for word in ("--set", setting)], cores or ranks)
    return Run(out, seconds, read_columns(out / "history.csv"), json.loads((out / "summary.json").read_text()))


def median_run(example: str, out: Path, *settings: str) -> Run:
    runs = [run_case(EXAMPLES / f"{example}.toml", out, *settings) for _ in range(3)]
    return sorted(runs, key=lambda run: run.seconds)[1]


def largest_difference(times: list[float], ours: list[float], theirs: list[float], since: float) -> float:
    """In per cent of `theirs`, over the steps from the time `since` on."""
    return max(100 * abs(a / b - 1) for t, a, b in zip(times, ours, theirs, strict=True) if t >= since)


class Report:
    """Prints checks as the rows of a Markdown table, and remembers whether all have held."""

    def __init__(self) -> None:
        self.passed = True
        print("| Check | Result | Allowed | |\n|---|---|---|---|", flush=True)

    def check(self, name: str, values: float | list[float], low: float | None, high: float | None) -> None:
        least, most = (min(values), max(values)) if isinstance(values, list) else (values, values)
        held = (low is None or low <= least) and (high is None or most <= high)
        self.passed = self.passed and held
        result = f"{least:.4g}" if least == most else f"{least:.4g} to {most:.4g}"
        allowed = f"at most {high}" if low is None else f"at least {low}" if high is None else f"{low:g} to {high:g}"
        print(f"| {name} | {result} | {allowed} | {'pass' if held else '**FAIL**'} |", flush=True)

    def check_ratio(self, name: str, slow: float, fast: float, least: float) -> None:
        self.check(f"{name} ({slow:.1f} s against {fast:.2f} s)", slow / fast, least, None)

    def note(self, name: str, result: str) -> None:
        print(f"| {name} | {result} | | |", flush=True)

    def check_run(self, name: str, run: Run, most_gib: float) -> None:
        """That every step converged, and the memory sufficed."""
        self.check(f"{name}: unconverged steps", len(run.summary["unconverged_steps"]), None, 0)
        self.check(f"{name}: peak memory ({run.summary['max_cells']:,} cells, {run.seconds:.0f} s), GiB",
                   run.summary["peak_memory_bytes"] / 2**30, None, most_gib)
