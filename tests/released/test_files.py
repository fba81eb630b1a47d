"""Files that a release wrote still open, pass, and can be fitted again."""

import json
import shutil
from pathlib import Path

import pytest
from rdflib import RDF, SH, BNode, Namespace

from tests.released.recordings import RELEASES
from tests.released.statements import graph_of, statements
from tests.released.uses import INPUTS
from tests.released.uses.programs import run
from tests.released.uses.wire import started
from tests.released.uses.written import BY_COMMAND, BY_EDITOR

EX, FIT = Namespace("http://example.org/"), Namespace("urn:shapefit:")
FILES = [path for release in RELEASES for path in sorted((release / "written").iterdir())]
FLAGS = {kept: flags for kept, (_, flags) in BY_COMMAND.items()}
FLAGS |= {kept: f"--goal {goal}" for kept, (_, goal) in BY_EDITOR.items()}


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """The working directory, with the files that `fit:data` names."""
    monkeypatch.chdir(shutil.copytree(INPUTS, tmp_path / "inputs"))


@pytest.fixture(params=FILES, ids=lambda path: f"{path.parents[1].name}/{path.name}")
def file(request, inputs):
    return Path(shutil.copy(request.param, "."))


def problems(graph):
    return set(graph.subjects(FIT.positive))


def check(file):
    """Under the semantics that it was fitted with."""
    semantics = "--semantics supported" * ("supported" in FLAGS[file.name])
    code, out, err = run(f"shapefit check {file} {semantics} --format json")
    assert (code, err) == (0, "")
    return {each["shape"]: each["passes"] for each in json.loads(out)["examples"]}


def test_the_files_have_every_term_between_them():
    used = {predicate for path in FILES for predicate in graph_of(path.read_text()).predicates()}
    terms = "positive negative language only ignore allow data semantics helperOf"
    assert used >= {FIT[term] for term in terms.split()}


def test_each_shape_passes_its_examples(file):
    passes = check(file)
    assert {str(problem): True for problem in problems(graph_of(file.read_text()))}.items() <= passes.items()


def test_fitting_again_finds_each_shape_up_to_date(file):
    before = file.read_bytes()
    out = run(f"shapefit fit {file} {FLAGS[file.name]} --write --replace --format json").out
    answers = json.loads(out)["problems"]
    assert {(answer["result"] is None, answer["written"]) for answer in answers} == {(False, False)}
    assert file.read_bytes() == before


def test_replacing_removes_the_old_shape_with_its_helpers_and_nothing_else(file):
    text = file.read_text()
    graph = graph_of(text)
    shapes, helpers = problems(graph), set(graph.subjects(FIT.helperOf))
    for shape in shapes:
        text += (
            f"<{shape}> fit:negative ex:outsider ; fit:only <{shape}Class> . ex:outsider a ex:Outsider .\n"
        )
        text += "".join(f"<{node}> a <{shape}Class> .\n" for node in graph.objects(shape, FIT.positive))
    file.write_text(text)

    expected = graph_of(text)
    for helper in helpers:
        expected -= expected.cbd(helper)
    for shape in shapes:
        for subject, predicate, value in expected.cbd(shape):
            if isinstance(subject, BNode) or not (predicate in (RDF.type, SH.name) or predicate in FIT):
                expected.remove((subject, predicate, value))
        expected.add((shape, SH["class"], shape + "Class"))

    assert run(f"shapefit fit {file} --write --replace").code == 0
    assert statements(file.read_text()) == statements(expected.serialize())
    assert file.read_text().splitlines()[0] == text.splitlines()[0]


def test_the_editor_opens_each_without_an_error(inputs):
    with started() as editor:
        for path in FILES:
            semantics = "supported" if "supported" in FLAGS[path.name] else "well-founded"
            editor.notify("workspace/didChangeConfiguration", settings={"semantics": semantics})
            diagnostics, status = editor.open(shutil.copy(path, "."))
            assert [each for each in diagnostics if each["severity"] <= 2] == [], path
            assert status["fitted"] == status["problems"] == len(problems(graph_of(editor.text))), path
