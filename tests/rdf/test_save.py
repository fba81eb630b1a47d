import errno
import gzip
import os
import signal
import subprocess
import sys

import pytest

from shapefit_core.rdf.files.save import replace_file
from shapefit_core.rdf.files.source import Source, read_source
from shapefit_core.rdf.findings import InputError

OLD, MORE = "<a> <p> 'é' .\r\n# mixed\n", "<b> <p> '😀' .\r"


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.ttl").write_bytes(OLD.encode())
    return tmp_path / "a.ttl"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(("pack", "unpack"), [(bytes, bytes), (gzip.compress, gzip.decompress)])
def test_encoding_line_ends_and_compression_are_kept(file, encoding, pack, unpack):
    file.write_bytes(pack(OLD.encode(encoding)))
    source = read_source(file, "a.ttl")
    replace_file(source, source.text + MORE)
    assert unpack(file.read_bytes()) == (OLD + MORE).encode(encoding)
    assert list(file.parent.iterdir()) == [file]


def test_permissions_and_symbolic_links_are_kept(file):
    file.chmod(0o640)
    os.utime(file, (0, 0))
    mode, link = file.stat().st_mode, file.with_name("link.ttl")
    link.symlink_to(file.name)
    replace_file(read_source(link, "link.ttl"), MORE)
    assert (link.is_symlink(), file.stat().st_mode, file.read_bytes()) == (True, mode, MORE.encode())
    assert file.stat().st_mtime > 0


def test_a_file_that_changed_since_it_was_read_is_left_alone(file):
    source, status = read_source(file, "a.ttl"), file.stat()
    file.write_bytes(OLD.upper().encode())
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    with pytest.raises(InputError, match="has changed since it was read"):
        replace_file(source, MORE)
    assert (file.read_bytes(), list(file.parent.iterdir())) == (OLD.upper().encode(), [file])


def test_a_read_only_file_is_left_alone(file):
    file.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        replace_file(read_source(file, "a.ttl"), MORE)
    assert file.read_bytes() == OLD.encode()


def test_text_that_came_from_no_file_cannot_be_saved():
    with pytest.raises(InputError, match="not a file on disk"):
        replace_file(Source.from_text(OLD, "untitled"), MORE)


def test_a_full_disk_leaves_the_old_file(file, monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="not written: no space left on device"):
        replace_file(read_source(file, "a.ttl"), MORE)
    assert (file.read_bytes(), list(file.parent.iterdir())) == (OLD.encode(), [file])


@pytest.mark.parametrize("step", ["fsync", "utime", "replace"])
def test_a_kill_at_any_step_leaves_the_old_file(file, step):
    script = f"""
import os, pathlib
from shapefit_core.rdf.files.save import replace_file
from shapefit_core.rdf.files.source import read_source
os.{step} = lambda *arguments, **options: os._exit(9)
replace_file(read_source(pathlib.Path("a.ttl").resolve(), "a.ttl"), "new")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=file.parent).returncode == 9
    assert (file.read_bytes(), list(file.parent.glob("*.ttl"))) == (OLD.encode(), [file])


STOPPED_WHILE_WRITING = """
import os, signal, sys
from pathlib import Path
from shapefit_core.rdf.files.save import replace_files
from shapefit_core.rdf.files.source import read_source
number = getattr(signal, sys.argv[1])
signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
os.fsync = lambda _: os.kill(os.getpid(), number)
replace_files([(read_source(Path(name), name), "# new") for name in ("a.ttl", "b.ttl")])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGHUP"])
def test_a_signal_waits_until_all_files_are_written_and_no_draft_is_left(file, name):
    file.with_name("b.ttl").write_text("# old")
    command = [sys.executable, "-c", STOPPED_WHILE_WRITING, name]
    run = subprocess.run(command, cwd=file.parent, capture_output=True, check=False)
    assert run.returncode == -getattr(signal, name)
    assert {each.name: each.read_text() for each in file.parent.iterdir()} == {
        "a.ttl": "# new",
        "b.ttl": "# new",
    }
