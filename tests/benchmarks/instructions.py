"""Counts the instructions of a run's worker with Valgrind. Unlike time, the count does not depend on other load."""
from __future__ import annotations

import re
import shlex
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.runs import Run, run_case


def count_instructions(case: Path, out: Path, *settings: str, ranks: int, programs: Path) -> tuple[Run, int]:
    """Returns the run, and the count over all its ranks."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out.parent) as scratch:
        # The daemon starts the worker that lies beside it. In a copy of the programs, a script takes that place.
        copies = Path(scratch).resolve() / "bin"
        shutil.copytree(programs, copies)
        valgrind = ["valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=no",
                    f"--cachegrind-out-file={copies.parent}/%p.count", str(programs / "amrc-worker")]
        (copies / "amrc-worker").write_text(f'#!/bin/sh\nexec {shlex.join(valgrind)} "$@"\n')
        run = run_case(case, out, *settings, ranks=ranks, programs=copies)
        counts = [int(count) for file in copies.parent.glob("*.count")
                  for count in re.findall(r"^summary: (\d+)", file.read_text(), re.MULTILINE)]
    if len(counts) < ranks:
        raise SystemExit(f"Valgrind counted {len(counts)} of {ranks} rank(s). See {out / 'worker.log'}.")
    return run, sum(counts)
