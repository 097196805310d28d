"""The files that a run leaves: the columns of its tables, the keys of its summary and the arrays of its fields."""
from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import meshio

from tests.surface.facts import Facts, json_facts
from tests.surface.programs import CASES, Build, output_of


def describe_case(name: str, value: Any) -> Facts:
    """The values with which a case ran. They show the defaults that the solver applies, whatever `amrc keys` says."""
    if not isinstance(value, (dict, list)):
        return {name: {"value": value}}
    members = value.items() if isinstance(value, dict) else enumerate(value)
    return {path: fact for key, member in members for path, fact in describe_case(f"{name}.{key}", member).items()}


def describe_file(name: str, path: Path) -> Facts:
    if path.suffix == ".csv":
        return {name: {"columns": path.read_text().partition("\n")[0].split(",")}}
    if path.suffix == ".json":
        summary = json.loads(path.read_text())
        return json_facts(name, summary | {"case": {}}) | describe_case(f"{name}.case", summary["case"])
    facts: Facts = {name: {}}
    if path.suffix == ".vtu":
        mesh = meshio.read(path)
        cell_data = {array: blocks[0] for array, blocks in mesh.cell_data.items()}
        for place, arrays in (("points", mesh.point_data), ("cells", cell_data)):
            facts |= {f"{name} array {array}": {"on": place, "components": values[0].size}
                      for array, values in arrays.items()}
    return facts


def observe(build: Build, scratch: Path) -> Facts:
    facts: Facts = {}
    for case in sorted(CASES.glob("*.toml")):
        out = scratch / case.stem
        output_of(build.programs / "amrc", "run", case, "--out", out, "--set", "output.every=0")
        for path in out.rglob("*.*"):
            facts |= describe_file(f"{case.stem}/{path.relative_to(out)}", path)
    return facts
