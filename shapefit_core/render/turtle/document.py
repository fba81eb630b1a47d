"""Answers as a Turtle document of their own."""

import textwrap
from collections.abc import Collection, Iterator
from itertools import count

from shapefit_core.project.project import Project
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term
from shapefit_core.render.drafts import INDENT
from shapefit_core.render.turtle.naming import Namer
from shapefit_core.render.turtle.shacl import define, shape_statement
from shapefit_core.render.words.notes import notes_on
from shapefit_core.render.words.verdict import headline, shortfall
from shapefit_core.solving.answer import Answer


def turtle_document(project: Project, *answers: Answer, with_comments: bool = True) -> str:
    """Prefixes, and each shape below comments that say what its reader should know."""
    name = Namer(Prefixes(), project.dataset.prefixes)
    blocks = [
        (_comments(project, answer) if with_comments else "") + _statements(project, answer, name)
        for answer in answers
    ]
    return with_prefixes(name, blocks)


def with_prefixes(name: Namer, blocks: list[str]) -> str:
    """A document of the blocks that `name` has spelled, each of which ends its last line."""
    header = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in sorted(name.undeclared.items()))
    return "\n".join(filter(None, [header, *blocks]))


def turtle_statements(project: Project, answer: Answer) -> str:
    """The shape alone, to show beside a file that has the prefixes."""
    return _statements(project, answer, Namer(Prefixes(), project.dataset.prefixes)).rstrip("\n")


def helper_names(project: Project, shape: Term, reusable: Collection[Term]) -> Iterator[Term]:
    """IRIs like the shape's that the graph does not use, or uses only for what is being replaced."""
    graphs = project.dataset.shapes, project.dataset.annotations
    for number in count(1):
        helper = f"{shape[:-1]}_{number}>"
        if helper in reusable or all(graph.node(helper) is None for graph in graphs):
            yield helper


def _statements(project: Project, answer: Answer, name: Namer) -> str:
    if answer.result is None or not answer.result.is_writable:
        return ""
    shape = answer.problem.shape
    definition = define(
        shape, answer.result, helper_names(project, shape, ()), name, INDENT, project.dataset.data.aliases
    )
    return (
        "\n\n".join([shape_statement(shape, definition.constraints, name, INDENT), *definition.helpers])
        + "\n"
    )


def _comments(project: Project, answer: Answer) -> str:
    prefixes = project.prefixes
    notes = [note for note in (shortfall(answer, prefixes), *notes_on(project, answer)) if note]
    if notes:
        notes.insert(0, f"{prefixes.shorten(answer.problem.shape)}: {headline(answer)}")
    return "".join(f"# {line}\n" for note in notes for line in wrapped(note, 108))


def wrapped(paragraph: str, width: int) -> list[str]:
    """Lines that never break inside a name."""
    return textwrap.wrap(paragraph, width, break_long_words=False, break_on_hyphens=False)
