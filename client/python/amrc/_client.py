from __future__ import annotations

import csv
import io
import json
import os
import uuid
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from amrc._cases import case_text, named_files, toml_value
from amrc._connection import Connection, message
from amrc._errors import AmrcError, BadInput, JobFailed, NotFound
from amrc._events import Event, Job, Snapshot, Steering, convert, read_events

Settings = Mapping[str, Any]


def _settings(settings: Settings | None) -> list[Any]:
    return [message("Setting", key=key, value=toml_value(value)) for key, value in (settings or {}).items()]


def _id(job: Job | str) -> str:
    return job.id if isinstance(job, Job) else str(job)


class Client:
    """A daemon at unix:PATH or HOST:PORT. The defaults are the variables AMRC_SERVER, AMRC_TOKEN and AMRC_TLS_CA.

    Once the daemon has answered, a call that loses it tries again for `reconnect` seconds, and does nothing twice.
    Every call takes a job or its id, and raises an AmrcError on failure.
    """

    def __init__(self, address: str = "", *, token: str = "", tls_ca: str | Path = "", reconnect: float = 60) -> None:
        address = address or os.environ.get("AMRC_SERVER", "")
        if not address:
            raise BadInput("no daemon is named. Give its address, or set AMRC_SERVER.")
        self._connection = Connection(address, (token or os.environ.get("AMRC_TOKEN", "")).strip(),
                                      tls_ca or os.environ.get("AMRC_TLS_CA", ""), reconnect)

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def submit(self, case: str | os.PathLike[str] | Mapping[str, Any], overrides: Settings | None = None, *,
               ranks: int = 1, request_id: str = "") -> Job:
        """Queues a case file, or a dict of the same keys, with the files that it names. Overrides are as for --set.

        A geometry is meshed first, by amrc-mesher from the PATH.
        """
        path = Path("case.json") if isinstance(case, Mapping) else Path(case)
        text = case_text(case)
        first = message("Submission", request_id=request_id or uuid.uuid4().hex, file_name=path.name, case_text=text,
                        overrides=_settings(overrides), ranks=ranks)

        def parts() -> Iterator[Any]:
            yield message("SubmitJobRequest", submission=first)
            for each in files:
                with each.open("rb") as file:
                    while data := file.read(1 << 20):
                        yield message("SubmitJobRequest", file=message("FileChunk", path=each.name, data=data))

        with TemporaryDirectory(prefix="amrc-") as scratch:
            files = named_files(path, text, overrides or {}, Path(scratch))
            return convert(Job, self._connection.upload("SubmitJob", parts))

    def _about(self, method: str, job: Job | str, **fields: Any) -> Job:
        return convert(Job, self._connection.call(method, job_id=_id(job), **fields))

    def job(self, job: Job | str) -> Job:
        return self._about("GetJob", job)

    def jobs(self) -> list[Job]:
        """All of them, oldest first."""
        pages = [self._connection.call("ListJobs")]
        while pages[-1].next_page_token:
            pages.append(self._connection.call("ListJobs", page_token=pages[-1].next_page_token))
        return [convert(Job, job) for page in pages for job in page.jobs]

    def events(self, job: Job | str, *, after: int = 0, snapshots: Literal["none", "latest", "all", "sweeps"] = "none",
               surface_only: bool = False) -> Iterator[Event]:
        """The events after that sequence number, past and future, until the job has ended."""
        wanted = ("none", "latest", "all", "sweeps").index(snapshots)
        self.job(job)

        def attempt() -> Iterator[Event]:
            return read_events(self._connection.stream("WatchJob", job_id=_id(job), after_sequence=after,
                                                       snapshots=wanted, surface_only=surface_only))

        for event in self._connection.insist(attempt):
            after = event.sequence
            yield event

    def wait(self, job: Job | str, *, check: bool = True) -> Job:
        """Returns the job once it has ended. With `check`, raises JobFailed unless it has succeeded."""
        for _ in self.events(job, after=2**63 - 1):
            pass
        ended = self.job(job)
        if check and ended.state != "succeeded":
            raise JobFailed(f"job {ended.id} {ended.state}: {ended.error}".removesuffix(": "))
        return ended

    def steer(self, job: Job | str, **settings: float) -> Steering:
        """Changes theta, radius, tolerance, step or every, and returns once that has taken effect."""
        return convert(Steering, self._connection.call("SteerJob", job_id=_id(job), request_id=uuid.uuid4().hex,
                                                       settings=_settings(settings)), sequence=0)

    def pause(self, job: Job | str) -> Job:
        return self._about("PauseJob", job)

    def resume(self, job: Job | str, *, ranks: int = 0) -> Job:
        return self._about("ResumeJob", job, ranks=ranks)

    def cancel(self, job: Job | str) -> Job:
        return self._about("CancelJob", job)

    def checkpoint(self, job: Job | str) -> Job:
        return self._about("CheckpointJob", job)

    def fork(self, job: Job | str, overrides: Settings | None = None, *, ranks: int = 0) -> Job:
        """A new job, which goes on from this one's checkpoint."""
        return self._about("ForkJob", job, request_id=uuid.uuid4().hex, overrides=_settings(overrides), ranks=ranks)

    def delete(self, job: Job | str) -> None:
        self._about("DeleteJob", job)

    def read(self, job: Job | str, path: str) -> bytes:
        """One result file, such as "worker.log"."""
        def attempt() -> Iterator[list[Any]]:
            yield list(self._connection.stream("FetchResults", job_id=_id(job), paths=[path]))

        if chunks := next(self._connection.insist(attempt)):
            return b"".join(chunk.data for chunk in chunks)
        raise NotFound(f"job {_id(job)} has no {path}, or not yet")

    def history(self, job: Job | str) -> dict[str, NDArray[Any]]:
        """The columns of history.csv so far."""
        text = self.read(job, "history.csv").decode()
        names, *rows = csv.reader(io.StringIO(text[:text.rfind("\n") + 1]))
        return {name: np.array([row[column] == "true" for row in rows], bool) if name == "converged" else
                np.array([row[column] for row in rows], int if name in ("step", "cells", "iterations", "remeshes")
                         else float) for column, name in enumerate(names)}

    def summary(self, job: Job | str) -> dict[str, Any]:
        return dict(json.loads(self.read(job, "summary.json")))

    def snapshot(self, job: Job | str, *, surface_only: bool = False) -> Snapshot:
        """The newest one. If there is none yet, it waits for the first."""
        for event in self.events(job, snapshots="latest", surface_only=surface_only):
            if isinstance(event, Snapshot):
                return event
        raise NotFound(f"job {_id(job)} has ended without a snapshot")

    def fetch(self, job: Job | str, folder: str | os.PathLike[str]) -> None:
        """Copies the results so far into a folder. Nothing there changes until all have arrived, and a job that
        never started leaves earlier results alone."""
        Path(folder).mkdir(parents=True, exist_ok=True)

        def attempt() -> Iterator[None]:
            with TemporaryDirectory(dir=folder) as staging:
                for chunk in self._connection.stream("FetchResults", job_id=_id(job)):
                    path = Path(staging, chunk.path)
                    if not path.resolve().is_relative_to(Path(staging).resolve()):
                        raise AmrcError(f"the daemon sent a file outside the folder: {chunk.path}")
                    path.parent.mkdir(parents=True, exist_ok=True)
                    with path.open("ab") as file:
                        file.write(chunk.data)
                if Path(folder, "history.csv").exists() and not Path(staging, "history.csv").exists():
                    warnings.warn(f"job {_id(job)} has no results, so those in {folder} are kept")
                else:
                    for path in [each for each in Path(staging).rglob("*") if each.is_file()]:
                        os.renames(path, Path(folder) / path.relative_to(staging))
            yield None

        next(self._connection.insist(attempt))
