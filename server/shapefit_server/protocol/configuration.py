"""Keeping the snapshot in step with the editor's settings."""

from collections.abc import Mapping
from functools import partial

from lsprotocol import types as lsp

from shapefit_server.protocol.server import Server
from shapefit_server.workspace import changes
from shapefit_server.workspace.settings import read_settings


def register(server: Server) -> None:
    @server.feature(lsp.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def changed(params: lsp.DidChangeConfigurationParams) -> None:
        configure(server, params.settings)


def configure(server: Server, given: object) -> None:
    """Some editors send an empty object or another server's settings, which is no wish for the defaults."""
    values = given.get("shapefit", given) if isinstance(given, Mapping) else None
    if isinstance(values, Mapping) and (
        values is not given or values.keys() & {"timeLimit", "language", "semantics", "formulas"}
    ):
        settings, complaints = read_settings(values)
        server.session.change(partial(changes.configured, settings=settings))
        for complaint in complaints:
            server.show(complaint, lsp.MessageType.Warning)
