"""Keeping the snapshot in step with the editor's settings."""

from collections.abc import Mapping, Sequence
from functools import partial

from lsprotocol import types as lsp

from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.server import Server
from shapefit_server.workspace import changes
from shapefit_server.workspace.settings import read_settings

_SECTION = "shapefit"


def register(server: Server) -> None:
    #: The keys that the last pull brought. A pull is whole, so one that the next lacks has been unset.
    pulled: set[str] = set()

    def pull(sections: Sequence[object] | None) -> None:
        values = _values(sections[0] if sections else None)
        configure(server, dict.fromkeys(pulled) | values)
        pulled.clear()
        pulled.update(values)

    @server.feature(lsp.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def changed(params: lsp.DidChangeConfigurationParams) -> None:
        if _values(params.settings):
            configure(server, params.settings)
        elif capability(server.client_capabilities, "workspace.configuration"):
            server.workspace_configuration(
                lsp.ConfigurationParams([lsp.ConfigurationItem(section=_SECTION)]), pull
            )


def configure(server: Server, given: object) -> None:
    """Settings that `given` does not name stay as they are, and null brings a default back."""
    values = _values(given)
    server.given_settings |= values
    server.session.change(partial(changes.configured, settings=read_settings(server.given_settings)[0]))
    for complaint in read_settings(values)[1]:
        server.show(complaint, lsp.MessageType.Warning)


def _values(given: object) -> dict[str, object]:
    values = given.get(_SECTION, given) if isinstance(given, Mapping) else None
    return dict(values) if isinstance(values, Mapping) else {}
