"""A shapefit.toml above the workspace holds as on the command line, and opens up no more than it names."""

import os

import pytest

from shapefit_server.workspace import changes
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.editing import PREFIXES
from tests.server.test_projects import CHECK, SHAPES, all_findings, shown, with_open, write

BAD = PREFIXES + "ex:a a ex:A ; ex:r 1 ."
PROJECT = {"shapes.ttl": SHAPES, "data/a.ttl": BAD, "shapefit.toml": CHECK + 'data = ["data/*.ttl"]'}
VIOLATION = [("a.ttl", "violation", "error")]


@pytest.mark.parametrize("names", [[], ["a.ttl"]])
def test_a_subfolder_gets_its_project(tmp_path, names):
    write(tmp_path, PROJECT)
    assert shown(with_open(tmp_path / "data", *names)) == VIOLATION


async def test_a_single_file_follows_its_project(start, tmp_path):
    write(tmp_path, PROJECT)
    editor = await start(root_uri=None)
    editor.open("data/a.ttl")
    assert await editor.codes("data/a.ttl") == ["violation"]
    write(tmp_path, {"shapes.ttl": SHAPES.replace("sh:class ex:B", "sh:minCount 1")})
    await editor.until_codes("data/a.ttl", [])


async def test_a_project_is_found_from_a_uri_that_names_this_host(start, tmp_path):
    write(tmp_path, PROJECT)
    folder = (tmp_path / "data").as_uri().replace("file://", "file://localhost")
    editor = await start(root_uri=folder)
    editor.open(f"{folder}/a.ttl", BAD)
    assert await editor.codes(f"{folder}/a.ttl") == ["violation"]
    assert set(editor.published) == {f"{folder}/a.ttl"}


@pytest.mark.skipif(os.name == "nt", reason="Windows would look for the host")
def test_a_path_on_another_host_is_not_taken_for_the_local_one(tmp_path):
    write(tmp_path, PROJECT)
    folder = tmp_path.as_uri().replace("file://", "file://host")
    snapshot = changes.opened(changes.with_folders(Snapshot(), [folder]), f"{folder}/data/a.ttl", 1, BAD)
    snapshot = changes.opened(snapshot, f"{folder}/shapefit.toml", 1, PROJECT["shapefit.toml"])
    snapshot = changes.loaded(changes.surveyed(snapshot))
    assert (list(snapshot.sources), snapshot.disk) == ([f"{folder}/data/a.ttl"], {})


def test_what_is_no_file_is_passed_over(tmp_path):
    write(tmp_path, PROJECT | {"data/shapefit.toml/empty": ""})
    assert shown(with_open(tmp_path / "data", "a.ttl")) == VIOLATION


def test_its_paths_stay_in_its_folder(tmp_path):
    write(tmp_path, {"shapes.ttl": SHAPES, "project/data/a.ttl": BAD})
    write(tmp_path, {"project/shapefit.toml": '[[check]]\nshapes = ["../shapes.ttl"]\ndata = ["data/a.ttl"]'})
    [finding] = all_findings(with_open(tmp_path / "project/data", "a.ttl"))
    assert "outside the workspace" in finding.message


@pytest.mark.parametrize(
    ("link", "code"),
    [("<http://www.w3.org/2002/07/owl#imports> <urn:s>", "violation"), ('fit:data "../b.ttl"', "annotation")],
)
def test_a_file_that_it_does_not_list_gains_only_the_copies(tmp_path, link, code):
    write(tmp_path, {"shapes.ttl": SHAPES, "b.ttl": SHAPES, "data/a.ttl": f"{BAD} <> {link} ."})
    write(tmp_path, {"shapefit.toml": '[local]\n"urn:s" = "shapes.ttl"'})
    assert shown(with_open(tmp_path / "data", "a.ttl")) == [("a.ttl", code, "error")]


def test_a_link_of_a_listed_file_is_followed_on_disk(tmp_path):
    write(tmp_path, PROJECT | {"data/a.ttl": PREFIXES + 'ex:a a ex:A ; ex:r ex:b . <> fit:data "../b.ttl" .'})
    snapshot = with_open(tmp_path / "data", "a.ttl")
    assert ("a.ttl", "annotation", "error") in shown(snapshot)
    write(tmp_path, {"b.ttl": PREFIXES + "ex:b a ex:B ."})
    assert shown(changes.loaded(changes.surveyed(snapshot))) == []


def test_an_untitled_buffer_has_the_choices_of_the_workspace(tmp_path):
    write(tmp_path, {"shapefit.toml": 'language = "EL"', "data/a.ttl": ""})
    snapshot = changes.with_folders(Snapshot(), [(tmp_path / "data").as_uri()])
    snapshot = changes.loaded(changes.surveyed(changes.opened(snapshot, "untitled:One", 1, "")))
    assert snapshot.studies["untitled:One"].given_language == "EL"
