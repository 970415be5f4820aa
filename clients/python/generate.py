"""Writes lonja.api from the .proto files: a typed, documented view of each message."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
)
from google.protobuf.descriptor_pb2 import FieldDescriptorProto as Field
from grpc_tools import protoc

HERE = Path(__file__).resolve().parent
PROTOS = HERE.parents[1] / "grpc-api/src/main/proto"
PACKAGE = HERE / "src/lonja"

HEADER = '''"""The messages of lonja.v1, with exact decimals. Generated from the .proto files."""

from __future__ import annotations

import builtins
import decimal
import enum

from lonja import _values, _view
'''
BASES = {"Book": "BookView", "CrossInstrument": "CrossView", "Event": "EventView"}
SCALARS = {
    Field.TYPE_BOOL: "bool",
    Field.TYPE_BYTES: "builtins.bytes",
    Field.TYPE_DOUBLE: "float",
    Field.TYPE_STRING: "str",
}
SIZE = re.compile(r"(.*_)?(size|volume)")

# A comment's place is a path of field numbers in the descriptors, and of indexes.
MESSAGES, ENUMS, MEMBERS = 4, 5, 2
Doc = Callable[..., str]


def main() -> None:
    descriptors = PACKAGE / "api.binpb"
    sources = sorted(str(path) for path in PROTOS.rglob("*.proto"))
    options = [f"-I{PROTOS}", "--include_source_info", f"--descriptor_set_out={descriptors}"]
    if protoc.main(["protoc", *options, *sources]):
        raise SystemExit(f"cannot compile the .proto files in {PROTOS}")
    files = FileDescriptorSet.FromString(descriptors.read_bytes()).file
    lines = [HEADER, *(line for file in files for line in of_file(file))]
    (PACKAGE / "api.py").write_text("\n".join(lines) + "\n", encoding="utf-8")


def of_file(file: FileDescriptorProto) -> Iterator[str]:
    comments = {tuple(at.path): at.leading_comments for at in file.source_code_info.location}

    def doc(*path: int) -> str:
        return repr(" ".join(comments[path].split()))

    for index, enum in enumerate(file.enum_type):
        yield from of_enum(enum, index, doc)
    for index, message in enumerate(file.message_type):
        if message.name != "Decimal" and not message.name.endswith("Request"):
            yield from of_message(message, index, doc)


def of_enum(enum: EnumDescriptorProto, index: int, doc: Doc) -> Iterator[str]:
    prefix = enum.value[0].name.removesuffix("UNSPECIFIED")
    names = {value.number: value.name.removeprefix(prefix) for value in enum.value}
    yield f"\nclass {enum.name}(enum.StrEnum):\n    {doc(ENUMS, index)}\n"
    for position, name in enumerate(names.values()):
        yield f'    {name} = "{name}"\n    {doc(ENUMS, index, MEMBERS, position)}'
    members = ", ".join(f"{number}: {enum.name}.{name}" for number, name in names.items())
    yield f"\n\n_{enum.name} = {{{members}}}\n"


def of_message(message: DescriptorProto, index: int, doc: Doc) -> Iterator[str]:
    names = tuple(field.name.removesuffix("_nanos") for field in message.field)
    yield f"\nclass {message.name}(_view.{BASES.get(message.name, 'View')}):"
    yield f"    {doc(MESSAGES, index)}\n\n    __slots__ = ()\n    _fields = {names}\n"
    for position, field in enumerate(message.field):
        kind, value = of_field(field, message)
        yield f"    @builtins.property\n    def {names[position]}(self) -> {kind}:"
        yield f"        {doc(MESSAGES, index, MEMBERS, position)}"
        yield f"        value: {kind} = {value}\n        return value\n"


def of_field(field: Field, owner: DescriptorProto) -> tuple[str, str]:
    """The type of a field's property, and the expression that reads it."""
    raw = f"self._message.{field.name}"
    for entry in owner.nested_type:
        if entry.options.map_entry and field.type_name.endswith(f".{entry.name}"):
            key, _ = of_value(entry.field[0], owner, "key")
            kind, value = of_value(entry.field[1], owner, "item")
            return f"dict[{key}, {kind}]", f"{{key: {value} for key, item in {raw}.items()}}"
    if field.label == Field.LABEL_REPEATED:
        kind, value = of_value(field, owner, "item")
        return f"list[{kind}]", f"[{value} for item in {raw}]"
    kind, value = of_value(field, owner, raw)
    if field.type == Field.TYPE_MESSAGE or field.HasField("oneof_index"):
        return f"{kind} | None", f'{value} if self._message.HasField("{field.name}") else None'
    return kind, value


def of_value(field: Field, owner: DescriptorProto, raw: str) -> tuple[str, str]:
    has_scale = any(other.name == "size_scale" for other in owner.field)
    scale = "self._message.size_scale" if has_scale else "self._size_scale"
    kind = field.type_name.rpartition(".")[2]
    if field.name.endswith("_nanos"):
        return "decimal.Decimal", f"_values.exact({raw}, -9)"
    # Every statistic that is not a price is a size.
    is_size = owner.name == "Statistics" or SIZE.fullmatch(field.name)
    if field.type == Field.TYPE_INT64 and is_size:
        return "decimal.Decimal", f"_values.exact({raw}, -{scale})"
    if kind == "Decimal":
        return "decimal.Decimal", f"_values.exact({raw}.mantissa, {raw}.exponent)"
    if field.type == Field.TYPE_ENUM:
        return kind, f"_{kind}.get({raw}, {kind}.UNSPECIFIED)"
    if field.type == Field.TYPE_MESSAGE:
        return kind, f"{kind}({raw}, {scale})"
    return SCALARS.get(field.type, "int"), raw


if __name__ == "__main__":
    main()
