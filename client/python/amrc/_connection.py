"""The gRPC channel, and trying again when the daemon is lost."""
from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

import grpc
from google.protobuf import descriptor_pb2, message_factory  # type: ignore[import]

from amrc._errors import AmrcError, BadInput, NotAllowed, NotFound, Unavailable

_MESSAGES = message_factory.GetMessages(
    descriptor_pb2.FileDescriptorSet.FromString(files("amrc").joinpath("api.binpb").read_bytes()).file)
_SERVICE = _MESSAGES["amrc.v1.Job"].DESCRIPTOR.file.services_by_name["JobService"]
_ERRORS = {"INVALID_ARGUMENT": BadInput, "FAILED_PRECONDITION": BadInput, "NOT_FOUND": NotFound,
           "UNAUTHENTICATED": NotAllowed, "PERMISSION_DENIED": NotAllowed, "RESOURCE_EXHAUSTED": NotAllowed}
_OPTIONS = {"enable_http_proxy": 0, "max_metadata_size": 1 << 20, "max_receive_message_length": -1,
            "use_local_subchannel_pool": 1, "initial_reconnect_backoff_ms": 100, "max_reconnect_backoff_ms": 1000,
            "keepalive_time_ms": 60_000, "keepalive_timeout_ms": 60_000, "http2.max_pings_without_data": 0}


def message(name: str, **fields: Any) -> Any:
    return _MESSAGES[f"amrc.v1.{name}"](**fields)


class Connection:
    def __init__(self, address: str, token: str, tls_ca: str | Path, reconnect: float) -> None:
        if not re.fullmatch("[!-~]*", token):
            raise BadInput("the token has a letter that no token has. Copy it again.")
        self._address = address
        self._metadata = [("authorization", f"Bearer {token}")] if token else []
        self._reconnect = reconnect
        self._reached = False
        target = "unix:" + quote(str(Path(address[5:]).absolute())) if address.startswith("unix:") else address
        options = [(f"grpc.{name}", value) for name, value in _OPTIONS.items()]
        if tls_ca or (token and not re.fullmatch(r"unix:.*|(localhost|127(\.\d+){3}|\[::1\]):\d+", address)):
            authority = Path(tls_ca).read_bytes() if tls_ca else None
            self._channel = grpc.secure_channel(target, grpc.ssl_channel_credentials(authority), options)
        else:
            self._channel = grpc.insecure_channel(target, options)

    def close(self) -> None:
        self._channel.close()

    def _start(self, kind: str, method: str, request: Any) -> Any:
        answer = _MESSAGES[_SERVICE.methods_by_name[method].output_type.full_name]
        return getattr(self._channel, kind)(f"/{_SERVICE.full_name}/{method}", lambda each: each.SerializeToString(),
                                            answer.FromString)(request, metadata=self._metadata)

    def insist(self, attempt: Callable[[], Iterator[Any]]) -> Iterator[Any]:
        """Yields from `attempt`, and starts it again if a daemon that has answered before is lost."""
        lost_at = None
        while True:
            started = time.monotonic()
            try:
                for answer in attempt():
                    self._reached, lost_at = True, None
                    yield answer
                return
            except grpc.RpcError as error:
                if error.code().name not in ("UNAVAILABLE", "CANCELLED"):
                    self._reached = True
                    raise _ERRORS.get(error.code().name, AmrcError)(error.details()) from None
                was_there = time.monotonic() > started + 30  # longer than an attempt to connect
                self._reached = self._reached or was_there
                if lost_at is None or was_there:
                    lost_at = time.monotonic()
                if not self._reached or time.monotonic() >= lost_at + self._reconnect:
                    raise Unavailable(f"no daemon answers at {self._address} ({error.details()}). "
                                      "Start amrcd there, or check the address and tls_ca.") from None
                time.sleep(0.2)

    def call(self, method: str, **fields: Any) -> Any:
        request = message(f"{method}Request", **fields)
        return next(self.insist(lambda: iter([self._start("unary_unary", method, request)])))

    def upload(self, method: str, requests: Callable[[], Iterator[Any]]) -> Any:
        return next(self.insist(lambda: iter([self._start("stream_unary", method, requests())])))

    def stream(self, method: str, **fields: Any) -> Iterator[Any]:
        """One attempt, for `insist`."""
        answers = self._start("unary_stream", method, message(f"{method}Request", **fields))
        try:
            yield from answers
        finally:
            answers.cancel()
