"""Examples and a project's files, for an editor's view of tests."""

import asyncio
from typing import Any

from shapefit_core.rdf.findings import Location
from shapefit_server.features.testing import Group, Test, groups_of_tests
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View
from shapefit_server.workspace.snapshot import Snapshot


def register(server: Server) -> None:
    """An editor is told once that the tests it has are outdated. One that never asks is left alone."""
    follow, has_current_tests = server.session.on_new_graphs, False

    def on_new_graphs(snapshot: Snapshot) -> None:
        nonlocal has_current_tests
        follow(snapshot)
        if has_current_tests:
            has_current_tests = False
            server.protocol.notify("shapefit/testsOutdated", {})

    server.session.on_new_graphs = on_new_graphs

    @server.feature("shapefit/tests")
    async def tests(_: Any) -> list[dict[str, object]]:
        nonlocal has_current_tests
        view = View(await server.session.current(), "", server.client_capabilities)
        has_current_tests = True
        return await asyncio.to_thread(
            lambda: [_group(view, each) for each in groups_of_tests(view.snapshot)]
        )


def _group(view: View, group: Group) -> dict[str, object]:
    tests = [_test(view, test) for test in group.tests]
    return _entry(view, group.key, group.name, group.location) | {"detail": group.detail, "tests": tests}


def _test(view: View, test: Test) -> dict[str, object]:
    return _entry(view, test.key, test.name, test.location) | test.verdict._asdict()


def _entry(view: View, key: str, name: str, at: Location) -> dict[str, object]:
    return {
        "id": key,
        "name": name,
        "uri": view.uri(at.file),
        "range": view.range(at) if at.has_position else None,
    }
