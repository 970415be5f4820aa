"""The protobuf messages, made from descriptors so that any release of protobuf can run them."""

from functools import cache
from importlib.resources import files
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

_POOL: Any = descriptor_pool.DescriptorPool()
_METHODS: dict[str, Any] = {}
for _file in descriptor_pb2.FileDescriptorSet.FromString(
    files("lonja").joinpath("api.binpb").read_bytes()
).file:
    _POOL.Add(_file)
    for _service in _POOL.FindFileByName(_file.name).services_by_name.values():
        _METHODS.update(_service.methods_by_name)


@cache
def message(name: str) -> Any:
    """The class of a message of lonja.v1."""
    return message_factory.GetMessageClass(_POOL.FindMessageTypeByName(f"lonja.v1.{name}"))


def number(enum: str, name: str) -> int:
    """The number of an enumeration's value, given its short name in any letter case."""
    unspecified, *values = _POOL.FindEnumTypeByName(f"lonja.v1.{enum}").values
    prefix = unspecified.name.removesuffix("UNSPECIFIED")
    numbers: dict[str, int] = {v.name.removeprefix(prefix).lower(): v.number for v in values}
    if name.lower() not in numbers:
        raise ValueError(f"{name!r} is not one of {', '.join(numbers)}")
    return numbers[name.lower()]


def unary(name: str) -> Any:
    """The class of the request of a call that gives one response."""
    known = sorted(key for key, method in _METHODS.items() if not method.server_streaming)
    if name not in known:
        raise ValueError(f"{name!r} is not one of {', '.join(known)}")
    return message(_METHODS[name].input_type.name)


def call(channel: Any, request: Any, **options: Any) -> Any:
    """Makes the call that takes this request. It gives the response, or a stream of them."""
    name = request.DESCRIPTOR.name.removesuffix("Request")
    method = _METHODS[name]
    start = channel.unary_stream if method.server_streaming else channel.unary_unary
    return start(
        f"/{method.containing_service.full_name}/{name}",
        request_serializer=type(request).SerializeToString,
        response_deserializer=message(method.output_type.name).FromString,
    )(request, **options)
