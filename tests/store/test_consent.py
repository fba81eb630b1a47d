"""A file never causes a request, and never brings credentials."""

import subprocess
import sys
from pathlib import Path

import pytest

from shapefit_core.cli.main import main
from tests.store.servers import Faulty

DATA = "<urn:x:a> <urn:x:p> <urn:x:b> ."
MARKS = "<urn:x:S> <urn:shapefit:positive> <urn:x:a> ."


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "marks.ttl").write_text(MARKS)
    (tmp_path / "data.ttl").write_text(DATA)
    with Faulty(DATA) as server:
        yield server


def write_manifest(url):

    Path("shapefit.toml").write_text(
        f'endpoint = "{url}"\nexamples = "marks.ttl"\n[[check]]\ndata = ["data.ttl"]\n'
    )


@pytest.mark.parametrize("command", ["fit", "check", "infer"])
def test_an_endpoint_in_the_project_is_not_asked_without_consent(server, capsys, command):
    write_manifest(server.url)
    main([command])
    assert server.seen == []
    assert "add --online" in capsys.readouterr().err


def test_online_is_consent_and_a_header_goes_along(server):
    write_manifest(server.url)
    main(["fit", "--online", "--header", "X-Key: secret"])
    assert {headers["X-Key"] for headers in server.seen} == {"secret"}
    assert all(query.startswith("SELECT ") for query in server.queries)


def test_a_project_cannot_bring_a_login(server, capsys):
    write_manifest(server.url.replace("//", "//me:secret@"))
    assert main(["fit", "--online"]) == 2
    said = capsys.readouterr().err
    assert "shapefit.toml:1:" in said
    assert "secret" not in said
    assert server.seen == []


@pytest.mark.parametrize("parameter", ["update", "Query", "key=1&%75pdate"])
def test_a_project_cannot_bring_a_query(server, capsys, parameter):
    write_manifest(f"{server.url}?{parameter}=x")
    assert main(["fit", "--online"]) == 2
    assert "shapefit.toml:1:" in capsys.readouterr().err
    assert server.seen == []


@pytest.mark.parametrize(
    "flags", [["--header", "secret"], ["--header", "A: secret\nB: 1"], ["--heder=secret"], ["--graph", "a b"]]
)
def test_bad_flags_are_refused_without_their_secrets(server, capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "marks.ttl", "--endpoint", server.url, *flags])
    assert "secret" not in capsys.readouterr().err


def test_work_on_files_imports_nothing_for_stores(server):
    code = "import sys, shapefit_core as s; s.fit('marks.ttl', 'data.ttl'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "shapefit_core.solving.solve" in modules
    assert "urllib3" not in modules
    assert "rdf.store" not in modules
