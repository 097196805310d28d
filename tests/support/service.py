"""A real daemon and the command line, for the tests of what goes wrong around them. The programs are on the PATH."""
from __future__ import annotations

import csv
import json
import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

BLOCK = """
mesh = { shape = "rectangle", from = [0, 0], to = [1, 1], size = 0.5 }
model = { plane = "stress", fracture = "none" }
material = [{ young = 1000, poisson = 0.3 }]
boundary = [{ name = "top", on = "top", uy = "0.001 * t" }, { on = "bottom", uy = 0 }, { at = [1, 0], ux = 0 }]
time = { end = 1, steps = 20 }
"""

# Small fields, but slow enough steps that a run of minutes fills no disk
ENDLESS = ("time.steps=1000000", "output.every=0", "mesh.size=0.02")


def sets(*settings: str) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def eventually(probe: Callable[[], Any], seconds: float = 120) -> None:
    """Waits until `probe` gives a true value."""
    deadline = time.monotonic() + seconds
    while not probe():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def amrc(*arguments: object, code: int | None = 0) -> str:
    """Runs the client to its end, checks its exit code, and returns all that it printed."""
    done = subprocess.run(["amrc", *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          timeout=300)
    assert code in (None, done.returncode), done.stdout
    return done.stdout


@contextmanager
def started(*arguments: object) -> Iterator[subprocess.Popen[str]]:
    """The client, in the background."""
    with subprocess.Popen(["amrc", *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True) as client:
        try:
            yield client
        finally:
            client.kill()


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file))


def bytes_in(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def processes_with(text: str) -> list[int]:
    """Those whose command line has `text`."""
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if text.encode() in (entry / "cmdline").read_bytes():
                found.append(int(entry.name))
    return found


class Daemon:
    """It keeps its data, its socket and a small elastic case in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.data = folder / "data"
        self.address = f"unix:{folder}/socket"
        self.case = folder / "block.toml"
        self.case.write_text(BLOCK)
        self.environment = dict(os.environ)
        self.process: subprocess.Popen[bytes] | None = None

    def start(self, *flags: str) -> str:
        """Starts it anew, and returns what it has said by the time that it listens or ends."""
        self.stop()
        log = self.folder / "daemon.log"
        with log.open("w") as output:
            process = self.process = subprocess.Popen(
                ["amrcd", "--data", str(self.data), "--listen", self.address, *flags,
                 *(() if "--cores" in flags else ("--cores", "2"))],
                stdout=output, stderr=output, env=self.environment)
        eventually(lambda: process.poll() is not None or "listening on" in log.read_text())
        return log.read_text()

    @property
    def pid(self) -> int:
        assert self.process
        return self.process.pid

    def stop(self, number: int = signal.SIGTERM) -> None:
        if self.process:
            self.process.send_signal(signal.SIGCONT)
            self.process.send_signal(number)
            self.process.wait(120)

    def put_on_path(self, name: str, script: str) -> None:
        """Gives the next start a shell script in place of a program."""
        program = self.folder / "bin" / name
        program.parent.mkdir(exist_ok=True)
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)
        self.environment["PATH"] = f"{program.parent}:{os.environ['PATH']}"

    def ask(self, *arguments: object, code: int | None = 0) -> str:
        return amrc("--server", self.address, *arguments, code=code)

    def submit(self, *settings: str, ranks: int = 1) -> str:
        return self.ask("submit", self.case, "--ranks", ranks, *sets(*settings)).split()[-1]

    def job(self, job_id: str) -> Any:
        return json.loads(self.ask("status", job_id, "--json"))

    def await_steps(self, job_id: str, count: int = 3) -> None:
        """Waits for that many more steps."""
        goal = self.job(job_id)["step"] + count
        eventually(lambda: self.job(job_id)["step"] >= goal)

    def results(self, job_id: str) -> Path:
        return self.data / "jobs" / job_id / "results"

    def warnings(self, job_id: str) -> str:
        """Those of a job's stream, once it has ended."""
        return "\n".join(re.findall("^warning: .*", self.ask("watch", job_id), re.MULTILINE))

    def assert_each_step_once(self, job_id: str) -> None:
        events = [json.loads(line) for line in self.ask("watch", job_id, "--json").splitlines()]
        streamed = [event["step"] for event in events if event["event"] == "step"]
        assert streamed == list(range(1, self.job(job_id)["step"] + 1))
        assert [int(row["step"]) for row in rows_of(self.results(job_id) / "history.csv")] == streamed

    def workers(self, job_id: str) -> list[int]:
        """By rank, without what has started them."""
        ranks = {}
        for process in processes_with(f"{self.data}/jobs/{job_id}\0"):
            with suppress(OSError):
                if Path(f"/proc/{process}/exe").resolve().name == "amrc-worker":
                    rank = re.search(rb"\0PMIX_RANK=(\d+)", Path(f"/proc/{process}/environ").read_bytes())
                    ranks[int(rank[1]) if rank else 0] = process
        return [ranks[rank] for rank in sorted(ranks)]
