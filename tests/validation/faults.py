"""The long forms of the service's tests: 200 seeded faults, and a Slurm that is silent for as long as its timeouts."""
from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

from tests.runs import PROGRAMS, ROOT, Report

PYTEST = (sys.executable, "-m", "pytest", "-p", "no:cacheprovider")


def check_tests(report: Report, log: Path, command: list[str]) -> None:
    log.parent.mkdir(parents=True, exist_ok=True)
    environment = dict(os.environ, AMRC_FAULTS="200", AMRC_SERVER="", PATH=f"{PROGRAMS}:{os.environ['PATH']}")
    with log.open("w") as output:
        done = subprocess.run(command, cwd=ROOT, env=environment, stdout=output, stderr=output)
    report.check(f"Exit code of the tests in {log.name}", done.returncode, None, 0)


def validate(report: Report, out: Path) -> None:
    check_tests(report, out / "faults-seeded.log", [str(ROOT / "build/tests/service_tests"), "--gtest_filter=Faults.*"])
    check_tests(report, out / "faults-slurm.log", ["tests/server/with-slurm", *PYTEST, "tests/server/cluster_test.py"])
