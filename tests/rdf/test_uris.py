from pathlib import PureWindowsPath
from urllib.parse import urljoin

import pytest

from shapefit_core.rdf.files.links import is_on_another_share
from shapefit_core.rdf.files.uris import path_to_uri, uri_to_path, uri_to_pure_path


@pytest.mark.parametrize(
    ("uri", "windows", "path"),
    [
        ("file:///c%3A/My%20Files/%C3%A9.ttl", True, "C:\\My Files\\é.ttl"),
        ("file:///C:/a.ttl", True, "C:\\a.ttl"),
        ("FILE://c:/a.ttl", True, "C:\\a.ttl"),
        ("file:/c|", True, "C:\\"),
        ("file://server/share/a.ttl", True, "\\\\server\\share\\a.ttl"),
        ("file:////server/share/a.ttl", True, "\\\\server\\share\\a.ttl"),
        ("file://wsl%24/Ubuntu/a.ttl", True, "\\\\wsl$\\Ubuntu\\a.ttl"),
        ("file://localhost/c%3A/a.ttl", True, "C:\\a.ttl"),
        ("file://localhost/a/%23b.ttl#node", False, "/a/#b.ttl"),
        ("file:/a/é.ttl", False, "/a/é.ttl"),
        ("file://server/a.ttl", False, "None"),
        ("file:///a%00", False, "None"),
        ("untitled:Untitled-1", False, "None"),
    ],
)
def test_uris_as_editors_write_them(uri, windows, path):
    assert str(uri_to_pure_path(uri, windows)) == path


@pytest.mark.parametrize(
    "share", ["//server/My Share", "//wsl$/Ubuntu", "//wsl.localhost/Ubuntu", "//localhost/c$"]
)
def test_a_file_on_a_share_can_name_the_files_beside_it(share):
    path = PureWindowsPath(share, "100% é/a.ttl")
    assert uri_to_pure_path(path.as_uri(), windows=True) == path
    beside = uri_to_pure_path(urljoin(path.as_uri(), "../b.ttl"), windows=True)
    assert beside == PureWindowsPath(share, "b.ttl")
    assert not is_on_another_share(str(beside), path.parent)
    assert is_on_another_share(str(beside), PureWindowsPath("//other/share/a"))


def test_a_path_survives_the_way_there_and_back(tmp_path):
    path = tmp_path / "100% é #1.ttl"
    assert uri_to_path(path_to_uri(path)) == path
