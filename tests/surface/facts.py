"""The form in which a surface is recorded: each item's name, with its attributes."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any

Facts = dict[str, dict[str, Any]]


def read_facts(path: Path) -> Facts:
    return dict(json.loads(path.read_text(encoding="utf-8")))


def write_facts(facts: Facts, path: Path) -> None:
    """Writes JSON with one item on each line."""
    lines = (f"{json.dumps(name)}: {json.dumps(facts[name], ensure_ascii=False)}" for name in sorted(facts))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def json_type(value: Any) -> str:
    names = {dict: "object", list: "list", str: "text", bool: "flag", int: "number", float: "number"}
    return names.get(type(value), "null")


def json_facts(name: str, value: Any) -> Facts:
    """The type of a JSON value and of everything in it. The entries of a list share the name `name[]`."""
    facts: Facts = {name: {"type": json_type(value)}}
    if isinstance(value, dict):
        for key, member in value.items():
            facts |= json_facts(f"{name}.{key}", member)
    elif isinstance(value, list):
        for entry in value:
            facts |= json_facts(f"{name}[]", entry)
    return facts
