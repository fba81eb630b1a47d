"""The examples in the manual do what it shows.

A `turtle NAME` block is appended to that file. In a `console` block, `...` stands for any text.
"""

import doctest
import re
import shlex
import shutil

import pytest

from tests.cli.running import shapefit
from tests.shared import ROOT

BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ shapefit (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page",
    [
        "../README.md",
        "tutorial.md",
        "annotations.md",
        "projects.md",
        "constraints.md",
        "repairs.md",
        "command-line.md",
        "checking.md",
    ],
)
def test_commands_print_what_is_shown(page, folder):
    commands_run = 0
    for kind, file, text in BLOCK.findall((ROOT / "docs" / page).read_text(encoding="utf-8")):
        if file:
            with (folder / file).open("a", encoding="utf-8") as stream:
                stream.write(text)
        for arguments, shown in COMMAND.findall(text) if kind == "console" else ():
            run = shapefit(*shlex.split(arguments))
            printed = run.out + run.err
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
            commands_run += 1
    assert commands_run


def test_python_gives_what_is_shown(folder):
    failed, attempted = doctest.testfile(
        str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, attempted > 0) == (0, True)
