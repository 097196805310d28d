"""The Python client's exported names, with their signatures and fields, and the environment variables that it reads."""
from __future__ import annotations

import dataclasses
import importlib
import inspect
import re
import shutil
import sys
import typing
from pathlib import Path
from typing import Any

from tests.surface.facts import Facts
from tests.surface.programs import Build
from tests.surface.proto import compile_protos


def alternatives(annotation: str) -> list[str]:
    """The members of a union such as "Job | str", or of a Literal. A later release may accept more."""
    if literal := re.fullmatch(r"Literal\[(.*)\]", annotation):
        return literal[1].split(", ")
    return annotation.split(" | ")


def describe_function(name: str, function: Any) -> Facts:
    signature = inspect.signature(function)
    facts: Facts = {name: {"returns": str(signature.return_annotation), "requires": []}}
    for position, parameter in enumerate(signature.parameters.values()):
        if parameter.name == "self":
            continue
        fact: dict[str, Any] = {"kind": parameter.kind.description, "accepts": alternatives(str(parameter.annotation))}
        facts[f"{name}({parameter.name})"] = fact
        if parameter.kind <= parameter.VAR_POSITIONAL:
            fact["position"] = position
        if parameter.default is not parameter.empty:
            fact["default"] = repr(parameter.default)
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            facts[name]["requires"].append(parameter.name)
    return facts


def describe_class(name: str, kind: type) -> Facts:
    facts: Facts = {name: {"bases": [base.__name__ for base in kind.__mro__[1:-1]]}}
    is_record = dataclasses.is_dataclass(kind)
    if is_record:
        facts |= {f"{name}.{field.name}": {"type": str(field.type), "position": position}
                  for position, field in enumerate(dataclasses.fields(kind))}
    for method, function in inspect.getmembers(kind, inspect.isfunction):
        if not method.startswith("_") or (method.endswith("__") and not is_record):
            facts |= describe_function(f"{name}.{method}", function)
    return facts


def observe(build: Build, scratch: Path) -> Facts:
    package = scratch / "amrc"
    shutil.copytree(build.source / "client/python/amrc", package)
    compile_protos(build, package / "api.binpb")  # as setup.py does
    sys.path.insert(0, str(scratch))
    module = importlib.import_module("amrc")
    facts: Facts = {f"variable {name}": {} for file in package.glob("*.py")
                    for name in re.findall(r'"(AMRC_[A-Z_]+)"', file.read_text())}
    for name in module.__all__:
        exported = getattr(module, name)
        if inspect.isclass(exported):
            facts |= describe_class(f"amrc.{name}", exported)
        elif inspect.isfunction(exported):
            facts |= describe_function(f"amrc.{name}", exported)
        else:
            facts[f"amrc.{name}"] = {"choices": [member.__name__ for member in typing.get_args(exported)]}
    return facts
