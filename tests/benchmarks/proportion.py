"""Ten times the steps, the rows of a table, or the jobs of a study should cost ten times as much, and no more."""
from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from tests.runs import PROGRAMS, Report, time_command
from tests.support.service import BLOCK, bytes_in, sets


def bytes_written() -> int:
    """By this process and its ended children, to files and sockets."""
    return int(Path("/proc/self/io").read_text().split()[3])


def measure(report: Report, out: Path) -> None:
    folder = out / "proportion"
    folder.mkdir(parents=True, exist_ok=True)
    case = folder / "block.toml"
    case.write_text(BLOCK)

    def steps(count: int) -> list[str]:
        return ["run", str(case), *sets(f"time.steps={count}")]

    def rows(count: int) -> list[str]:
        (folder / "load.csv").write_text("".join(f"{row / count},{row % 7 / 1000}\n" for row in range(count + 1)))
        return ["run", str(case), *sets('table=[{name = "load", file = "load.csv"}]', "boundary.top.uy=load(t)",
                                        'time={end = 1, table = "load"}')]

    def jobs(count: int) -> list[str]:
        study = folder / "study.toml"
        study.write_text(f'case = "block.toml"\nseeds = {{ key = "material.young", to = {count} }}')
        return ["study", str(study)]

    def costs(arguments: list[str]) -> dict[str, float]:
        results = folder / "results"
        written, used = bytes_written(), sum(os.times()[2:4])
        seconds = time_command([str(PROGRAMS / "amrc"), *arguments, "--out", str(results)], cores=2)
        found = {"wall seconds": seconds, "CPU seconds": sum(os.times()[2:4]) - used,
                 "MB written": (bytes_written() - written) / 1e6, "MB kept": bytes_in(results) / 1e6}
        shutil.rmtree(results)
        return found

    kinds: list[tuple[Callable[[int], list[str]], int]] = [(steps, 4000), (rows, 2000), (jobs, 60)]
    for command, count in kinds:
        few, many = costs(command(count)), costs(command(10 * count))
        for name in few:
            report.check(f"Proportion: {count:,} and {10 * count:,} {command.__name__}, {few[name]:.3g} and "
                         f"{many[name]:.3g} {name}", many[name] / few[name], None, 12)
