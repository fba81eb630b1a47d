import pytest

from tests.server.client import Editor


@pytest.fixture
async def start(tmp_path):
    """Starts a server whose workspace is `tmp_path`, and stops it after the test."""
    editors = []

    async def started(profile="visual-studio-code", encoding="utf-16", settings=None, **parameters):
        editors.append(Editor(tmp_path, encoding))
        await editors[-1].start(profile, settings, **parameters)
        return editors[-1]

    yield started
    for editor in editors:
        await editor.stop()
