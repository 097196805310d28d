"""The daemon's HTTP routes, with the form of their answers, and the names of its metrics."""
from __future__ import annotations

import json
import re
from contextlib import closing
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from typing import Any

from tests.surface.facts import Facts, json_facts, json_type
from tests.surface.programs import CASES, ENDLESS, PATIENCE_SECONDS, Build, Refused, await_condition, start_daemon

BOUNDARY = "end-of-part"


def submission(*settings: str) -> str:
    """The multipart form that submits the static case."""
    parts = [('name="case"; filename="static.toml"', (CASES / "static.toml").read_text()), ('name="ranks"', "1"),
             *(('name="set"', setting) for setting in settings)]
    return "".join(f"--{BOUNDARY}\r\nContent-Disposition: form-data; {header}\r\n\r\n{text}\r\n"
                   for header, text in parts) + f"--{BOUNDARY}--\r\n"


class Visitor:
    """Calls the routes of one daemon, and gathers the form of their answers."""

    def __init__(self, port: int) -> None:
        self.facts: Facts = {}
        self.port = port

    def request(self, method: str, path: str, body: str | None) -> tuple[HTTPResponse, bytes]:
        is_form = body is not None and body.startswith(f"--{BOUNDARY}")
        headers = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"} if is_form else {}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response, response.read()

    def call(self, route: str, body: str | None = None, **places: str) -> Any:
        """`route` is a method and a path, whose {places} are filled in."""
        method, path = route.format(**places).split()
        response, content = self.request(method, path, body)
        if response.status >= 300:
            raise Refused(f"{route} answers with status {response.status}: {content!r}")
        media_type = response.headers.get_content_type()
        self.facts[route] = {"status": response.status, "content": media_type}
        if media_type != "application/json":
            return content
        answer = json.loads(content)
        # Deeper down are the messages of the API, which have their own record.
        for key, member in answer.items():
            self.facts[f"{route}: {key}"] = {"type": json_type(member)}
        return answer

    def expect_failure(self, mistake: str, method: str, path: str, body: str | None = None) -> None:
        response, content = self.request(method, path, body)
        self.facts[f"failure: {mistake}"] = {"status": response.status}
        self.facts |= json_facts(f"failure: {mistake}: $", json.loads(content))

    def job(self, job: str) -> Any:
        return self.call("GET /api/jobs/{job}", job=job)


def observe(build: Build, scratch: Path) -> Facts:
    with start_daemon(build, scratch) as daemon:
        visitor = Visitor(daemon.http_port)
        call = visitor.call
        job = call("POST /api/jobs", submission(*ENDLESS))["id"]
        await_condition(lambda: int(visitor.job(job)["step"]) > 0, "a job's first step")
        call("POST /api/jobs/{job}/steer", '{"settings": [{"key": "radius", "value": "4"}]}', job=job)
        call("POST /api/jobs/{job}/checkpoint", "{}", job=job)
        call("POST /api/jobs/{job}/pause", "{}", job=job)
        call("POST /api/jobs/{job}/cancel", "{}", job=call("POST /api/jobs/{job}/fork", "{}", job=job)["id"])
        call("POST /api/jobs/{job}/resume", "{}", job=job)
        call("POST /api/jobs/{job}/cancel", "{}", job=job)
        call("DELETE /api/jobs/{job}", job=job)
        visitor.expect_failure("no such job", "GET", f"/api/jobs/{job}")
        visitor.expect_failure("bad input", "POST", "/api/jobs", submission("adapt.theta=-1"))

        job = call("POST /api/jobs", submission())["id"]
        await_condition(lambda: str(visitor.job(job)["state"]) == "JOB_STATE_SUCCEEDED", "a job's success")
        visitor.expect_failure("the job has ended", "POST", f"/api/jobs/{job}/pause", "{}")
        call("GET /api/jobs?page_token=")
        events = call("GET /api/jobs/{job}/events?after=0", job=job)["events"]
        for sequence in (event["sequence"] for event in events if "snapshot" in event):
            call("GET /api/jobs/{job}/snapshots/{sequence}?mesh=0", job=job, sequence=sequence)
        call("GET /api/jobs/{job}/files", job=job)
        call("GET /api/jobs/{job}/files/history.csv", job=job)
        metrics = re.findall(r"^# TYPE (\S+) (\S+)", call("GET /metrics").decode(), re.MULTILINE)
    return visitor.facts | {f"metric {name}": {"type": kind} for name, kind in metrics}
