"""Data that nothing validates gets a hint, and an entry in shapefit.toml on request."""

import pytest
from pygls.exceptions import JsonRpcException

from shapefit_core.manifest.enlisting import save_enlisted
from shapefit_core.rdf.findings import InputError
from shapefit_server.features.enlisting import enlistment, shapes_for, unchecked
from shapefit_server.features.refusal import RefusalError
from tests.server.editing import PREFIXES
from tests.server.test_projects import CHECK, SHAPES, with_open, write

DATA = PREFIXES + "ex:a a ex:A ; ex:r 1 . ex:b a ex:A ; ex:s ex:a ."


@pytest.mark.parametrize(
    ("target", "count"),
    [
        ("sh:targetClass ex:A", 2),
        ("sh:targetClass ex:A ; sh:targetNode ex:a", 2),
        ("sh:targetSubjectsOf ex:r", 1),
        ("sh:targetObjectsOf ex:s", 1),
        ("a sh:NodeShape . ex:A a rdfs:Class, sh:NodeShape", 2),
        ("a sh:NodeShape . ex:A a rdfs:Class", 0),
        ("sh:targetNode ex:elsewhere ; sh:targetClass ex:B", 0),
    ],
)
@pytest.mark.parametrize("also_open", [[], ["shapes.ttl"]])
def test_shapes_are_offered_if_they_target_the_file(tmp_path, target, count, also_open):
    write(tmp_path, {"a.ttl": DATA, "shapes.ttl": f"{PREFIXES}ex:S {target} ."})
    snapshot, file = with_open(tmp_path, "a.ttl", *also_open), str(tmp_path / "a.ttl")
    assert [each.focus_nodes for each in shapes_for(snapshot, file)] == [count] * bool(count)
    assert bool(unchecked(snapshot, file)) == bool(count)


@pytest.mark.parametrize(
    "files",
    [
        {"a.ttl": DATA + "ex:T sh:targetClass ex:B ."},
        {"user.ttl": SHAPES + '<> fit:data "a.ttl" .'},
        {"shapefit.toml": CHECK + 'data = ["a.ttl"]'},
        {"shapefit.toml": CHECK + 'vocabulary = ["a.ttl"]'},
    ],
)
def test_a_file_that_has_shapes_gets_no_hint(tmp_path, files):
    write(tmp_path, {"a.ttl": DATA, "shapes.ttl": SHAPES} | files)
    assert unchecked(with_open(tmp_path, "a.ttl"), str(tmp_path / "a.ttl")) is None


def test_shapes_with_a_hierarchy_are_vocabulary_too(tmp_path):
    write(tmp_path, {"a.ttl": DATA, "shapes.ttl": SHAPES + "ex:C rdfs:subClassOf ex:B ."})
    found = enlistment(with_open(tmp_path, "a.ttl"), str(tmp_path / "a.ttl"), [tmp_path / "shapes.ttl"])
    assert [each.text for each in found.replacements] == [
        CHECK + 'vocabulary = ["shapes.ttl"]\ndata = ["a.ttl"]\n'
    ]


def test_shapes_outside_the_workspace_are_refused(tmp_path):
    write(tmp_path, {"in/a.ttl": DATA, "shapes.ttl": SHAPES})
    with pytest.raises(RefusalError, match="outside the workspace"):
        enlistment(with_open(tmp_path / "in", "a.ttl"), str(tmp_path / "in/a.ttl"), [tmp_path / "shapes.ttl"])


def test_the_file_keeps_its_encoding_and_is_not_overwritten(tmp_path):
    write(tmp_path, {"a.ttl": DATA, "é.ttl": DATA, "shapes.ttl": SHAPES})
    path, text = tmp_path / "shapefit.toml", (CHECK + 'data = ["é.ttl"] # 🚀\n').replace("\n", "\r\n")
    path.write_bytes(text.encode("utf-16"))
    found = enlistment(with_open(tmp_path, "a.ttl"), str(tmp_path / "a.ttl"), [tmp_path / "shapes.ttl"])
    save_enlisted(found.manifest, found.replacements)
    with pytest.raises(InputError, match="has changed"):
        save_enlisted(found.manifest, found.replacements)
    assert path.read_bytes() == text.replace('"é.ttl"', '"é.ttl", "a.ttl"').encode("utf-16")


@pytest.mark.parametrize("profile", ["visual-studio-code", "plain"])
async def test_violations_show_as_soon_as_shapes_are_chosen(start, tmp_path, profile):
    write(tmp_path, {"data/a.ttl": DATA, "data/b.ttl": DATA, "few.ttl": PREFIXES})
    editor = await start(profile)
    editor.open("data/a.ttl")
    assert await editor.codes("data/a.ttl") == []
    write(tmp_path, {"shapes.ttl": SHAPES, "few.ttl": PREFIXES + "ex:T sh:targetNode ex:a ."})
    await editor.until_codes("data/a.ttl", ["unchecked"])
    offered = await editor.request("shapefit/shapesFor", {"uri": editor.uri("data/a.ttl")})
    assert [(each["uri"], each["name"], each["focusNodes"]) for each in offered] == [
        (editor.uri("shapes.ttl"), "shapes.ttl", 2),
        (editor.uri("few.ttl"), "few.ttl", 1),
    ]
    await editor.choose("data/a.ttl", "ex:a", "Validate against shapes.ttl")
    await editor.until_codes("data/a.ttl", ["violation"])
    on_disk = (tmp_path / "shapefit.toml").read_text()
    assert on_disk == CHECK + 'data = ["data/a.ttl"]\n'

    editor.open("shapefit.toml")
    editor.open("data/b.ttl")
    await editor.choose("data/b.ttl", "ex:a", "Validate against shapes.ttl")
    await editor.until_codes("data/b.ttl", ["violation"])
    assert editor.texts["shapefit.toml"] == CHECK + 'data = ["data/a.ttl", "data/b.ttl"]\n'
    assert (tmp_path / "shapefit.toml").read_text() == on_disk
    for shapes in ([], ["untitled:a"], "shapes.ttl", None):
        with pytest.raises(JsonRpcException, match="shapes"):
            await editor.command("validateAgainst", uri=editor.uri("data/a.ttl"), shapes=shapes)


@pytest.mark.parametrize("manifest", [None, CHECK + "# Mine\n"])
async def test_outside_the_workspace_the_entry_is_left_for_the_user_to_save(start, tmp_path, manifest):
    write(tmp_path, {"a.ttl": DATA, "shapes.ttl": SHAPES, "in/b.ttl": ""})
    write(tmp_path, {"shapefit.toml": manifest} if manifest else {})
    (tmp_path / "in/link.ttl").symlink_to(tmp_path / "a.ttl")
    editor = await start(root_uri=(tmp_path / "in").as_uri())
    editor.open("in/link.ttl")
    await editor.choose("in/link.ttl", "ex:a", "Validate against shapes.ttl")
    await editor.until_codes("in/link.ttl", ["violation"])
    assert 'data = ["a.ttl"]' in editor.texts["shapefit.toml"]
    assert (tmp_path / "shapefit.toml").read_text() == (manifest or "")


@pytest.mark.parametrize("target", ["other.toml", "missing.toml"])
def test_nothing_is_written_through_a_symbolic_link(tmp_path, target):
    write(tmp_path, {"in/a.ttl": DATA, "in/shapes.ttl": SHAPES, "other.toml": "# Mine\n"})
    folder = tmp_path / "in"
    (folder / "shapefit.toml").symlink_to(tmp_path / target)
    found = enlistment(with_open(folder, "a.ttl"), str(folder / "a.ttl"), [folder / "shapes.ttl"])
    with pytest.raises(InputError):
        save_enlisted(found.manifest, found.replacements)
    assert [each.read_text() for each in tmp_path.glob("*.toml")] == ["# Mine\n"]


def test_a_file_that_appears_meanwhile_is_not_overwritten(tmp_path):
    write(tmp_path, {"a.ttl": DATA, "shapes.ttl": SHAPES})
    found = enlistment(with_open(tmp_path, "a.ttl"), str(tmp_path / "a.ttl"), [tmp_path / "shapes.ttl"])
    write(tmp_path, {"shapefit.toml": "# Mine\n"})
    with pytest.raises(InputError, match="has changed"):
        save_enlisted(found.manifest, found.replacements)
    assert (tmp_path / "shapefit.toml").read_text() == "# Mine\n"


def test_data_that_a_check_could_not_name_is_refused(tmp_path):
    write(tmp_path, {"a.txt": DATA, "shapes.ttl": SHAPES})
    with pytest.raises(RefusalError, match="extension"):
        enlistment(with_open(tmp_path, "a.txt"), str(tmp_path / "a.txt"), [tmp_path / "shapes.ttl"])
