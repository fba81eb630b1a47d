"""How a command is offered and called, and how it has the editor make an edit."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from shapefit_server.features.action import Command
from shapefit_server.features.refusal import RefusalError
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.fallbacks import versions
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.server import PATIENCE_SECONDS, Server, refused
from shapefit_server.protocol.view import View
from shapefit_server.workspace import changes

_OUTDATED = "The files have changed meanwhile, so nothing was written. Try again."


def register(server: Server) -> None:
    offer(server, "apply", _apply)


def offer(server: Server, name: str, run: Callable[[Server, Arguments], Awaitable[object]]) -> None:
    @server.command(f"shapefit.{name}")
    async def command(*given: Any) -> object:
        return await run(server, Arguments(*given))


def command_of(view: View, title: str, command: Command | None) -> lsp.Command:
    if command is None:
        return lsp.Command(title, "")
    name, argument = command.spelled()
    return lsp.Command(title, f"shapefit.{name}", arguments=[{"uri": view.uri(view.file), **argument}])


async def apply_edit(
    server: Server,
    uri: str,
    activity: str,
    work: Callable[[View], tuple[lsp.WorkspaceEdit, str | None]],
    reads_stores: bool = True,
) -> bool:
    """Has the editor make the edit that `work` finds, once the user has accepted any warning about it."""
    server.session.change(changes.surveyed)
    before, progress = await server.session.current(), Progress(server)
    showing = asyncio.get_running_loop().call_later(PATIENCE_SECONDS, progress.show, activity)
    try:
        found = await server.work_on(
            uri, lambda view: view.with_stores(work) if reads_stores else work(view), progress
        )
    except JsonRpcException:
        if not progress.is_cancelled:
            raise
        return False
    finally:
        showing.cancel()
        progress.end()
    if found is None:
        raise refused("Open the file first.")
    if progress.is_cancelled:
        return False
    edit, warning = found
    if warning and not await _is_accepted(server, warning):
        return False
    if (await server.session.current()).sources != before.sources:
        raise refused(_OUTDATED)
    return (await server.workspace_apply_edit_async(lsp.ApplyWorkspaceEditParams(edit, "shapefit"))).applied


async def _apply(server: Server, arguments: Arguments) -> bool:
    """The edit of a code action, for an editor that takes only commands."""
    edit = arguments.structured("edit", lsp.WorkspaceEdit)
    earlier = arguments.structured("versions", dict[str, int])

    def checked(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        if versions(view) != earlier:
            raise RefusalError(_OUTDATED)
        return edit, None

    return await apply_edit(server, arguments.uri, "Editing", checked, reads_stores=False)


async def _is_accepted(server: Server, warning: str) -> bool:
    question = lsp.ShowMessageRequestParams(
        lsp.MessageType.Warning, warning, [lsp.MessageActionItem("Write it anyway")]
    )
    return await server.window_show_message_request_async(question) is not None
