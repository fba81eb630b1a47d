"""The server follows shapefit.toml."""

import shutil
from pathlib import Path

import pytest
from pygls.exceptions import JsonRpcException

from shapefit_server.features.diagnostics import closed_studies, diagnostics, findings_of
from shapefit_server.features.overview import summaries
from shapefit_server.workspace import analysis, changes
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.editing import EFFORT, PREFIXES

LIBRARY = Path(__file__).parents[2] / "examples" / "library"
MARKS = "@prefix ex: <http://example.org/library/> .\n@prefix fit: <urn:shapefit:> .\n"
SHAPES = PREFIXES + "ex:S sh:targetClass ex:A ; sh:property [ sh:path ex:r ; sh:class ex:B ] .\n"
CHECK = '[[check]]\nshapes = ["shapes.ttl"]\n'


@pytest.fixture
def library(tmp_path):
    shutil.copytree(LIBRARY, tmp_path, dirs_exist_ok=True)
    return tmp_path.resolve()


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


def with_open(folder, *names, settings=None):
    snapshot = changes.with_folders(Snapshot(settings or Settings()), [folder.as_uri()])
    for name in names:
        snapshot = changes.opened(
            snapshot, (folder / name).as_uri(), 1, (folder / name).read_bytes().decode()
        )
    return changes.loaded(changes.surveyed(snapshot))


def retyped(snapshot, path, old, new):
    text = snapshot.sources[str(path)].text
    assert old in text
    return changes.loaded(changes.edited(snapshot, path.as_uri(), 2, text.replace(old, new), None))


def all_findings(snapshot):
    for jobs in (analysis.verdicts, analysis.closed_verdicts):
        analysis.run(jobs(snapshot, EFFORT))
    near = [finding for findings in diagnostics(snapshot).values() for finding in findings]
    return near + [finding for study in closed_studies(snapshot) for finding in findings_of(study)]


def shown(snapshot):
    return sorted(
        (Path(each.location.file).name, each.code, each.severity) for each in all_findings(snapshot)
    )


def caught(snapshot):
    all_findings(snapshot)
    return {Path(each.file).stem: each.is_caught for each in snapshot.invalid_files()}


@pytest.mark.parametrize("names", [[], ["invalid/no-author.ttl", "invalid/no-title.ttl", "shapes/books.ttl"]])
def test_invalid_files_are_expected_to_fail_whether_open_or_closed(library, names):
    snapshot = with_open(library, *names)
    assert {each.is_caught for each in snapshot.invalid_files()} == {None}
    assert shown(snapshot) == [
        ("no-author.ttl", "uncaught", "error"),
        ("no-title.ttl", "expected", "hint"),
        ("unknown-genre.ttl", "expected", "hint"),
    ]
    assert caught(snapshot) == {"no-author": False, "no-title": True, "unknown-genre": True}


def test_an_edit_to_the_shapes_reaches_closed_files(library):
    snapshot = with_open(library, "shapes/books.ttl")
    assert not caught(snapshot)["no-author"]
    snapshot = retyped(
        snapshot, library / "shapes/books.ttl", "dct:creator ;", "dct:creator ; sh:minCount 1 ;"
    )
    assert caught(snapshot)["no-author"]


def test_the_shapes_are_read_once_and_outlast_all_that_leaves_them_alone(library):
    snapshot = with_open(library, "valid/emma.ttl", "shapefit.toml")
    all_findings(snapshot)
    catalogue, closed = snapshot.dockets[0].basis.common.catalogue, set(closed_studies(snapshot))
    snapshot = retyped(snapshot, library / "valid/emma.ttl", "ex:Novel", "ex:Nope")
    snapshot = retyped(snapshot, library / "shapefit.toml", "[[check]]", "# Books\n[[check]]")
    write(library, {"valid/new.ttl": ""})
    snapshot = changes.loaded(changes.surveyed(snapshot))
    assert set(closed_studies(snapshot)) == closed
    assert ("emma.ttl", "violation", "error") in shown(snapshot)
    assert {s.project.catalogue for s in (*snapshot.studies.values(), *closed_studies(snapshot))} == {
        catalogue
    }


@pytest.mark.parametrize("names", [[], ["a.ttl"], ["a.ttl", "b.ttl", "shapes.ttl"]])
@pytest.mark.parametrize(
    ("keys", "violators"),
    [
        ('data = ["?.ttl"]', ["a.ttl", "b.ttl"]),
        ('data = ["?.ttl"]\nmerge = true', ["b.ttl"]),
        ('data = ["a.ttl"]\nvocabulary = ["b.ttl"]', []),
        (f'data = ["b.ttl"]\nvocabulary = ["a.ttl"]\n{CHECK}data = ["a.ttl"]', ["a.ttl", "b.ttl"]),
        (f'data = ["a.ttl"]\nvocabulary = ["b.ttl"]\n{CHECK}data = ["a.ttl"]', ["a.ttl"]),
    ],
)
def test_graphs_are_those_of_the_command_line(tmp_path, keys, violators, names):
    files = {"a.ttl": "ex:a a ex:A ; ex:r ex:b .", "b.ttl": "ex:b a ex:B . ex:c a ex:A ; ex:r 1 ."}
    write(tmp_path, {name: PREFIXES + text for name, text in files.items()})
    write(tmp_path, {"shapes.ttl": SHAPES + "ex:x a ex:A ; ex:r 1 .", "shapefit.toml": CHECK + keys})
    assert shown(with_open(tmp_path, *names)) == [(name, "violation", "error") for name in violators]


@pytest.mark.parametrize(("level", "is_caught"), [("violation", False), ("warning", True)])
def test_fail_on_decides_whether_an_invalid_file_fails(tmp_path, level, is_caught):
    shapes = SHAPES.replace("sh:class", "sh:severity sh:Warning ; sh:class")
    toml = f'{CHECK}invalid = ["a.ttl"]\nfail-on = "{level}"'
    write(tmp_path, {"shapes.ttl": shapes, "a.ttl": PREFIXES + "[] a ex:A ; ex:r 1 .", "shapefit.toml": toml})
    assert caught(with_open(tmp_path, "a.ttl")) == {"a": is_caught}


@pytest.mark.parametrize(("shape", "is_caught"), [("ex:S", None), ("ex:Stray", True)])
def test_an_ill_formed_shape_leaves_the_outcome_open_if_it_is_used(tmp_path, shape, is_caught):
    write(tmp_path, {"shapes.ttl": f'{SHAPES}{shape} a sh:NodeShape ; sh:minLength "x" .'})
    write(
        tmp_path, {"a.ttl": PREFIXES + "[] a ex:A ; ex:r 1 .", "shapefit.toml": CHECK + 'invalid = ["a.ttl"]'}
    )
    assert caught(with_open(tmp_path)) == {"a": is_caught}


def test_a_target_that_a_file_lacks_is_its_own_violation(tmp_path):
    shapes = PREFIXES + "ex:S sh:targetNode ex:n ; sh:class ex:A ."
    write(tmp_path, {"shapes.ttl": shapes, "a.ttl": "", "shapefit.toml": CHECK + 'data = ["a.ttl"]'})
    assert shown(with_open(tmp_path, "shapes.ttl")) == [("a.ttl", "violation", "error")]


def test_local_copies_and_choices_hold_for_a_file_that_is_not_listed(tmp_path):
    toml = 'language = "EL"\nsemantics = "stable"\n[local]\n"http://example.org/s" = "shapes.ttl"'
    data = PREFIXES + "<> <http://www.w3.org/2002/07/owl#imports> ex:s . ex:a a ex:A ; ex:r 1 ."
    write(tmp_path, {"shapes.ttl": SHAPES, "sub/a.ttl": data, "shapefit.toml": toml})
    snapshot = with_open(tmp_path, "sub/a.ttl", settings=Settings(language="SHACL", semantics="supported"))
    assert shown(snapshot) == [("a.ttl", "violation", "error")]
    (study,) = snapshot.studies.values()
    assert (study.given_language, study.project.annotations.semantics) == ("EL", "stable")


def test_the_examples_file_is_the_home_of_new_marks(library):
    emma, examples = str(library / "valid/emma.ttl"), library / "examples.ttl"
    snapshot = with_open(library, "valid/emma.ttl")
    assert (snapshot.examples_path(emma), snapshot.home_of_new_shapes(emma).file) == (examples, emma)
    write(library, {"examples.ttl": MARKS + "ex:New fit:positive ex:emma ; fit:negative ex:Novel ."})
    snapshot = changes.loaded(changes.surveyed(snapshot))
    assert snapshot.home_of_new_shapes(emma).file == str(examples)
    assert ("examples.ttl", "fitting-available", "information") in shown(snapshot)
    assert [(each.name, each.fitting) for each in summaries(snapshot, emma)] == [("ex:New", "exists")]


def test_the_file_that_a_bad_path_may_mean_follows_the_disk(tmp_path):
    write(tmp_path, {"a.ttl": PREFIXES + '<> fit:data "shapes.ttl" .', "shapefit.toml": CHECK})
    snapshot = with_open(tmp_path, "a.ttl")
    write(tmp_path, {"shape.ttl": ""})
    messages = [each.message for each in all_findings(changes.loaded(changes.surveyed(snapshot)))]
    assert messages == ['There is no file "shapes.ttl". Did you mean "shape.ttl"?'] * 2


def test_an_untitled_buffer_resolves_paths_from_the_workspace(tmp_path):
    write(tmp_path, {"a.ttl": PREFIXES + "ex:a a ex:A ; ex:r 1 ."})
    snapshot = changes.opened(with_open(tmp_path), "untitled:One", 1, SHAPES + '<> fit:data "a.ttl" .')
    assert shown(changes.loaded(snapshot)) == [("a.ttl", "violation", "error")]


@pytest.mark.parametrize(
    ("more", "is_blamed"),
    [
        ("", False),
        ("<> a <http://www.w3.org/2002/07/owl#Ontology> ; ex:by ex:me . ex:me ex:name 'Me' .", False),
        ("ex:nn a ex:A .", True),
        ("ex:n ex:r 1 .", True),
    ],
)
def test_shapes_alone_are_not_blamed_for_data_that_they_lack(tmp_path, more, is_blamed):
    write(tmp_path, {"shapes.ttl": f"{PREFIXES}ex:S sh:targetNode ex:n ; sh:class ex:A .\n{more}"})
    assert shown(with_open(tmp_path, "shapes.ttl")) == [("shapes.ttl", "violation", "error")] * is_blamed


async def test_a_constraint_is_learned_from_an_invalid_file_that_conforms(start, library):
    editor = await start()
    editor.open("invalid/no-author.ttl")
    [uncaught] = await editor.diagnostics("invalid/no-author.ttl")
    assert editor.text_at("invalid/no-author.ttl", uncaught.range) == "ex:emma"
    await editor.choose("invalid/no-author.ttl", "ex:emma", "catches this file")
    await editor.until_codes("invalid/no-author.ttl", ["expected"])
    assert editor.texts["shapes/books.ttl"].count("sh:minCount 1") == 3
    assert "Require dct:creator" in editor.client.messages[-1].message
    with pytest.raises(JsonRpcException, match="nothing to catch"):
        await editor.command("catch", uri=editor.uri("invalid/no-author.ttl"))


async def test_the_file_is_followed_on_disk_and_in_the_editor(start, tmp_path):
    bad = PREFIXES + 'ex:a a ex:A ; ex:s "🚀" ; ex:r 1 .'
    write(tmp_path, {"shapes.ttl": SHAPES, "a.ttl": bad, "b.ttl": bad})
    editor = await start()
    editor.unseen_codes.add("unchecked")
    editor.open("a.ttl")
    assert await editor.codes("a.ttl") == []
    write(tmp_path, {"shapefit.toml": CHECK + 'data = ["?.ttl"]\n'})
    [near], [far] = [await editor.until_codes(name, ["violation"]) for name in ("a.ttl", "b.ttl")]
    assert near == far

    editor.open("shapefit.toml")
    editor.replace("shapefit.toml", '["?.ttl"]', '["a.ttl"] # 🚀\nmerg = true')
    [mistake] = await editor.until_codes("shapefit.toml", ["project"])
    assert editor.text_at("shapefit.toml", mistake.range) == "merg"
    await editor.until_codes("b.ttl", [])
    assert await editor.codes("a.ttl") == ["violation"]
    assert await editor.hover("shapefit.toml", "data") is None
    await editor.choose("shapefit.toml", "merg", "Change to merge")
    assert await editor.codes("a.ttl") == ["violation"]
    await editor.until_codes("shapefit.toml", [])

    editor.close("shapefit.toml")
    await editor.until_codes("b.ttl", ["violation"])
    (tmp_path / "shapefit.toml").unlink()
    for name in ("a.ttl", "b.ttl", "shapefit.toml"):
        await editor.until_codes(name, [])


async def test_a_fix_in_the_file_is_refused_once_its_text_has_moved_on(start):
    editor = await start()
    editor.open("shapefit.toml", 'languge = "EL"')
    [fix] = await editor.actions("shapefit.toml", "languge")
    editor.replace("shapefit.toml", "languge", "# Mine\nlanguge")
    assert not editor.apply(fix.edit)


@pytest.mark.parametrize("names", [["data.ttl"], ["shapes.ttl"], ["data.ttl", "shapes.ttl"]])
@pytest.mark.parametrize(
    ("more", "code"),
    [
        ('ex:S sh:sparql [ sh:select "SELECT $this { $this }" ] .', "not-evaluated"),
        ("ex:S <https://www.w3.org/ns/shacl#class> ex:B .", "not-evaluated"),
        ("ex:Sub <http://www.w3.org/2000/01/rdf-schema#subClassOf> ex:A .", "unused-classes"),
    ],
)
def test_what_the_shapes_leave_unchecked_in_a_case_is_shown_in_them(tmp_path, names, more, code):
    data = f"{PREFIXES}ex:a a ex:A . ex:b a ex:Sub ."
    write(
        tmp_path,
        {"shapefit.toml": CHECK + 'data = ["data.ttl"]', "shapes.ttl": SHAPES + more, "data.ttl": data},
    )
    assert {each[:2] for each in shown(with_open(tmp_path.resolve(), *names))} == {("shapes.ttl", code)}
