"""The keys of a case file, from the Markdown that `amrc keys` prints."""
from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from tests.surface.facts import Facts
from tests.surface.programs import Build, output_of

TOP_LEVEL = "(top level)"


def describe_value(text: str) -> dict[str, Any]:
    if text.startswith("`"):
        return {"kind": "choice", "choices": re.findall(r"`([^`]+)`", text)}
    if number := re.fullmatch(r"((?:whole )?number) ?(.*)", text):
        return {"kind": number[1], "range": number[2]}
    if expression := re.fullmatch(r"(.*expressions?) in (.*)", text):
        return {"kind": expression[1], "variables": expression[2].split(", ")}
    return {"kind": text}


def describe_default(column: str, meaning: str) -> str:
    """Of a default that is given in prose, only the values count, so that the sentence can be reworded."""
    if prose := re.search(r"Default: (.*?)\.(?: |$)", meaning):
        column = column or " ".join(re.findall(r"`[^`]+`|[\dε][\dε./]*", prose[1]))
    return column.replace("`", "")


def read_keys(programs: Path) -> Facts:
    """Every key and table, by its dotted path."""
    facts: Facts = {TOP_LEVEL: {"requires": []}}
    table = TOP_LEVEL
    for line in output_of(programs / "amrc", "keys").splitlines():
        if heading := re.fullmatch(r"### `(\[+)([\w.]+)\]+`", line):
            table = heading[2]
            facts[table] = {"kind": "table" if heading[1] == "[" else "list of tables", "requires": []}
        elif row := re.fullmatch(r"\| `(\w+)` \| (.*?) \| (.*?) \| (.*) \|", line):
            name, value, default, meaning = row.groups()
            key = facts[name if table == TOP_LEVEL else f"{table}.{name}"] = describe_value(value)
            if default == "required":
                facts[table]["requires"].append(name)
            else:
                key["default"] = describe_default(default, meaning)
            if meaning.endswith("Can be steered."):
                key["steerable"] = True
        elif line.endswith(" Required."):
            parent, _, name = table.rpartition(".")
            facts[parent or TOP_LEVEL]["requires"].append(name)
    return facts


def observe(build: Build, _scratch: Path) -> Facts:
    return read_keys(build.programs)
