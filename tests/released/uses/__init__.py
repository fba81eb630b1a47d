"""A use does something with the product through its public face alone, and returns what it saw as JSON.

Recordings name their uses, so add uses and inputs, and change none. Choose problems with one right answer.
"""

import json
import shutil
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.released.uses import abbreviations, api, commands, manifests, server, written

INPUTS = Path(__file__).parents[1] / "inputs"


def areas(checkout):
    """The uses by their names, for each file of recordings."""
    return {
        "abbreviations": abbreviations.USES,
        "api": api.USES,
        "commands": commands.USES,
        "manifests": manifests.uses(checkout),
        "server": server.USES,
        "written": written.USES,
    }


def perform(use):
    """Each use runs in a fresh copy of the inputs."""
    with TemporaryDirectory() as temporary:
        folder = shutil.copytree(INPUTS, Path(temporary).resolve() / "inputs")
        with chdir(folder):
            return json.loads(json.dumps(use()).replace(f"{folder.as_uri()}/", ""))
