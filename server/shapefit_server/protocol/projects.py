"""The commands and requests about `shapefit.toml`."""

from shapefit_server.protocol.server import Server


def register(server: Server) -> None:
    pass
