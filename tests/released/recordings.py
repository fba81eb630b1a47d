"""What each release did, as `record.py` kept it."""

import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/commands.json"))


def recorded(release, area):
    return json.loads((release / f"{area}.json").read_bytes())


def recordings(*areas):
    """Parameters for a test: an area, the name of a use, and what it saw."""
    return [
        pytest.param(area, name, seen, id=f"{release.name}/{area}: {name}")
        for release in RELEASES
        for area in areas
        for name, seen in recorded(release, area).items()
    ]
