import os
import re
import signal
import subprocess

import pytest

from tests.cli.running import ORDERS, PACKAGES, TICKETS, command, endless_problems, shapefit, shapefit_process
from tests.files import written

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes and terminals")


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("ex:a ex:b .", "6:11", ""),
        ("ex:a a ex:A .\nex:P fit:positive ex:aa .", "7:19", "Did you mean ex:a?"),
        ('<> fit:data "absent.ttl" .', "6:13", "absent.ttl"),
        (
            "ex:a a ex:A . ex:S fit:positive ex:a .\nex:S sh:path ex:r ; sh:minCount 'x' .",
            "7:33",
            "sh:minCount",
        ),
        ("ex:a a ex:A .", "", "No examples are marked"),
    ],
)
def test_bad_input_is_one_line_with_its_place(tmp_path, text, place, words):
    path = written(tmp_path, text)
    run = shapefit("fit", path)
    [line] = run.err.splitlines()
    assert (run.code, run.out) == (2, "")
    assert line.startswith(f"{path}:{place}: " if place else f"{path}: ")
    assert words in line


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--replace"], "needs --write"),
        (["--timeout", "-1"], "number of seconds"),
        (["--timeout", "nan"], "number of seconds"),
        (["--depth", "1", "--goal", "smallest"], "only to --goal specific"),
        (["--depth", "deep"], "number of steps"),
        (["--language", "ALC"], "invalid choice"),
        (["--wrong"], "unrecognized"),
        (["--explain", "--format", "turtle"], "--explain applies only"),
        (["--shape", "ex:Aborted"], "Did you mean ex:AbortedOrder?"),
    ],
)
def test_bad_usage_is_named(arguments, words):
    run = shapefit("fit", ORDERS, *arguments)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_fault_of_our_own_is_not_taken_for_a_verdict():
    prelude = "import shapefit_core.cli.job as job; job.solve = None"
    run = shapefit_process("fit", ORDERS, prelude=prelude)
    assert (run.code, len(run.err.splitlines())) == (70, 1)
    assert "internal error: TypeError" in run.err


@on_posix
def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command("fit", ORDERS), stdout=writing, stderr=subprocess.PIPE, timeout=60)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@on_posix
def test_a_terminal_shows_progress_and_ctrl_c_ends_quietly(tmp_path):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    arguments = command("fit", written(tmp_path, endless_problems(2)), prelude=prelude)
    with subprocess.Popen(arguments, stderr=terminal, start_new_session=True) as process:
        shown = b""
        while not re.search(rb"Fitting \(\d+ s\) .* 0/2", shown):
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(30) == 130
    os.write(terminal, b"end")
    while not shown.endswith(b"end"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Traceback" not in shown
    assert b"KeyboardInterrupt" not in shown


@pytest.mark.parametrize(
    "arguments", [["fit", "--explain", "--semantics", "stable"], ["fit", "--format", "svg"], ["check"]]
)
def test_no_socket_is_opened(tmp_path, arguments):
    remote = written(tmp_path, "<> <http://www.w3.org/2002/07/owl#imports> <http://127.0.0.1:9/shapes.ttl> .")
    prelude = """
def report(event, _):
    if event.startswith(("socket.", "urllib.", "subprocess.")):
        print("AUDITED", event, file=sys.stderr)
sys.addaudithook(report)
import socket; socket.socket().close()
"""
    run = shapefit_process(*arguments, ORDERS, PACKAGES, TICKETS, remote, prelude=prelude)
    assert "fetches nothing" in run.err
    # The one socket is the prelude's, which shows that the hook sees them.
    assert re.findall("AUDITED (.*)", run.err) == ["socket.__new__"]
