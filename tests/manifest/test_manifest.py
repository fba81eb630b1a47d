"""Reading and extending `shapefit.toml`."""

import tomllib
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.manifest.enlisting import enlisted
from shapefit_core.manifest.reading import parse_manifest, read_manifest
from shapefit_core.manifest.toml import parse_toml
from shapefit_core.rdf.files.links import is_on_another_share

CHECK = '[[check]]\nshapes = ["s.ttl"]\n'
PIECES = [
    "a = 1",
    "a.b = 'x'",
    "[t]",
    "[[u]]",
    "[[u.v]]",
    "c = [",
    "]",
    '"]#",',
    "{x = [1]},",
    "# [",
    '"',
    "d = '''",
]


@pytest.fixture
def path(tmp_path):
    for name in ("s.ttl", "a.ttl", "b.ttl"):
        (tmp_path / name).touch()
    return tmp_path.resolve() / "shapefit.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("fail_on = 1", 1, "Did you mean fail-on?"),
        ('fail-on = "warnig"', 11, 'Did you mean "warning"?'),
        ('merge = "yes"', 9, "true or false"),
        ('invalid = [ "no/*.ttl"]', 13, "No RDF file matches"),
        ('invalid = ["b.ttl"', 19, "Not valid TOML"),
        ("merge =\u00a0true", 8, "no-break space"),
        ("invalid = \u201cb.ttl\u201d", 11, "left double quotation mark"),
        ('language = "EL"', 1, "at the top"),
    ],
)
def test_a_mistake_is_located_and_the_rest_is_kept(path, encoding, line_end, line, column, words):
    path.write_bytes(f'{CHECK}{line}\ndata = ["*.ttl"]\n'.replace("\n", line_end).encode(encoding))
    manifest = read_manifest(path, "m")
    [finding] = manifest.findings
    assert str(finding).startswith(f"m:3:{column}: ") and words in finding.message
    assert [file.path.name for file in manifest.suites[0].data] == ["a.ttl", "b.ttl"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("\n".join))
def test_toml_is_read_as_tomllib_reads_it(text):
    toml = parse_toml(text)
    try:
        assert (toml.values, toml.errors) == (tomllib.loads(text), ())
    except tomllib.TOMLDecodeError:
        assert toml.errors


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", f'{CHECK}data = ["b.ttl"]\n'),
        (CHECK, f'{CHECK}data = ["b.ttl"]\n'),
        (f'{CHECK}data = ["*.ttl"]', f'{CHECK}data = ["*.ttl"]'),
        (f'{CHECK}data = "a.ttl" # x', f'{CHECK}data = ["a.ttl", "b.ttl"] # x'),
        (f'{CHECK}data = [\n  "a.ttl" # x\n]', f'{CHECK}data = [\n  "a.ttl", # x\n  "b.ttl"\n]'),
        (f"{CHECK}merge = true", f'{CHECK}merge = true\n\n{CHECK}data = ["b.ttl"]\n'),
    ],
)
def test_a_data_file_is_added(path, before, after):
    edits = enlisted(parse_manifest(before, path, "m"), path.with_name("b.ttl"), [path.with_name("s.ttl")])
    lines = before.split("\n")
    for (_, (line, column), _), text in reversed(edits):
        lines[line] = lines[line][:column] + text + lines[line][column:]
    assert "\n".join(lines) == after


@pytest.mark.parametrize(
    ("written", "folder", "is_refused"),
    [
        ("//HOST/share/b.ttl", PureWindowsPath("//host/share/a"), False),
        (r"\\wsl$\Ubuntu\b.ttl", PureWindowsPath("//wsl.localhost/Ubuntu/a"), False),
        ("//other/share/b.ttl", PureWindowsPath("//host/share/a"), True),
        ("//host/share/b.ttl", PureWindowsPath("C:/a"), True),
        ("//a/b.ttl", PurePosixPath("/a"), False),
    ],
)
def test_only_the_own_share_is_read(written, folder, is_refused):
    assert is_on_another_share(written, folder) == is_refused
