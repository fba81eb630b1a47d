"""`store` is each real server in turn. A process starts each one once, on a port of its own."""

import os

import pytest

from tests.store import servers


def _require(path):
    if not path.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run scripts/install-stores")


@pytest.fixture(scope="session")
def oxigraph():
    _require(servers.OXIGRAPH)
    with servers.oxigraph() as server:
        yield server


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    _require(servers.VIRTUOSO / "installed")
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso")) as server:
        yield server


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso"])
def store(request):
    return request.getfixturevalue(request.param)
