"""Putting the server together, and ending it when the editor is done or gone."""

import asyncio
import logging
from typing import BinaryIO

import psutil
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from shapefit_server.protocol import (
    actions,
    calls,
    commands,
    configuration,
    insights,
    marking,
    navigation,
    projects,
    stores,
    synchronization,
    testing,
    writing,
)
from shapefit_server.protocol.publisher import Publisher
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.transport import connect

_FEATURES = (actions, calls, commands, insights, marking, navigation, projects, stores, testing, writing)
_SECONDS_BETWEEN_LOOKS_AT_EDITOR = 1.0


def serve(stdin: BinaryIO, stdout: BinaryIO, editor_process: int | None) -> int:
    """The exit status, which is 0 only after a `shutdown` request. Threads may still be running."""
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_news)
    try:
        return asyncio.new_event_loop().run_until_complete(_serve(stdin, stdout, editor_process))
    except KeyboardInterrupt:
        return 130


async def _serve(stdin: BinaryIO, stdout: BinaryIO, editor_process: int | None) -> int:
    server, status = Server(), 1
    publisher = Publisher(server)
    server.session.on_new_graphs = publisher.follow
    for module in (synchronization, configuration, *_FEATURES):
        module.register(server)
    ended = connect(server.protocol, server.right_of_way, stdin, stdout)

    @server.feature(lsp.SHUTDOWN)
    def shut_down(_: None) -> None:
        nonlocal status
        status = 0
        watching.cancel()
        publisher.stop()

    server.protocol.fm.add_builtin_feature(lsp.EXIT, lambda _: ended.set())
    watching = asyncio.create_task(synchronization.watch_disk(server))
    editor = asyncio.create_task(_editor_gone(server, editor_process))
    await asyncio.wait([asyncio.create_task(ended.wait()), editor], return_when=asyncio.FIRST_COMPLETED)
    return status


async def _editor_gone(server: Server, given: int | None) -> None:
    """A process that was never seen alive does not count: the editor may run outside our container."""
    if given is None:
        await server.has_started.wait()
    process = given or server.process_id
    if process is None or not _is_alive(process):
        await asyncio.Event().wait()
    while process and _is_alive(process):
        await asyncio.sleep(_SECONDS_BETWEEN_LOOKS_AT_EDITOR)


def _is_alive(process: int) -> bool:
    try:
        return psutil.Process(process).status() != psutil.STATUS_ZOMBIE
    except (psutil.Error, ValueError):
        return False


def _is_news(record: logging.LogRecord) -> bool:
    """pygls would log each refusal with a traceback, and warn of each cancellation that came too late."""
    error = record.exc_info[1] if record.exc_info else None
    return record.levelno >= logging.ERROR and not isinstance(error, JsonRpcException)
