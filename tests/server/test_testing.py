import asyncio
import shutil
from pathlib import Path

import pytest

from shapefit_core.cli.main import main
from shapefit_server.features.testing import groups_of_tests
from shapefit_server.workspace import analysis, changes
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.client import PATIENCE
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, analysed, opened

LIBRARY = Path(__file__).parents[2] / "examples/library"
ONE_STEP = "ex:Aborted sh:property [ sh:path ex:next ; sh:class ex:Abort ] .\n"
TEXT = PREFIXES + ORDERS + PROBLEM


def verdicts(snapshot):
    return {test.name: test.verdict for group in groups_of_tests(snapshot) for test in group.tests}


def outcomes(snapshot):
    return [verdict.outcome for verdict in verdicts(snapshot).values()]


def test_each_example_is_a_test_at_its_mark_and_a_failure_says_why(tmp_path):
    at = analysed(tmp_path, TEXT + ONE_STEP)
    (group,) = groups_of_tests(at.snapshot)
    assert (group.name, at.text_of(group.location)) == ("ex:Aborted", "ex:Aborted")
    assert [(test.name, at.text_of(test.location), test.verdict.outcome) for test in group.tests] == [
        ("+ ex:order1", "ex:order1", "passed"),
        ("+ ex:order2", "ex:order2", "failed"),
        ("− ex:order3", "ex:order3", "passed"),
    ]
    assert "ex:step2, which must be an instance of ex:Abort" in group.tests[1].verdict.message


@pytest.mark.parametrize(
    ("text", "expected", "reason"),
    [
        (TEXT, ["skipped"] * 3, ""),
        (TEXT.replace("ex:done", "ex:abort1"), ["failed", "skipped", "failed"], "ex:order3"),
        (TEXT + "ex:Aborted sh:class ex:Order .", ["passed", "passed", "failed"], "negative example, but"),
        (TEXT + ONE_STEP + "ex:half ex:typed", ["unknown"] * 3, "main.ttl"),
        (TEXT.replace("negative ex:order3", "negative ex:gone") + ONE_STEP, ["unknown"] * 3, "ex:gone"),
        (TEXT + 'ex:Aborted sh:sparql [ sh:select "" ] .', ["unknown"] * 3, "cannot be evaluated"),
    ],
)
def test_what_is_not_known_to_pass_has_not_passed(tmp_path, text, expected, reason):
    snapshot = analysed(tmp_path, text).snapshot
    assert outcomes(snapshot) == expected
    assert reason in list(verdicts(snapshot).values())[-1].message


def test_asking_starts_no_work(tmp_path):
    assert outcomes(opened(tmp_path, TEXT + ONE_STEP).snapshot) == ["pending"] * 3


def library(folder, name=None, old="", new=""):
    """With no file open."""
    shutil.copytree(LIBRARY, folder, dirs_exist_ok=True)
    if name:
        (folder / name).write_text((folder / name).read_text().replace(old, new, 1))
    snapshot = changes.loaded(changes.surveyed(changes.with_folders(Snapshot(), [folder.as_uri()])))
    assert "passed" not in outcomes(snapshot)
    analysis.run(analysis.closed_verdicts(snapshot, EFFORT))
    return snapshot


def test_the_files_of_a_project_are_tests_before_any_is_open(tmp_path):
    snapshot = library(tmp_path)
    assert [(group.name, group.detail) for group in groups_of_tests(snapshot)] == [
        ("Invalid files", "must fail books.ttl"),
        ("Data files", "must conform to books.ttl"),
    ]
    found = verdicts(snapshot)
    assert outcomes(snapshot) == ["failed"] + ["passed"] * 5
    assert "listed as invalid, but conforms" in found["invalid/no-author.ttl"].message
    assert "ex:emma has no dct:title" in found["invalid/no-title.ttl"].detail


@pytest.mark.parametrize(
    ("name", "old", "new", "test", "outcome", "reason"),
    [
        ("valid/emma.ttl", '"Emma"', "1815", "valid/emma.ttl", "failed", "xsd:string"),
        ("invalid/no-title.ttl", "ex:Novel .", "", "invalid/no-title.ttl", "unknown", "no-title.ttl:"),
        (
            "shapes/books.ttl",
            "minCount 1",
            'minCount "x"',
            "invalid/unknown-genre.ttl",
            "unknown",
            "books.ttl:",
        ),
        (
            "shapes/books.ttl",
            "sh:minCount 1",
            'sh:sparql [ sh:select "" ]',
            "valid/emma.ttl",
            "unknown",
            "in full",
        ),
        ("shapefit.toml", "invalid =", "merge = true\ninvalid =", "valid/emma.ttl and 2 more", "passed", ""),
    ],
)
def test_a_file_says_why_it_has_not_passed(tmp_path, name, old, new, test, outcome, reason):
    verdict = verdicts(library(tmp_path, name, old, new))[test]
    assert (verdict.outcome, reason in verdict.message) == (outcome, True), verdict


def test_the_marks_of_a_project_are_tests_before_their_file_is_open(tmp_path):
    marks = "@prefix ex: <http://example.org/library/> . @prefix fit: <urn:shapefit:> .\n"
    (tmp_path / "examples.ttl").write_text(
        f"{marks}ex:BookShape fit:positive ex:leaves ; fit:negative ex:frankenstein ."
    )
    snapshot = library(tmp_path)
    analysis.run(analysis.verdicts(snapshot, EFFORT))
    assert [(test.name, test.verdict.outcome) for test in groups_of_tests(snapshot)[0].tests] == [
        ("+ ex:leaves", "passed"),
        ("− ex:frankenstein", "failed"),
    ]


def test_a_mistake_that_leaves_tests_out_is_not_passed_over(tmp_path):
    mistakes, data = groups_of_tests(library(tmp_path, "shapefit.toml", "invalid =", "invlaid ="))
    assert [(test.location.start.line, test.verdict.outcome) for test in mistakes.tests] == [(7, "unknown")]
    assert [test.verdict.outcome for test in data.tests] == ["passed"] * 3


async def test_the_editor_hears_when_a_change_on_disk_outdates_its_tests(start, tmp_path):
    shutil.copytree(LIBRARY, tmp_path, dirs_exist_ok=True)
    editor, notices = await start(), []
    editor.client.feature("shapefit/testsOutdated")(lambda notice: notices.append(notice))

    async def first_test():
        async with asyncio.timeout(PATIENCE):
            while True:
                test = (await editor.request("shapefit/tests", {}))[0]["tests"][0]
                if test["outcome"] != "pending":
                    return test["uri"], test["outcome"]
                await asyncio.sleep(0.02)

    assert await first_test() == (editor.uri("invalid/no-author.ttl"), "failed")
    assert main(["fit", "--repair", "--write", str(tmp_path / "shapefit.toml")]) == 0
    await editor.until(lambda: notices)
    assert await first_test() == (editor.uri("invalid/no-author.ttl"), "passed")
