"""Fuzzes the edit writer: in any layout it must write the shape, lose nothing else, and then rest."""

from collections import Counter

from shapefit_core.common.budget import Budget
from shapefit_core.editing.annotate import mark
from shapefit_core.editing.edit import Refusal, shape_edit
from shapefit_core.editing.rewrite import NotEditableError, edited
from shapefit_core.project.project import Project
from shapefit_core.rdf import blanks
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.parsing.tokens import tokenize
from shapefit_core.rdf.vocabulary import FIT, RDF, SH
from tests.files import PREFIXES, answer_of, ex
from tests.fuzz.harness import fuzz

DATA = "ex:a ex:r [ a ex:X ] . ex:b ex:r ex:y . ex:P fit:language 'EL' ; fit:positive ex:a .\n"
SUBJECTS = ["ex:P", "ex:P", "ex:P", "<http://example.org/P>", "ex:H", "_:part", "ex:other", "[ ex:q 1 ]"]
PAIRS = [
    "a sh:NodeShape",
    "a ex:Kind , sh:NodeShape",
    "fit:negative ex:b",
    "fit:negative ex:y , ex:b , ex:b",
    "sh:class ex:Old",
    "sh:class ex:Old , ex:Older ;",
    "sh:class ex:Old {| ex:by ex:me |}",
    "fit:negative ex:b ~ ex:claim",
    "sh:node ex:H",
    "sh:node _:part",
    "sh:node [ sh:message '''two\nlines''' ]",
    "sh:property [ sh:path ( ex:r ex:s ) ; sh:name 'n' ; sh:minCount 1 ]",
    "sh:or ( [ sh:class ex:A ] [] )",
    "sh:in ( )",
    "sh:targetNode ex:a",
    "rdfs:label 'noted' {| ex:by ex:you |}",
    "rdfs:label '# . ;'",
    "rdfs:seeAlso [ sh:class ex:Kept ] , ( ex:P )",
]
ASIDES = [
    "ex:H fit:helperOf ex:P .",
    "ex:H a sh:NodeShape ; sh:class ex:A ; fit:helperOf ex:P .",
    "@prefix sh: <http://www.w3.org/ns/shacl#> .",
    "BASE <http://example.org/>",
    "[ sh:node ex:H ] .",
]
GAPS = [
    " ",
    " ",
    " ",
    " ",
    "\n",
    "\n    ",
    "\r\n\t",
    "\r",
    "\n\n",
    " # note {} .\n",
    "\n  # note {}\r\n  ",
    "  ",
]


def text_of(data):
    """Three bytes give a pair, what comes after it, and the gaps between its tokens."""
    parts, is_open = [], False
    for pair, ending, layout in zip(data[::3], data[1::3], data[2::3], strict=False):
        written = f"{';' if is_open else SUBJECTS[ending % len(SUBJECTS)]} {PAIRS[pair % len(PAIRS)]}"
        is_open = ending < 128
        if not is_open:
            written += " . " + (ASIDES[ending % len(ASIDES)] if ending > 220 else "")
        for index, token in enumerate(tokenize(written)):
            gap = GAPS[layout * (index + 1) // 7 % len(GAPS)] if layout % 2 or token.text in ".;" else " "
            parts += [token.text, gap.format(len(parts))]
    return PREFIXES + DATA + "".join(parts) + "." * is_open


def project_of(text):
    return Project(dataset_of([Source.from_text(text, "main.ttl")]))


def comments(text):
    return {token.text for token in tokenize(text) if token.kind == "comment"}


def assert_keeps(before, after, may_go):
    """Anonymous nodes are renamed when their neighbours change, so all count as one."""

    def outline(source):
        return Counter(
            tuple("[]" if blanks.cluster_of([t]) else t for t in triple) for triple in source.triples()
        )

    assert not after.errors
    assert all(comment in after.text for comment in comments(before.text))
    assert [triple for triple in outline(before) - outline(after) if not may_go(*triple)] == []


def is_constraint(subject, predicate, _object):
    if subject == ex("P"):
        return predicate in SH and predicate != SH.targetNode
    return subject == ex("H") or subject[0] in "_["


def check(data):
    project = project_of(text_of(data))
    (source,) = project.dataset.sources
    assert not source.errors
    if not project.annotations.findings:
        for as_ in ("positive", "negative", "none"):
            check_marking(project, source, as_)
        check_writing(project, source)


def check_marking(project, source, as_):
    try:
        (marked,) = edited(project.dataset, mark(project, ex("P"), ex("b"), as_)).sources
    except NotEditableError as error:
        assert has_annotation(source), error
        return
    assert_keeps(source, marked, lambda *triple: triple == (ex("P"), FIT.negative, ex("b")))
    assert {p for s, p, o in marked.triples() if (s, o) == (ex("P"), ex("b"))} == {FIT[as_]} - {FIT.none}


def check_writing(project, source):
    edit = shape_edit(project, answer_of(project), Budget(), replace=True)
    if isinstance(edit, Refusal):
        assert has_annotation(source) and "no safe place" not in edit.reason, edit.reason
        return
    (written,) = edit.project.dataset.sources
    assert_keeps(source, written, is_constraint)
    again = project_of(written.text)
    assert shape_edit(again, answer_of(again), Budget(), replace=True).replacements == ()


def has_annotation(source):
    """A statement with `~` or `{| |}` is the only kind that the writer may refuse to change."""
    return any(predicate == RDF.reifies for _, predicate, _ in source.triples())


if __name__ == "__main__":
    fuzz(check)
