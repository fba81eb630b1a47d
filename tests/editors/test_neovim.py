"""Headless Neovim, configured with the very text that docs/editors.md gives."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pyshacl
import pytest
import rdflib

from tests.shared import ROOT

EX = rdflib.Namespace("http://example.org/")
ORDERS = """\
@prefix ex: <http://example.org/> .

ex:order1 a ex:Order ; ex:next ex:abort1 .
ex:order2 a ex:Order ; ex:next ex:payment2 .
ex:payment2 ex:note "😀" ; ex:next ex:abort2 .
ex:order3 a ex:Order ; ex:next ex:payment3 .
ex:payment3 ex:note "😀" ; ex:next ex:delivery3 .
ex:abort1 a ex:Abort .
ex:abort2 a ex:Abort .
"""


@pytest.fixture
def neovim():
    if shutil.which("nvim") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Neovim: run scripts/install-editors")
    return shutil.which("nvim")


def test_marks_examples_inserts_the_shape_and_sees_that_nothing_fits_any_more(neovim, tmp_path):
    (setup,) = re.findall(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "init.lua").write_text(setup, "utf-8")
    (tmp_path / "orders.ttl").write_text(ORDERS, "utf-8")
    environment = os.environ | {
        f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CONFIG", "DATA", "CACHE", "STATE")
    }
    environment["PATH"] = sysconfig.get_path("scripts") + os.pathsep + environment["PATH"]
    environment["USER_STEPS"] = str(Path(__file__).with_name("steps.lua"))

    command = [neovim, "--headless", "-n", "-u", "init.lua", "orders.ttl", "+lua dofile(vim.env.USER_STEPS)"]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600)

    assert run.returncode == 0, run.stderr
    seen = json.loads((tmp_path / "seen.json").read_text("utf-8"))
    assert "ex:Abort" in seen["fitting-available"]
    assert "ex:order3" in seen["no-fitting"]
    graph = rdflib.Graph().parse(tmp_path / "orders.ttl")
    graph.add((EX.OrderShape, rdflib.SH.targetClass, EX.Order))
    report = pyshacl.validate(graph)[1]
    assert set(report.objects(None, rdflib.SH.focusNode)) == {EX.order3}
