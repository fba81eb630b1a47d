"""Messages over standard input and output.

pygls's own loop leaves a malformed request unanswered, and at exit waits for its threads to end.
"""

import asyncio
import json
import logging
import threading
from collections.abc import Iterator
from typing import Any, BinaryIO

from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidRequest,
    JsonRpcParseError,
)
from pygls.io_ import StdoutWriter
from pygls.protocol import JsonRPCProtocol

from shapefit_server.protocol.right_of_way import RightOfWay

_log = logging.getLogger(__name__)


def connect(
    protocol: JsonRPCProtocol, right_of_way: RightOfWay, stdin: BinaryIO, stdout: BinaryIO
) -> asyncio.Event:
    """Feed `protocol` on the running loop. The returned event is set when the input ends."""
    loop, ended = asyncio.get_running_loop(), asyncio.Event()
    protocol.set_writer(StdoutWriter(stdout))

    def handle(body: bytes) -> None:
        try:
            _dispatch(protocol, body)
        finally:
            # Deferred, so that a handler that has just been scheduled can make its own claim first.
            loop.call_soon(right_of_way.release)

    def read() -> None:
        try:
            for body in _bodies(stdin):
                right_of_way.claim()
                loop.call_soon_threadsafe(handle, body)
        finally:
            loop.call_soon_threadsafe(ended.set)

    threading.Thread(target=read, name="input", daemon=True).start()
    return ended


def _bodies(stream: BinaryIO) -> Iterator[bytes]:
    length = 0
    while line := stream.readline():
        # The header need not start the line: a message with too short a length leaves its tail there.
        _, is_length, value = line.lower().rpartition(b"content-length:")
        if is_length and value.strip().isdigit():
            length = int(value)
        elif length and not line.strip():
            yield stream.read(length)
            length = 0


def _dispatch(protocol: JsonRPCProtocol, body: bytes) -> None:
    data = None
    try:
        data = _parsed(body)
        if data.get("jsonrpc") != protocol.VERSION:
            raise JsonRpcInvalidRequest
        protocol.handle_message(
            protocol.structure_message({"params": None} | data if "method" in data else data)
        )
    except JsonRpcException as error:
        _log.error("Refused a message: %s", error.__cause__ or error)
        if data is None or ("id" in data and "method" in data):
            response = {
                "jsonrpc": protocol.VERSION,
                "id": data and data["id"],
                "error": error.to_response_error(),
            }
            protocol._send_data(response)


def _parsed(body: bytes) -> dict[str, Any]:
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        raise JsonRpcParseError from None
    if not isinstance(data, dict):
        raise JsonRpcInvalidRequest
    return data
