"""The result of a check as a W3C validation report."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from shapefit_core.checking.check import Report
from shapefit_core.checking.outcome import Outcome
from shapefit_core.rdf import blanks
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.parsing.lenient import LANGUAGE
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, is_blank, is_literal, literal, literal_parts
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.render.drafts import path_turtle
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import Name, describe, describe_loop

_Statements = Iterator[tuple[Term, str]]

_SOURCE = "<http://purl.org/dc/terms/source>"
_NAMING_DATA = (SH.targetNode, SH.hasValue, SH["in"])


def report_turtle(report: Report) -> str:
    return outcome_turtle(Outcome.of_files(report))


def outcome_turtle(outcome: Outcome) -> str:
    """Says that the data conforms only if that is proved. SHACL has no place for examples or invalid files.

    In a project, each result of a graph of one file names that file.
    """
    names = _Names(outcome.valid[0].project.dataset.prefixes if outcome.valid else Prefixes())
    results, shapes = list[_Statements](), _Descriptions(names)
    for files, report, _, is_invalid in outcome.graphs:
        if report is None or is_invalid:
            continue
        own = [_result(violation, names, report.wording.name) for violation in report.violations]
        own += [_loop_result(report, names)] if report.validation.loop else []
        origin = [(_SOURCE, literal(files[0]))] if outcome.run and len(files) == 1 else []
        results += [chain(result, origin) for result in own]
        sources = (node for each in report.violations for node in (each.source.shape, each.source_constraint))
        shapes.add(filter(None, dict.fromkeys(sources)), report.project.dataset.shapes)
    conforms = not outcome.errors and not any(
        report.stopped_by or found.failures or found.loop or found.unevaluated
        for report in outcome.valid
        if (found := report.validation)
    )
    parts = [
        f"[] a {names[SH.ValidationReport]}",
        f"    {names[SH.conforms]} {str(conforms).lower()}",
        *(
            f"    {names[SH.result]} [\n        a {names[SH.ValidationResult]}"
            + "".join(f" ;\n        {names[predicate]} {value}" for predicate, value in result)
            + "\n    ]"
            for result in results
        ),
    ]
    return "\n\n".join(
        ["\n".join(names.declarations()), " ;\n".join(parts) + " .", *shapes.statements.values()]
    )


class _Names(dict[Term, str]):
    """Writes terms, and labels each blank node, since the report may name it more than once."""

    def __init__(self, prefixes: Prefixes) -> None:
        self._prefixes = Prefixes(prefixes.namespaces).with_well_known()

    def __missing__(self, term: Term) -> str:
        if term.startswith("<<"):
            words = blanks.parts(term)
            self[term] = " ".join(word if word in ("<<(", ")>>") else self[word] for word in words)
        elif is_literal(term) and (tag := literal_parts(term).language) and not LANGUAGE.fullmatch(tag):
            # RDF/XML may have a tag such as `en_US`, which Turtle cannot write.
            subtags = "-".join(re.findall("[a-z][a-z0-9]*", tag)) or "und"
            self[term] = literal(literal_parts(term).lexical, language=subtags)
        else:
            self[term] = f"_:b{len(self)}" if is_blank(term) else self._prefixes.shorten(term)
        return self[term]

    def declarations(self) -> list[str]:
        used = {written.rpartition("^^")[2].partition(":")[0] for written in self.values()}
        namespaces = sorted(self._prefixes.namespaces.items())
        return [f"@prefix {name}: <{namespace}> ." for name, namespace in namespaces if name in used]


class _Descriptions:
    """An anonymous shape cannot be looked up in the shapes graph, so the report says what it asks."""

    def __init__(self, names: _Names) -> None:
        self.statements: dict[Term, str] = {}
        self._names = names

    def add(self, shapes: Iterable[Term], graph: Graph) -> None:
        waiting = list(shapes)
        for node in waiting:
            if not is_blank(node) or node in self.statements:
                continue
            pairs = []
            for predicate, ends in sorted(graph.outgoing(graph.table.number(node)).items()):
                for end in sorted(map(graph.term, ends)):
                    members = _members(end, graph)
                    value = (
                        self._names[end]
                        if not members
                        else f"( {' '.join(self._names[m] for m in members)} )"
                    )
                    pairs.append(f"{'a' if predicate == RDF.type else self._names[predicate]} {value}")
                    waiting += [] if predicate in _NAMING_DATA else members or [end]
            if pairs:
                self.statements[node] = f"{self._names[node]} " + " ;\n    ".join(pairs) + " ."


def _members(head: Term, graph: Graph) -> list[Term]:
    """Empty for what cannot be written in round brackets."""
    members: dict[Term, Term] = {}
    while head != RDF.nil:
        edges = graph.outgoing(graph.table.number(head)) if is_blank(head) and head not in members else {}
        if {predicate: len(ends) for predicate, ends in edges.items()} != {RDF.first: 1, RDF.rest: 1}:
            return []
        members[head] = graph.term(edges[RDF.first][0])
        head = graph.term(edges[RDF.rest][0])
    return list(members.values())


def _result(violation: Violation, names: _Names, name: Name) -> _Statements:
    yield SH.focusNode, names[violation.focus]
    if violation.path:
        yield SH.resultPath, path_turtle(violation.path, names.__getitem__)
    if violation.value:
        yield SH.value, names[violation.value]
    yield SH.resultSeverity, names[violation.severity]
    yield SH.sourceShape, names[violation.source.shape]
    yield SH.sourceConstraintComponent, names[violation.component]
    if violation.source_constraint:
        yield SH.sourceConstraint, names[violation.source_constraint]
    # SHACL asks for exactly the shape's own messages, if it has any.
    own = violation.messages if violation.status != "undefined" else ()
    yield from ((SH.resultMessage, names[m]) for m in own or [literal(describe(violation, name))])


def _loop_result(report: Report, names: _Names) -> _Statements:
    loop = report.validation.loop
    yield SH.focusNode, names[loop[0][1]]
    yield SH.resultSeverity, names[SH.Violation]
    yield SH.sourceShape, names[loop[0][0]]
    yield SH.sourceConstraintComponent, names[SH.NotConstraintComponent]
    yield SH.resultMessage, literal(describe_loop(loop, report.validation.semantics, report.wording.name))
