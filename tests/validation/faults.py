"""The long forms of the service's tests: 200 seeded faults, and a Slurm that is silent for as long as its timeouts."""
from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

from tests.runs import PROGRAMS, ROOT, Report


def validate(report: Report, out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    environment = dict(os.environ, AMRC_FAULTS="200", AMRC_SERVER="", PATH=f"{PROGRAMS}:{os.environ['PATH']}")
    commands = {"seeded": [str(ROOT / "build/tests/service_tests"), "--gtest_filter=Faults.*"],
                "slurm": ["tests/server/with-slurm", sys.executable, "-m", "pytest", "-p", "no:cacheprovider",
                          "tests/server/cluster_test.py"]}
    for name, command in commands.items():
        log = out / f"faults-{name}.log"
        with log.open("w") as output:
            done = subprocess.run(command, cwd=ROOT, env=environment, stdout=output, stderr=output)
        report.check(f"Faults: exit code of the tests in {log.name}", done.returncode, None, 0)
