"""A case as it is submitted: its text, its overrides and the files that it names."""
from __future__ import annotations

import codecs
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from amrc._errors import BadInput


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else os.fspath(value)


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(key)} = {toml_value(each)}" for key, each in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, default=_plain, ensure_ascii=False)


def case_text(case: str | os.PathLike[str] | Mapping[str, Any]) -> str:
    if isinstance(case, Mapping):
        return json.dumps(case, default=_plain, indent=1)
    try:
        data = Path(case).read_bytes()
    except OSError as error:
        raise BadInput(f"{case}: {error.strerror}. Check the path.") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _file_values(tree: Any, key: str = "") -> Iterator[str]:
    if isinstance(tree, Mapping):
        for name, value in tree.items():
            yield from _file_values(value, name)
    elif isinstance(tree, list):
        for value in tree:
            yield from _file_values(value)
    elif key.split(".")[-1] == "file" and isinstance(tree, (str, os.PathLike)):
        yield os.fspath(tree)


def _companions(path: Path) -> list[str]:
    if path.name.endswith((".xml", ".xml.gz")):
        stem = path.name.rpartition(".xml")[0]
        return [f"{stem}_{kind}_region.xml{packed}" for kind in ("physical", "facet") for packed in ("", ".gz")]
    with path.open("rb") as file:
        head = file.read(4096)
    if b"<Xdmf" in head:
        pattern = rb">\s*([^<>]+):[^<>:]*</DataItem"
    elif head.lstrip().startswith(b"*") or path.suffix.lower() == ".inp":
        pattern = rb'(?im)^\s*\*[^*].*\binput\s*=\s*"?([^",\r\n]+)'
    else:
        return []
    return [os.fsdecode(name).strip() for name in re.findall(pattern, path.read_bytes())]


def named_files(text: str, overrides: Mapping[str, Any], folder: Path) -> list[Path]:
    """Those that exist. The daemon reports the others, and any mistake in the text, with the line."""
    try:
        tree = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except ValueError:
        tree = {}
    found: dict[str, Path] = {}
    due = [(folder, name) for name in [*_file_values(overrides), *_file_values(tree)]]
    for place, name in due:
        path = place / name.replace("\\", "/")
        if path.is_file() and path.name not in found:
            found[path.name] = path
            due.extend((path.parent, other) for other in _companions(path))
        elif path.is_file() and not path.samefile(found[path.name]) and not any(_file_values(overrides)):
            raise BadInput(f"{name}: another of the case's files has the same name. Rename one of them.")
    return list(found.values())
