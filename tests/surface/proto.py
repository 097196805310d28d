"""The messages, enums and calls of the public API."""
# With a warm cache, mypy forgets that Protobuf has no stubs, and would call the exception below unused.
# mypy: warn-unused-ignores=False
from __future__ import annotations

from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2  # type: ignore[import]

from tests.surface.facts import Facts
from tests.surface.programs import Build, output_of


def compile_protos(build: Build, out: Path) -> None:
    """Writes a descriptor set of the public files under proto/."""
    folder = build.source / "proto"
    files = sorted(folder.glob("amrc/v1/*.proto"))
    output_of("protoc", f"-I{folder}", "--include_imports", f"--descriptor_set_out={out}", *files)


def describe_field(message: Any, field: Any) -> dict[str, Any]:
    label = "explicit" if field.proto3_optional else field.Label.Name(field.label).removeprefix("LABEL_").lower()
    return {"number": field.number, "label": label,
            "type": field.type_name.lstrip(".") or field.Type.Name(field.type).removeprefix("TYPE_").lower(),
            "oneof": message.oneof_decl[field.oneof_index].name if field.HasField("oneof_index") else ""}


def describe_types(scope: str, messages: Any, enums: Any) -> Facts:
    facts: Facts = {f"enum value {scope}.{enum.name}.{value.name}": {"number": value.number}
                    for enum in enums for value in enum.value}
    for message in messages:
        name = f"{scope}.{message.name}"
        facts[f"message {name}"] = {}
        facts |= {f"field {name}.{field.name}": describe_field(message, field) for field in message.field}
        facts |= describe_types(name, message.nested_type, message.enum_type)
    return facts


def observe(build: Build, scratch: Path) -> Facts:
    compile_protos(build, scratch / "all.binpb")
    facts: Facts = {}
    for file in descriptor_pb2.FileDescriptorSet.FromString((scratch / "all.binpb").read_bytes()).file:
        facts[f"file {file.name}"] = {}
        facts |= describe_types(file.package, file.message_type, file.enum_type)
        for service in file.service:
            for call in service.method:
                facts[f"rpc {file.package}.{service.name}.{call.name}"] = {
                    "request": "stream " * call.client_streaming + call.input_type.lstrip("."),
                    "response": "stream " * call.server_streaming + call.output_type.lstrip(".")}
    return facts
