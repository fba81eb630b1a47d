import codecs
import gzip
import io

import pytest

from shapefit_core.cli.main import main
from tests.shared import ROOT

UNTIDY, TIDY = "<a> <p> 'é';\n<q> 2. # c\n", "<a> <p> 'é' ;\n    <q> 2 . # c\n"


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "stored",
    [
        str.encode,
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode(), mtime=0),
    ],
)
def test_a_file_is_checked_and_then_stored_as_it_was(tmp_path, capsys, stored):
    path = tmp_path / "a.ttl"
    path.write_bytes(stored(UNTIDY))
    assert main(["format", "--check", "a.ttl"]) == 1
    assert (capsys.readouterr().out, path.read_bytes()) == ("a.ttl is not formatted.\n", stored(UNTIDY))
    assert main(["format", "a.ttl"]) == 0
    assert path.read_bytes() == stored(TIDY)
    assert main(["format", "--check", "a.ttl"]) == 0


def test_bad_files_are_left_alone_and_the_others_formatted(tmp_path, capsys):
    texts = {"bad.ttl": "<a>  <p> .", "a.jsonld": '{"@id":  "x:a"}', "good.ttl": UNTIDY}
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text.encode())
    assert main(["format", "absent.ttl", *texts]) == 2
    assert {name: (tmp_path / name).read_bytes().decode() for name in texts} == texts | {"good.ttl": TIDY}
    assert capsys.readouterr().err.splitlines() == [
        "absent.ttl: There is no such file.",
        "bad.ttl:1:10: Expected an object, but found '.'.",
        "bad.ttl: The file is left as it is.",
        "a.jsonld: This is JSON-LD, which is not formatted.",
        "Formatted good.ttl.",
    ]


@pytest.mark.parametrize(
    ("given", "exit_code", "printed"),
    [
        (UNTIDY, 0, TIDY.replace("    ", "\t")),
        ("\ufeff{<a> <p> 1}\r\n", 0, "\ufeff{\r\n\t<a> <p> 1\r\n}\r\n"),
        ("<a> <p> 1 . # \x1b[2J", 2, ""),
        ("<a> <p>", 2, ""),
    ],
)
def test_standard_input_is_printed_exactly_or_not_at_all(monkeypatch, capsys, given, exit_code, printed):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(given.encode())))
    assert main(["format", "--indent", "tab", "-"]) == exit_code
    assert capsys.readouterr().out == printed


@pytest.mark.parametrize("example", sorted(path.name for path in (ROOT / "examples").glob("*.ttl")))
def test_what_shapefit_writes_is_formatted_already(tmp_path, capsys, example):
    (tmp_path / "a.ttl").write_bytes((ROOT / "examples" / example).read_bytes())
    main(["format", "a.ttl"])
    main(["infer", "a.ttl"])
    (tmp_path / "inferred.ttl").write_bytes(capsys.readouterr().out.encode())
    main(["fit", "--write", "a.ttl"])
    assert main(["format", "--check", "a.ttl", "inferred.ttl"]) == 0


def test_a_glob_that_the_shell_left_alone_is_expanded(tmp_path):
    for name in ("a.ttl", "b.ttl"):
        (tmp_path / name).write_bytes(UNTIDY.encode())
    assert main(["format", "*.ttl"]) == 0
    assert {each.read_bytes().decode() for each in tmp_path.iterdir()} == {TIDY}
