"""Valid and invalid files that use the same IRIs: marks mean in the editor what they mean in `check`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core.checking.suites import run_suites
from shapefit_core.checking.together import marked_data
from shapefit_core.common.budget import Budget
from shapefit_core.manifest.basis import bases_of
from shapefit_core.manifest.reading import read_manifest
from shapefit_core.rdf.findings import Position
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task
from shapefit_server.features.definition import definition
from shapefit_server.features.signs import signs
from shapefit_server.workspace.questions import standing, suggestion
from tests.server.editing import EFFORT, PREFIXES
from tests.server.test_projects import CHECK, MARKS, all_findings, retyped, with_open, write
from tests.server.test_projects import library as library

TOML = f'language = "SHACL"\nexamples = "marks.ttl"\n{CHECK}data = ["good*.ttl"]\ninvalid = ["bad*.ttl"]'
SHAPE = "ex:S sh:property [ sh:path ex:r ; sh:minCount 1 ; sh:maxCount 1 ; sh:class ex:B ] ."


def project(folder, **texts):
    write(folder, {f"{name}.ttl": PREFIXES + text for name, text in texts.items()} | {"shapefit.toml": TOML})
    return bases_of(read_manifest(folder / "shapefit.toml", "shapefit.toml"))


def said_of_marks(snapshot):
    found = (
        each for each in all_findings(snapshot) if Path(each.location.file).stem in ("marks", "examples")
    )
    return {each.code: each for each in found}


def shown_signs(snapshot, path):
    all_findings(snapshot)
    return [sign.text for sign in signs(snapshot, str(path))]


def test_a_negative_is_learned_from_the_open_file(library):
    write(library, {"examples.ttl": MARKS + "ex:New fit:positive ex:leaves ; fit:negative ex:emma ."})
    for name, lacking in (("invalid/no-author.ttl", "dct:creator"), ("invalid/no-title.ttl", "dct:title")):
        said = said_of_marks(with_open(library, name))
        assert {each.severity for each in said.values()} == {"information"}
        assert lacking in said["fitting-available"].message
        assert name in said["project"].message


def test_no_question_is_asked_about_a_namesake(tmp_path):
    good, bad = "ex:a a ex:A ; ex:r 1 ; ex:s 1 . ex:c a ex:A ; ex:r 1 .", "ex:c a ex:A ."
    project(tmp_path, shapes="", marks="ex:N fit:positive ex:a ; fit:negative ex:c .", good=good, bad=bad)
    study = with_open(tmp_path).studies[str(tmp_path / "marks.ttl")]
    answer = standing(study, *study.problems, EFFORT).answer
    assert answer.fitting == "exists"
    assert suggestion(study, answer, EFFORT) is None


def test_a_verdict_stands_only_in_the_file_that_it_is_about(library):
    write(library, {"examples.ttl": MARKS + "ex:BookShape fit:positive ex:leaves ; fit:negative ex:emma ."})
    names = "valid/emma.ttl", "invalid/no-author.ttl", "invalid/no-title.ttl"
    snapshot = with_open(library, *names)
    assert [shown_signs(snapshot, library / name) for name in names] == [
        [],
        ["negative of ex:BookShape"],
        ["✓ negative of ex:BookShape"],
    ]


def test_files_that_disagree_beside_their_examples_are_kept_apart(tmp_path):
    bases = project(
        tmp_path,
        shapes="",
        marks="ex:N fit:positive ex:a ; fit:negative ex:c .",
        good="ex:a ex:r ex:b . ex:b a ex:B .",
        bad="ex:c ex:r ex:b .",
    )
    snapshot = with_open(tmp_path, "bad.ttl", "marks.ttl")
    [(code, fitting)] = said_of_marks(snapshot).items()
    assert code == "fitting-available"
    assert "ex:B" in fitting.message
    assert shown_signs(snapshot, tmp_path / "bad.ttl") == ["negative of ex:N"]
    at = Position(PREFIXES.count("\n"), len("ex:N fit:positive ex:a ; fit:negative ex"))
    [place] = definition(snapshot, str(tmp_path / "marks.ttl"), at)
    assert (place.file, place.has_position) == (str(tmp_path / "bad.ttl"), True)

    linked = snapshot.dataset(str(tmp_path / "marks.ttl")).locate_node("<http://example.org/c>")
    assert (snapshot.uri(linked.file), linked.start) == ((tmp_path / "bad.ttl").as_uri(), place.start)

    together = marked_data(bases)
    assert (
        solve(Task(together, together.annotations.problems[0], Budget()), None, Budget()).fitting == "exists"
    )

    # That the two are called ex:b in different files is no reason.
    snapshot = retyped(snapshot, tmp_path / "bad.ttl", "ex:b .", "ex:b . ex:b a ex:B . ex:x ex:s [] .")
    assert "fitting-available" not in said_of_marks(snapshot)


@pytest.mark.parametrize(
    ("shapes", "marks"),
    [
        ("", "ex:M fit:positive ex:a . ex:N fit:positive ex:b ; fit:negative ex:a ."),
        ("ex:S sh:path ex:r ; sh:hasValue ex:b .", "ex:N fit:positive ex:a ; fit:negative ex:c ."),
    ],
)
def test_nothing_is_proved_where_an_iri_must_be_two_nodes(tmp_path, shapes, marks):
    good, bad = "ex:a ex:r ex:b . ex:b a ex:B .", "ex:a ex:s 1 . ex:c ex:r ex:b . ex:b a ex:C ."
    bases = project(tmp_path, shapes=shapes, marks=marks, good=good, bad=bad)
    snapshot = with_open(tmp_path, "marks.ttl")
    assert "nothing is proved" in said_of_marks(snapshot)["project"].message
    assert not snapshot.dataset(str(tmp_path / "marks.ttl")).is_complete
    assert not marked_data(bases).dataset.is_complete


nodes = st.sampled_from(["ex:a", "ex:b", "ex:c"])
facts = st.tuples(nodes, st.sampled_from(["a ex:B", "ex:r ex:a", "ex:r ex:b", "ex:r ex:c"]))
stories = st.lists(facts, max_size=3).map(lambda some: "".join(f"{s} {rest} . " for s, rest in some))


@settings(max_examples=settings().max_examples // 2)
@given(st.lists(stories, min_size=4, max_size=4), st.sets(st.sampled_from(["good1.ttl", "bad2.ttl"])))
def test_a_written_shape_has_the_verdicts_of_check(texts, names):
    beginnings = {"good1": "ex:a", "good2": "ex:a", "bad1": "ex:c", "bad2": "ex:c"}
    files = {
        name: f"{s} ex:r ex:b . {text}" for (name, s), text in zip(beginnings.items(), texts, strict=True)
    }
    with TemporaryDirectory() as name:
        folder = Path(name).resolve()
        bases = project(folder, shapes=SHAPE, marks="ex:S fit:positive ex:a ; fit:negative ex:c .", **files)
        results = [result for report in run_suites(bases, Budget).marks for result in report.examples]
        study = with_open(folder, *names).studies[str(folder / "marks.ttl")]
        tested = standing(study, *study.problems, EFFORT.at_most(0.5)).examples
    assert study.dataset.is_complete
    assert {*tested.missed_positives, *tested.missed_negatives} == {
        node for result in results for node in result.missed_positives + result.missed_negatives
    }


def test_a_file_that_agrees_only_with_a_namesake_stays_out(tmp_path):
    project(
        tmp_path,
        shapes=SHAPE,
        marks="ex:S fit:positive ex:a ; fit:negative ex:c .",
        good1="ex:a ex:r ex:b . ex:b a ex:B . ex:c ex:r ex:b .",
        good2="ex:c ex:r ex:b .",
        bad="ex:c ex:s 1 .",
    )
    assert "example-mismatch" not in said_of_marks(with_open(tmp_path))


async def test_an_example_is_explained_in_its_variant(start, tmp_path):
    good, bad = "ex:a ex:r ex:b . ex:b a ex:B .", "ex:c ex:r ex:b ."
    project(tmp_path, shapes=SHAPE, marks="ex:S fit:positive ex:a ; fit:negative ex:c .", good=good, bad=bad)
    editor = await start()
    editor.open("bad.ttl")
    await editor.diagnostics("bad.ttl")
    assert "egative example" in (await editor.hover("bad.ttl", "ex:c")).contents.value
    await editor.command("explain", uri=editor.uri("bad.ttl"), shape="http://example.org/S")
    await editor.until(
        lambda: any("passes its 2 examples" in each.message for each in editor.client.messages)
    )


async def test_a_node_is_marked_and_unmarked_in_one_of_its_variants(start, library):
    write(library, {"examples.ttl": MARKS + "ex:BookShape fit:positive ex:leaves .\n"})
    editor = await start()
    editor.open("invalid/no-author.ttl")
    await editor.choose("invalid/no-author.ttl", "ex:emma", "negative example of ex:BookShape")
    [note] = await editor.until_codes("examples.ttl", ["project"])
    assert "must fail in one" in note.message
    await editor.choose("invalid/no-author.ttl", "ex:emma", "Unmark")
    await editor.until_codes("examples.ttl", [])
