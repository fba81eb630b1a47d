"""Ways to spoil a case: a copy of a positive that breaks its constraint, or a stricter constraint."""

import random
import re
from collections.abc import Iterator

from benchmarks.published import Case
from shapefit_core.common.budget import Budget
from shapefit_core.editing.edit import after
from shapefit_core.editing.old_constraints import triples_of
from shapefit_core.editing.rewrite import Rewrites, statements_about
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, Triple, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, RDFS, SH, XSD
from shapefit_core.shacl.evaluation.assignments import Assignments
from shapefit_core.shacl.evaluation.conditions import text
from shapefit_core.shacl.reading.definitions import RANGES
from shapefit_core.shacl.reading.drafts import Part, integer
from shapefit_core.shacl.reading.syntax import NODE_KINDS

COPY = "<urn:benchmark:copy>"

_TWIN, _BLANK, _OTHER = "<urn:benchmark:twin>", "_:twin", "<urn:benchmark:other>"
_NARROWER_CLASS = "<urn:benchmark:Narrower>"
_NARROWER_DATATYPES = {
    XSD.string: XSD.token,
    XSD.decimal: XSD.integer,
    XSD.integer: XSD.nonNegativeInteger,
    XSD.nonNegativeInteger: XSD.positiveInteger,
    XSD.dateTime: XSD.dateTimeStamp,
}


def broken_copies(case: Case, draw: random.Random) -> Iterator[list[Triple]]:
    """Copies of the positives with one slip each, that the shape rejects."""
    on_path = {term for term, operands in case.source.path or () if not operands}
    for original in case.positives:
        triples = _described(case, original, COPY)
        own, rest = ([t for t in triples if (t[1] in on_path) == side] for side in (True, False))
        slips = list(_slips(case, own)) if own else []
        draw.shuffle(slips)
        yield from (rest + slip for slip in slips if not accepts_copy(case.project, case.shape, rest + slip))


def accepts_copy(project: Project, shape: Term, triples: list[Triple]) -> bool:
    graph = project.dataset.data.changed(triples)
    return bool(
        Assignments(project.catalogue, graph, "supported", Budget()).upper(shape, [graph.table.number(COPY)])
    )


def _slips(case: Case, own: list[Triple]) -> Iterator[list[Triple]]:
    """No value, one value too many, or one wrong value."""
    (_, predicate, value), *kept = own
    more, wrong = (
        _other_literals(case, value) if is_literal(value) else ([_TWIN], [_BLANK, case.positives[-1]])
    )
    more += [other for values in case.values for other in values if other != value][:1]
    wrong += [literal("see the notes"), integer(-7), _OTHER]

    def stating(other: Term) -> list[Triple]:
        return [
            (COPY, predicate, other),
            *(_described(case, value, other) if other in (_TWIN, _BLANK) else ()),
        ]

    yield []
    yield from (own + stating(other) for other in more)
    yield from (kept + stating(other) for other in wrong)


def _other_literals(case: Case, value: Term) -> tuple[list[Term], list[Term]]:
    """Some that are like `value`, and some that are amiss."""
    lexical, datatype, language = literal_parts(value)
    is_limit = case.constraint.parameter == SH.maxLength
    too_long = 1 + (int(literal_parts(case.constraint.value).lexical) if is_limit else 9)
    next_digit = re.sub(r"\d", lambda digit: str(int(digit[0]) % 9 + 1), lexical, count=1)
    alike = {"true": "false", "false": "true"}.get(lexical) or (
        next_digit if next_digit != lexical else f"{lexical}2"
    )
    amiss = ("", "?! ?!", f"{lexical}\x01", (lexical * too_long)[:too_long])
    mistyped = literal(lexical, XSD.anyURI if datatype == XSD.string else XSD.string)
    return [literal(alike, datatype, language)], [
        *(literal(each, datatype, language) for each in amiss),
        mistyped,
    ]


def _described(case: Case, node: Term, name: Term) -> list[Triple]:
    return sorted((name, p, o) for _, p, o in triples_of(case.project.dataset.data, node))


def stricter_versions(case: Case) -> Iterator[tuple[Project, list[Triple]]]:
    """The shapes with the constraint narrowed, each with the triples that it needs."""
    parameter, old = case.constraint.parameter, case.constraint.value
    if parameter in (SH["in"], SH.languageIn, SH["or"], SH.xone):
        yield from ((project, []) for project in _with_a_member_less(case))
    for value in _stricter_values(case):
        if value != old:
            is_made_up = value == _NARROWER_CLASS
            yield case.changed_to(Part(parameter, value)), [(value, RDFS.subClassOf, old)] * is_made_up


def _stricter_values(case: Case) -> list[Term]:
    parameter, old, graph = case.constraint.parameter, case.constraint.value, case.project.dataset.data
    counts, values = list(map(len, case.values)), sorted({value for each in case.values for value in each})
    lengths = [len(text(value) or "") for value in values]
    if parameter in RANGES:
        return values
    if parameter == SH["class"]:
        return [
            *sorted(map(graph.term, graph.subjects(RDFS.subClassOf, graph.table.numbers[old])))[:1],
            _NARROWER_CLASS,
        ]
    if parameter == SH.nodeKind:
        return [kind for kind, starts in NODE_KINDS.items() if set(starts) < set(NODE_KINDS[old])]
    stricter = {
        SH.minCount: integer(min(counts) + 1),
        SH.maxCount: integer(max(counts) - 1),
        SH.minLength: integer(min(lengths) + 1),
        SH.maxLength: integer(max(0, max(lengths) - 1)),
        SH.datatype: _NARROWER_DATATYPES.get(old, old),
        SH.pattern: literal("^" + re.sub(r"[\\.?*+{}()\[\]|^$]", r"\\\g<0>", text(values[0]) or "") + "$"),
    }
    return [stricter.get(parameter, old)]


def _with_a_member_less(case: Case) -> Iterator[Project]:
    dataset, cell = case.project.dataset, case.constraint.value
    while cell != RDF.nil:
        triples = {each[1]: each for each in triples_of(dataset.shapes, cell)}
        rewrites, cell = Rewrites(dataset), triples[RDF.rest][2]
        for source, statement in statements_about(dataset, [triples[RDF.first]]):
            if written := statement.find(triples[RDF.first]):
                rewrites[source].overwrite(statement, written.object, "")
        yield after(case.project, rewrites.replacements())
