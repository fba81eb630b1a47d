"""Run a command in the checkout's own virtual environment, which is set up first if need be.

python3 scripts/run.py shapefit fit examples/orders.ttl
python3 scripts/run.py pytest -n auto
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def main(command: list[str]) -> int:
    if not command:
        sys.exit(__doc__)
    try:
        set_up(for_development=not command[0].startswith("shapefit"))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not set up {ENVIRONMENT}: {error}")
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])
    program = shutil.which(command[0], path=path) or sys.exit(f"{command[0]}: no such command")
    try:
        return subprocess.call([program, *command[1:]], env={**os.environ, "PATH": path})
    except KeyboardInterrupt:
        return 130


def set_up(for_development: bool) -> None:
    """Install again whenever `pyproject.toml` has changed."""
    stamp = ENVIRONMENT / ("installed-dev" if for_development else "installed")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.is_file() and stamp.read_text() == wanted:
        return
    print(f"Installing shapefit into {ENVIRONMENT} ...", file=sys.stderr)
    if not shutil.which("pip", path=PROGRAMS):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    project = ".[dev]" if for_development else "."
    pip = [str(PROGRAMS / "python"), "-m", "pip", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "-qq", "--editable", project], cwd=ROOT, stdout=sys.stderr, check=True)
    # pip compiles what it installs, but not an editable package, and Python may be told not to either.
    compile_all = [pip[0], "-m", "compileall", "-qq", "shapefit_core", "server"]
    subprocess.run(compile_all, cwd=ROOT, check=False)
    stamp.write_text(wanted)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
