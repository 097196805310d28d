"""Runs the programs of the build whose surface is observed."""
from __future__ import annotations

import os
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

CASES = Path(__file__).parent / "cases"

# With these settings, the static case runs for minutes. Its fine mesh keeps the steps slow enough for the daemon to
# store them as they come, since a request for a checkpoint is answered only once all earlier steps are stored.
ENDLESS = ("time.steps=100000", "mesh.size=0.01", "boundary.top.uy=1e-6 * t", "output.every=0")

PATIENCE_SECONDS = 60  # for any one command, request or wait


class Refused(Exception):
    """The build does not do something that the observation needs."""


@dataclass(frozen=True)
class Build:
    source: Path
    programs: Path


@dataclass(frozen=True)
class Daemon:
    address: str
    http_port: int


def output_of(*command: str | Path, variables: dict[str, str] | None = None) -> str:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("AMRC_")}
    done = subprocess.run(command, env=environment | (variables or {}), capture_output=True, encoding="utf-8",
                          timeout=PATIENCE_SECONDS)
    if done.returncode != 0:
        raise Refused(f"{' '.join(map(str, command))} ended with exit code {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def await_condition(holds: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        if time.monotonic() > deadline:
            raise Refused(f"{what} did not come within {PATIENCE_SECONDS} s")
        time.sleep(0.02)


@contextmanager
def start_daemon(build: Build, folder: Path) -> Iterator[Daemon]:
    address = f"unix:{folder}/socket"
    command = [str(build.programs / "amrcd"), "--data", str(folder / "data"), "--listen", address, "--cores", "1",
               "--http", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            said = ""
            for line in process.stdout or ():
                said += line
                if "listening on" in said and (http := re.search(r"serves HTTP on \S+:(\d+)", said)):
                    yield Daemon(address, int(http[1]))
                    return
            raise Refused(f"{' '.join(command)} did not start: {said}")
        finally:
            process.terminate()
            process.communicate()
