"""The installed programs, found by their names alone."""

import io
import sys
import sysconfig
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch


class Run(NamedTuple):
    code: int
    out: str
    err: str


def executable(program):
    return str(Path(sysconfig.get_path("scripts")) / program)


def run(line, stdin=None):
    """In this process, which is many times faster."""
    words, buffers = line.split(), (stdin or io.BytesIO(), io.BytesIO(), io.BytesIO())
    given, out, err = (io.TextIOWrapper(buffer, "utf-8", write_through=True) for buffer in buffers)
    with patch.multiple(sys, argv=words, stdin=given, stdout=out, stderr=err):
        try:
            code = _entry_point(words[0])()
        except SystemExit as stop:
            code = stop.code
    return Run(code or 0, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


@cache
def _entry_point(program):
    return distribution("shapefit").entry_points[program].load()
