"""On published data, what is learned is mostly what its authors meant, as the shared scripts judge."""

import json
import runpy
import subprocess
import sys

import pytest

from tests.cli.running import shapefit
from tests.shared import shared


@pytest.fixture
def score(monkeypatch, capsys):
    """Runs a script with shapefit in the same process, and gives its totals."""

    def in_process(command, **_):
        return subprocess.CompletedProcess(command, 0, shapefit(*command).out)

    def totals(script, folder, *command):
        monkeypatch.setattr(subprocess, "run", in_process)
        monkeypatch.setattr("logging.disable", lambda _: None)
        monkeypatch.setattr(sys, "argv", [script, str(shared(folder)), *command])
        runpy.run_path(str(shared(script)), run_name="__main__")
        return json.loads(capsys.readouterr().out.splitlines()[-1])

    return totals


def test_most_negatives_get_the_reason_of_their_authors(score):
    totals = score("bin/score-reasons", "data/reasons", "fit", "{}", "--language=SHACL", "--format=turtle")
    assert totals["the authors' reason"] >= 68
    assert "rejects a positive" not in totals


def test_inferred_shapes_catch_defects_and_leave_valid_nodes_alone(score):
    totals = score("bin/score-inferred", "data/inference", "infer", "{}")
    assert totals["caught"] >= 83
    assert totals["false_alarms"] <= 2
