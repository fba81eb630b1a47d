"""Examples and invalid files, for an editor's view of tests."""

from shapefit_server.protocol.server import Server


def register(server: Server) -> None:
    pass
