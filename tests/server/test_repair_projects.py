"""Repairs and corrections in the files of a shapefit.toml."""

from pathlib import Path

import pytest

from shapefit_server.features.catching import catching
from shapefit_server.features.repair import repair_actions
from shapefit_server.features.violations import violation_actions
from shapefit_server.workspace import runs
from tests.server.editing import EFFORT, PREFIXES, Cursor
from tests.server.test_projects import shown, with_open, write

FILES = {
    "shapefit.toml": 'examples = "marks.ttl"\n[[check]]\nshapes = ["shapes.ttl"]\n'
    'data = ["good/*.ttl"]\ninvalid = ["bad/*.ttl"]\n',
    "shapes.ttl": f"{PREFIXES}ex:S sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .\n",
    "good/a.ttl": f"{PREFIXES}ex:a a ex:C ; ex:p 1, 2 .\n",
    "good/b.ttl": f"{PREFIXES}ex:b a ex:C ; ex:p 1 ; ex:q 1 .\n",
    "good/c.ttl": f"{PREFIXES}ex:c a ex:C ; ex:p 3, 4 .\n",
    "bad/many.ttl": f"{PREFIXES}ex:z a ex:C ; ex:p 1, 2, 3 .\n",
}


def offered(folder, name, more):
    """At the start of the file's first statement."""
    write(folder, FILES | more)
    snapshot, file = with_open(folder, name), str(folder / name)
    at = Cursor(snapshot, file, snapshot.document(file).position(len(PREFIXES)))
    return snapshot, [*repair_actions(*at, EFFORT), *violation_actions(*at, at.position, EFFORT)]


def save(snapshot, action):
    for file in {each.location.file for each in action.replacements}:
        some = [each for each in action.replacements if each.location.file == file]
        text = snapshot.document(file).replaced(some)[0].text if file in snapshot.sources else some[0].text
        Path(file).write_text(text)


@pytest.mark.parametrize("more", [{}, {"marks.ttl": f"{PREFIXES}ex:S fit:positive ex:b .\n"}])
def test_fine_data_is_marked_in_the_examples_file(tmp_path, more):
    snapshot, [action] = offered(folder := tmp_path.resolve(), "good/a.ttl", more)
    assert action.title == "This data is fine: Allow 2 ex:p values (1 other node would pass)"
    save(snapshot, action)
    assert "ex:a ." in (folder / "marks.ttl").read_text()
    assert (folder / "good/a.ttl").read_text() == FILES["good/a.ttl"]
    assert {code for _, code, _ in shown(with_open(folder, "marks.ttl"))} == {"expected"}


def test_an_invalid_file_that_would_pass_is_named(tmp_path):
    _, [action] = offered(
        tmp_path.resolve(), "good/a.ttl", {"bad/two.ttl": f"{PREFIXES}ex:a a ex:C ; ex:p 5, 6 ."}
    )
    assert action.title.endswith("(1 other node would pass; the invalid two.ttl would pass)")


def test_a_negative_in_a_file_that_tells_another_story_stays_out(tmp_path):
    more = {
        "bad/two.ttl": f"{PREFIXES}ex:a a ex:D . ex:y a ex:C ; ex:p 5, 6 .",
        "marks.ttl": f"{PREFIXES}ex:S fit:positive ex:b ; fit:negative ex:y .",
    }
    _, [action] = offered(tmp_path.resolve(), "good/a.ttl", more)
    assert "the example ex:y would pass ex:S" in action.title
    assert not action.replacements


def test_a_mismatch_in_the_examples_file_repairs_the_shapes_file(tmp_path):
    more = {"marks.ttl": f"{PREFIXES}ex:S fit:positive ex:a .\n"}
    _, [action] = offered(tmp_path.resolve(), "marks.ttl", more)
    assert action.title == "Repair shapes.ttl: Allow 2 ex:p values (1 other node would pass)"


def test_a_large_project_is_not_claimed_to_be_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "_MOST_BYTES", 10)
    _, [action] = offered(tmp_path.resolve(), "good/a.ttl", {})
    assert action.title == "This data is fine: Allow 2 ex:p values. Other files were not checked"


def test_an_invalid_file_is_meant_to_fail(tmp_path):
    assert offered(tmp_path.resolve(), "bad/many.ttl", {})[1] == []


@pytest.mark.parametrize(("wanted", "other"), [("ex:S1", "ex:S2"), ("ex:S2", "ex:S1")])
def test_of_shapes_with_the_same_nodes_the_one_that_has_the_path_catches_a_file(tmp_path, wanted, other):
    shapes = (
        f"{wanted} sh:targetClass ex:C ; sh:property [ sh:path ex:p ; sh:maxCount 1 ] .\n"
        f"{other} sh:targetClass ex:C ; sh:property [ sh:path ex:q ; sh:maxCount 1 ] .\n"
    )
    good = {f"good/{name}.ttl": f"ex:{name} a ex:C ; ex:p 1 ; ex:q 1 ." for name in "abc"}
    files = good | {"shapes.ttl": shapes, "bad/many.ttl": "ex:a a ex:C ; ex:q 1 ."}
    write(folder := tmp_path.resolve(), FILES | {name: PREFIXES + text for name, text in files.items()})
    caught = catching(with_open(folder, "bad/many.ttl"), str(folder / "bad/many.ttl"), EFFORT)
    assert caught.message == f"Changed {wanted} in shapes.ttl: Require ex:p."
