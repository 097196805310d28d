"""The keys of what each command prints with --json."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from tests.surface.facts import Facts, json_facts
from tests.surface.programs import CASES, ENDLESS, Build, await_condition, output_of, start_daemon

STATIC = CASES / "static.toml"


class Session:
    """Runs commands against one daemon, and gathers the keys of their answers."""

    def __init__(self, build: Build, address: str) -> None:
        self.facts: Facts = {}
        self.command = [str(build.programs / "amrc"), "--json", "--server", address]

    def ask(self, subcommand: str, *arguments: str | Path) -> Any:
        answer = json.loads(output_of(*self.command, subcommand, *arguments))
        self.facts |= json_facts(f"amrc {subcommand}: $", answer)
        return answer

    def watch(self, job: str) -> None:
        for event in map(json.loads, output_of(*self.command, "watch", job).splitlines()):
            self.facts |= json_facts(f"amrc watch: {event['event']} event", event)


def ask_about_files(session: Session, scratch: Path) -> None:
    session.ask("keys")
    session.ask("examples")
    session.ask("examples", "sent")
    session.ask("check", STATIC)
    session.ask("mesh", CASES / "square.geo")
    study = scratch / "study.toml"
    study.write_text(f"case = {json.dumps(str(STATIC))}\n[grid]\nadapt.theta = [0.2]\n")
    session.ask("study", study, "--out", scratch / "study")


def ask_about_ended_job(session: Session, scratch: Path) -> None:
    # A step that may take only one sweep does not converge, which adds a log event.
    job = session.ask("run", STATIC, "--out", scratch / "run", "--set", "solver.max_iterations=1")["id"]
    session.ask("plot", scratch / "run")
    session.ask("list")
    session.ask("fetch", job, "--out", scratch / "fetched")
    session.watch(job)
    for subcommand in ("wait", "logs", "delete"):
        session.ask(subcommand, job)


def ask_about_running_job(session: Session, scratch: Path) -> None:
    job = session.ask("submit", STATIC, *(f"--set={setting}" for setting in ENDLESS))["id"]
    await_condition(lambda: int(session.ask("status", job)["step"]) > 0, "a job's first step")
    session.ask("steer", job, "theta=0.2")
    session.ask("checkpoint", job)
    session.ask("pause", job)
    session.ask("cancel", session.ask("fork", job)["id"])
    session.ask("resume", job)
    session.ask("cancel", job)
    session.watch(job)
    session.ask("fetch", job, "--out", scratch / "steered")
    summary = json.loads((scratch / "steered/summary.json").read_text())
    session.facts |= json_facts("amrc fetch: summary.json.steering", summary["steering"])


def observe(build: Build, scratch: Path) -> Facts:
    with start_daemon(build, scratch) as daemon:
        session = Session(build, daemon.address)
        ask_about_files(session, scratch)
        ask_about_ended_job(session, scratch)
        ask_about_running_job(session, scratch)
    return session.facts
