"""The commands and requests about `shapefit.toml`."""

import asyncio
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from shapefit_core.manifest.enlisting import save_enlisted
from shapefit_core.rdf.files.links import real_path
from shapefit_core.rdf.files.uris import uri_to_path
from shapefit_core.rdf.findings import InputError
from shapefit_server.features.catching import catching
from shapefit_server.features.enlisting import enlistment, shapes_for
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import apply_edit, offer
from shapefit_server.protocol.server import Server, refused
from shapefit_server.protocol.view import View
from shapefit_server.workspace import changes


def register(server: Server) -> None:
    offer(server, "validateAgainst", _validate_against)
    offer(server, "catch", _catch)

    @server.feature("shapefit/shapesFor")
    async def shapes(params: Any) -> list[dict[str, object]]:
        return await server.work_on(Arguments(params).uri, _shapes_for) or []


def _shapes_for(view: View) -> list[dict[str, object]]:
    return [
        {"uri": view.uri(str(path)), "name": name, "focusNodes": count}
        for path, name, count in shapes_for(view.snapshot, view.file)
    ]


async def _validate_against(server: Server, arguments: Arguments) -> bool:
    shapes = _paths(arguments.structured("shapes", list[str]))
    server.session.change(changes.surveyed)
    found = await server.work_on(arguments.uri, lambda view: enlistment(view.snapshot, view.file, shapes))
    if found is None:
        raise refused("Open the file first.")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(enlistment(view.snapshot, view.file, shapes).replacements), None

    has_been_opened = (await server.session.current()).buffer(found.manifest.file.name)
    if found.replacements and (has_been_opened or not found.goes_to_disk):
        if not await apply_edit(server, arguments.uri, "Choosing shapes", edit, reads_stores=False):
            return False
    elif found.replacements:
        try:
            await asyncio.to_thread(save_enlisted, found.manifest, found.replacements)
        except InputError as error:
            raise refused(str(error)) from None
        server.session.change(changes.surveyed)
    server.show(found.message, lsp.MessageType.Info)
    return True


async def _catch(server: Server, arguments: Arguments) -> bool:
    messages = []

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        replacements, message = catching(view.snapshot, view.file, view.effort)
        messages.append(message)
        return view.workspace_edit(replacements), None

    if is_applied := await apply_edit(server, arguments.uri, "Learning a constraint", edit):
        server.show(messages[0], lsp.MessageType.Info)
    return is_applied


def _paths(uris: list[str]) -> list[Path]:
    paths = [real_path(path) for path in map(uri_to_path, uris) if path]
    if not paths or len(paths) < len(uris):
        raise JsonRpcInvalidParams("shapes must be a list of file URIs.")
    return paths
