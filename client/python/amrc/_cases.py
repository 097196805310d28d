"""A case as it is submitted: its text, its overrides and the files that it names."""
from __future__ import annotations

import codecs
import gzip
import html
import json
import os
import re
import subprocess
import tomllib
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from amrc._errors import BadInput

_GEOMETRIES = (".geo", ".geo_unrolled", ".step", ".stp", ".brep", ".iges", ".igs")


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else os.fspath(value)


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(key)} = {toml_value(each)}" for key, each in value.items()) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, default=_plain, ensure_ascii=False)


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def case_text(case: str | os.PathLike[str] | Mapping[str, Any]) -> str:
    if isinstance(case, Mapping):
        return json.dumps(case, default=_plain, indent=1)
    try:
        return re.sub("\r\n?", "\n", _decode(Path(case).read_bytes()))
    except OSError as error:
        raise BadInput(f"{case}: {error.strerror}. Check the path.") from None


def _parse(text: str) -> dict[str, Any]:
    """Empty if the text has a mistake, which the daemon reports with its line."""
    try:
        if not text.lstrip().startswith("{"):
            return tomllib.loads(text)
        return dict(json.loads(re.sub(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', r"\1", text, flags=re.DOTALL)))
    except ValueError:
        return {}


def _override(tree: dict[str, Any], key: str, value: Any) -> None:
    """As --set does: an entry of a list goes by its index or its name, and the only one by neither."""
    node: Any = tree
    path: list[Any] = [part.strip() for part in key.replace("]", "").replace("[", ".").split(".")]
    while True:
        if isinstance(node, list):
            names = [entry.get("name") for entry in node]
            if not path[0].isdigit() and path[0] not in names:
                path.insert(0, "0")
            path[0] = int(path[0]) if path[0].isdigit() else names.index(path[0])
            node.extend([{}] if path[0] == len(node) else [])
        else:
            node.setdefault(path[0], [] if path[0] in ("table", "field") else {})
        if len(path) == 1:
            node[path[0]] = json.loads(json.dumps(value, default=_plain))
            return
        node = node[path.pop(0)]


def _file_names(text: str, overrides: Mapping[str, Any]) -> list[str]:
    """The mesh's, which is empty for a shape, and then those of the tables and the fields."""
    tree = _parse(text)
    try:
        for key, value in overrides.items():
            if key.startswith(("mesh", "table", "field")):
                _override(tree, key, value)
        entries = [tree.get("mesh", {}), *tree.get("table", []), *tree.get("field", [])]
        return [str(entry.get("file", "")) for entry in entries]
    except (AttributeError, LookupError, TypeError, ValueError):
        return [""]  # the daemon says what is wrong with the keys


def _companions(path: Path) -> list[str]:
    """The files that a mesh may need beside itself."""
    if path.name.endswith((".xml", ".xml.gz")):
        stem = path.name.rpartition(".xml")[0]
        return [f"{stem}_{kind}_region.xml{packed}" for kind in ("physical", "facet") for packed in ("", ".gz")]
    with path.open("rb") as file:
        head = file.read(4)
    if head.startswith((b"$Mes", b"CDF", b"\x89HDF")):
        return []
    try:
        text = _decode(gzip.decompress(path.read_bytes()) if head.startswith(b"\x1f\x8b") else path.read_bytes())
    except (EOFError, OSError, zlib.error):
        return []
    if "<Xdmf" in text[:65536]:
        return [html.unescape(name) for name in re.findall(r">\s*([^<>]+):[^<>:]*</DataItem", text)]
    abaqus = re.findall(r'(?im)^[ \t]*\*(?:inc|nod|ele)(?:.|(?<=,)\s*\n)*?\binp?u?t?\s*=\s*("[^"]+"|[^,\r\n]+)', text)
    nastran = re.findall(r"(?im)^[ \t]*include\s*('[^']+'|\S+)", text)
    return [re.sub(r"\s*\n\s*", "", name).strip("\"' \t") for name in abaqus + nastran]


def _mesh_geometry(case: Path, text: str, overrides: Mapping[str, Any], out: Path) -> None:
    command = ["amrc-mesher", "--case", str(case), str(out)]
    try:
        done = subprocess.run([*command, *(f"{key}={toml_value(value)}" for key, value in overrides.items())],
                              input=text, capture_output=True, encoding="utf-8", errors="replace", check=False)
    except FileNotFoundError:
        raise BadInput(f"{case}: its geometry needs amrc-mesher. Install that, and put it on the PATH.") from None
    if done.returncode != 0:
        raise BadInput((done.stdout or done.stderr).strip())


def named_files(case: Path, text: str, overrides: Mapping[str, Any], scratch: Path) -> list[Path]:
    """Those that exist; the daemon reports the others. A geometry is meshed into `scratch`, under its own name."""
    mesh, *others = _file_names(text, overrides)
    due = [(case.parent / mesh, True)] + [(case.parent / name, False) for name in others]
    if Path(mesh).suffix.lower() in _GEOMETRIES:
        due[0] = (scratch / Path(mesh).name, False)
        _mesh_geometry(case, text, overrides, due[0][0])
    found: dict[str, Path] = {}
    for path, is_mesh in due:
        if path.is_file() and path.name not in found:
            found[path.name] = path
            due.extend((path.parent / name.replace("\\", "/"), True) for name in (_companions(path) if is_mesh else []))
        elif path.is_file() and not path.samefile(found[path.name]):
            raise BadInput(f"{path}: another of the case's files has the same name. Rename one of them.")
    return list(found.values())
