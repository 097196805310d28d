"""The subcommands, arguments, flags and environment variables of amrc and amrcd, from their --help."""
from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from tests.surface.facts import Facts
from tests.surface.programs import Build, output_of


def describe_range(form: str) -> str:
    """In the words of `amrc keys`, and empty if there is no limit."""
    if bounds := re.search(r" in \[(\S+) - (\S+)\]", form):
        return f"from {bounds[1]} to {bounds[2]}"
    return "above 0" if ":POSITIVE" in form else "at least 0" if ":NONNEGATIVE" in form else ""


def describe_option(form: str) -> dict[str, Any]:
    """`form` is what follows the option's names, such as "TEXT:{local,slurm}=local"."""
    option: dict[str, Any] = {"takes a value": bool(re.match(r"(?!REQUIRED|Needs:|Excludes:)[A-Z]", form))}
    if "..." in form.split():
        option["repeats"] = True
    if variable := re.search(r"\(Env:(\w+)\)", form):
        option["variable"] = variable[1]
    if choices := re.search(r"\{(.*)\}", form):
        option["choices"] = choices[1].split(",")
    if option["takes a value"]:
        option["range"] = describe_range(form)
    if default := re.search(r"=([^\s)]+)(?: |$)", form.removeprefix("KEY=VALUE")):
        option["default"] = default[1]
    return option


def describe_command(programs: Path, words: list[str]) -> Facts:
    command = " ".join(words)
    facts: Facts = {command: {"requires": []}}
    section, position = "", 0
    for line in output_of(programs / words[0], *words[1:], "--help").splitlines():
        if not line.startswith(" "):
            section = line
        entry = re.match(r"  (\S+) ?((?:\S+ ?)*)", line)  # two spaces end it, and start the description
        if not entry:
            continue
        name, form = entry[1], entry[2].strip()
        if section == "Subcommands:":
            facts |= describe_command(programs, [*words, name])
            continue
        if section == "Positionals:":
            position += 1
            name = f"argument {position}"
        facts |= {f"{command} {alias}": describe_option(form) for alias in name.split(",")}
        if "REQUIRED" in form:
            facts[command]["requires"].append(name.split(",")[-1])
    return facts


def observe(build: Build, scratch: Path) -> Facts:
    facts = describe_command(build.programs, ["amrc"]) | describe_command(build.programs, ["amrcd"])
    # No help names this variable. If it is obeyed, echo prints the arguments that were meant for Python.
    if "amrc_plot" in output_of(build.programs / "amrc", "plot", scratch, variables={"AMRC_PYTHON": "echo"}):
        facts["amrc plot"]["variable"] = "AMRC_PYTHON"
    return facts
