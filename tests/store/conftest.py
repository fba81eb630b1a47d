"""`store` is each real server in turn. A process starts each one once, on a port of its own."""

import os

import pytest

from shapefit_core.rdf.store import listing
from tests.store import servers
from tests.store.graphs import PREFIXES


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


@pytest.fixture
def write(tmp_path):
    """Puts Turtle into a file, after the usual prefixes."""

    def write(name, text):
        (tmp_path / name).write_text(PREFIXES + text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def in_batches_of(monkeypatch):
    """Makes small graphs take the ways of large ones."""

    def in_batches_of(nodes):
        monkeypatch.setattr(listing, "BATCH", nodes)
        monkeypatch.setattr(listing, "MOST_KEPT_ROWS", 0)

    return in_batches_of
