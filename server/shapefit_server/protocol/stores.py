"""Telling the editor which stores wait for the user's consent, and the command to read stores again."""

from shapefit_server.protocol.server import Server
from shapefit_server.workspace import changes
from shapefit_server.workspace.snapshot import Snapshot


def register(server: Server) -> None:
    follow, told = server.session.on_new_graphs, list[dict[str, str]]()

    def on_new_graphs(snapshot: Snapshot) -> None:
        follow(snapshot)
        if (waiting := _waiting(snapshot)) != told:
            told[:] = waiting
            server.protocol.notify("shapefit/storesWaiting", {"stores": waiting})

    server.session.on_new_graphs = on_new_graphs

    @server.command("shapefit.refresh")
    async def refresh(*_: object) -> bool:
        server.session.change(changes.refreshed)
        return True


def _waiting(snapshot: Snapshot) -> list[dict[str, str]]:
    return [
        {"url": endpoint.url, "name": endpoint.name, "uri": snapshot.uri(str(at))}
        for at, roster in snapshot.rosters.items()
        if (endpoint := roster.manifest.endpoint) and not roster.connection
    ]
