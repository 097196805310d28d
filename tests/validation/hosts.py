"""A job through Slurm on two hosts, which are network namespaces. It needs root."""
from __future__ import annotations

from pathlib import Path

from tests.runs import Report
from tests.validation.faults import PYTEST, check_tests


def validate(report: Report, out: Path) -> None:
    check_tests(report, out / "hosts.log",
                ["tests/server/with-slurm", "--two-hosts", *PYTEST, "tests/server/hosts_test.py"])
