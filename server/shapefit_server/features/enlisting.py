"""Actions that enter a data file in `shapefit.toml`."""

from collections.abc import Iterator

from shapefit_core.rdf.findings import Position
from shapefit_server.features.action import Action
from shapefit_server.workspace.snapshot import Snapshot


def enlisting_actions(snapshot: Snapshot, file: str, position: Position) -> Iterator[Action]:
    yield from ()
