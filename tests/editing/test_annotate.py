from dataclasses import replace

import pytest

from shapefit_core.editing.annotate import NotEditableError, add_data, mark, restate, set_semantics
from shapefit_core.editing.rewrite import edited
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from tests.files import PREFIXES, ex

DATA = "ex:a ex:r ex:b, ex:c, ex:d .\n"


def after(text, change, name="main.ttl"):
    project = Project(dataset_of([Source.from_text(text, name)]))
    return edited(project.dataset, change(project)).sources[0].text


@pytest.mark.parametrize(
    ("before", "node", "as_", "expected"),
    [
        ("", "a", "positive", "\nex:P\n    fit:positive ex:a .\n"),
        ("ex:P fit:positive ex:a .", "a", "positive", "ex:P fit:positive ex:a ."),
        ("ex:P fit:positive ex:a .", "b", "positive", "ex:P fit:positive ex:a, ex:b ."),
        ("ex:P fit:positive ex:a .", "b", "negative", "ex:P fit:positive ex:a ;\n    fit:negative ex:b ."),
        ("ex:P fit:positive\n\tex:a .", "b", "positive", "ex:P fit:positive\n\tex:a,\n\tex:b ."),
        ("ex:P fit:positive ex:a .", "a", "negative", "ex:P fit:negative ex:a ."),
        ("ex:P fit:positive ex:a ; fit:negative ex:b .", "b", "positive", "ex:P fit:positive ex:a, ex:b ."),
        (
            "ex:P\n  fit:positive ex:a, ex:b ;\n  fit:negative ex:c .",
            "a",
            "negative",
            "ex:P\n  fit:positive ex:b ;\n  fit:negative ex:c, ex:a .",
        ),
        (
            "ex:P fit:positive ex:a .\nex:P fit:negative ex:c .",
            "b",
            "negative",
            "ex:P fit:positive ex:a .\nex:P fit:negative ex:c, ex:b .",
        ),
        ("ex:P fit:positive ex:a,ex:b,ex:c.", "a", "none", "ex:P fit:positive ex:b,ex:c."),
        ("ex:P fit:positive ex:a, ex:b, ex:a .", "a", "none", "ex:P fit:positive ex:b ."),
        ("ex:P fit:positive ex:a, # why\n  ex:b .", "b", "none", "ex:P fit:positive ex:a # why\n  ."),
        ("ex:P fit:positive # why\n ex:a .", "a", "negative", "ex:P # why\n fit:negative ex:a ."),
        ("\nex:P fit:positive ex:a .\n", "a", "none", ""),
    ],
)
def test_marking(before, node, as_, expected):
    text = after(PREFIXES + DATA + before, lambda project: mark(project, ex("P"), ex(node), as_))
    assert text == PREFIXES + DATA + expected


def test_the_first_example_brings_its_prefix_in_the_style_of_the_file():
    text = after("PREFIX ex: <http://example.org/>\n" + DATA, lambda p: mark(p, ex("P"), ex("a"), "positive"))
    assert text.startswith("PREFIX ex: <http://example.org/>\nPREFIX fit: <urn:shapefit:>\n" + DATA)


def test_what_holds_for_the_file_goes_after_the_prefixes_and_is_then_continued():
    text = after(PREFIXES + DATA, lambda project: add_data(project, "main.ttl", "a.ttl"))
    assert text == PREFIXES + '\n<> fit:data "a.ttl" .\n\n' + DATA
    text = after(text, lambda project: add_data(project, "main.ttl", "b.ttl"))
    text = after(text, lambda project: set_semantics(project, "stable", "main.ttl"))
    text = after(text, lambda project: set_semantics(project, "supported", "main.ttl"))
    assert text == PREFIXES + '\n<> fit:data "a.ttl", "b.ttl" ;\n    fit:semantics "supported" .\n\n' + DATA


@pytest.mark.parametrize(
    "subject",
    ["[] fit:semantics 'Stable' .", "[ fit:semantics 'Stable' ] .", "ex:P fit:semantics 'Stable' ."],
)
def test_semantics_is_changed_where_it_is_stated(subject):
    text = after(PREFIXES + subject, lambda project: set_semantics(project, "supported", "main.ttl"))
    assert text == PREFIXES + subject.replace("'Stable'", '"supported"')


@pytest.mark.parametrize(
    "changes",
    [
        {"language": "ELI*"},
        {"semantics": "supported"},
        {"ignored": frozenset()},
        {"allowed": frozenset({"values", "counts"})},
        {"allowed": frozenset()},
        {"only": frozenset({ex("r")})},
        {"positives": (ex("b"),), "negatives": ()},
    ],
)
def test_a_restated_problem_reads_back_as_the_new_one(changes):
    text = """ex:P fit:positive ex:a, ex:b ; fit:negative ex:c ;
        fit:language 'el' ; fit:ignore ex:r ; fit:allow 'Values' ."""
    project = Project(dataset_of([Source.from_text(PREFIXES + DATA + text, "main.ttl")]))
    [old] = project.annotations.problems
    new = replace(old, **changes)
    assert Project(edited(project.dataset, restate(project, old, new))).annotations.problems == (new,)


def test_what_cannot_be_written_is_refused():
    def mark_the_blank_node(project):
        [blank] = [triple[2] for triple in project.dataset.data]
        return mark(project, ex("P"), blank, "positive")

    assert "fit:positive _:x ." in after(PREFIXES + "ex:a ex:r _:x .", mark_the_blank_node)
    with pytest.raises(NotEditableError, match="Give it an IRI"):
        after(PREFIXES + "ex:a ex:r [] .", mark_the_blank_node)
    with pytest.raises(NotEditableError, match="not a Turtle or TriG file"):
        after("<urn:a> <urn:r> _:x .", mark_the_blank_node, "data.nt")
