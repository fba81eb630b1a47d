"""Records a release: `PYTHON -I tests/released/record.py CHECKOUT`.

PYTHON is that of an environment which has the release installed, and needs nothing else. CHECKOUT is the
release's source. The recordings go into a folder beside this file, named after the commit. The server
logs the bad requests that some uses send.
"""

import filecmp
import json
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def record(checkout, folder):
    from tests.released.uses import areas, perform, written

    (folder / "written").mkdir(parents=True, exist_ok=True)
    for area, uses in areas(checkout).items():
        seen = {name: perform(use) for name, use in uses.items()}
        _save(folder / f"{area}.json", json.dumps(seen, ensure_ascii=False, indent=1) + "\n")
    for write in (written.by_command, written.by_editor):
        for name, (_, text) in perform(write).items():
            _save(folder / "written" / name, text)


def _save(path, text):
    path.write_bytes(text.encode())


def _is_installed(checkout):
    import shapefit_core

    installed = Path(shapefit_core.__file__).parent
    names = [path.relative_to(installed) for path in installed.rglob("*.py")]
    same, _, _ = filecmp.cmpfiles(installed, checkout / "shapefit_core", names, shallow=False)
    return len(same) == len(names)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    checkout = Path(sys.argv[1]).resolve()
    os.environ.pop("PYTHONPATH", None)  # The server must be the installed one too.
    sys.path.append(str(HERE.parents[1]))
    if not _is_installed(checkout):
        sys.exit(f"This Python has another shapefit than that of {checkout}.")
    commit = subprocess.check_output(["git", "rev-parse", "--short=7", "HEAD"], cwd=checkout, text=True)
    record(checkout, HERE / commit.strip())
