"""The public data and the solved cases, which are kept beside the checkout in `../shared`."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def shared(relative):
    """A path in the shared folder. Without the folder the test is skipped, or fails in CI."""
    if not SHARED.is_dir():
        reason = "needs the data in ../shared"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason, allow_module_level=True)
    return SHARED / relative


def expected_rows(folder):
    lines = shared(f"{folder}/expected.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line) for line in lines]
