"""The result of a check as a W3C validation report."""

from collections.abc import Iterator, Sequence
from itertools import chain

from shapefit_core.checking.check import Report
from shapefit_core.rdf import blanks
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term, is_blank, literal
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.drafts import path_turtle
from shapefit_core.shacl.validation.violations import Violation
from shapefit_core.shacl.validation.words import Name, describe, describe_loop

_Statements = Iterator[tuple[Term, str]]

_SOURCE = "<http://purl.org/dc/terms/source>"


def report_turtle(report: Report) -> str:
    """Says that the data conforms only if that is proved. SHACL has no place for examples."""
    return reports_turtle([(report, None)], report.project.dataset.prefixes)


def reports_turtle(
    reports: Sequence[tuple[Report, str | None]], prefixes: Prefixes, is_whole: bool = True
) -> str:
    """Several as one. Each result names the file that comes with its report, if one does."""
    names, results = _Names(prefixes), list[_Statements]()
    for report, file in reports:
        own = [_result(violation, names, report.wording.name) for violation in report.violations]
        own += [_loop_result(report, names)] if report.validation.loop else []
        results += [chain(result, [(_SOURCE, literal(file))] if file else []) for result in own]
    is_open = any(report.validation.unevaluated or report.stopped_by for report, _ in reports)
    conforms = is_whole and not (results or is_open)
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
    return "\n".join([*names.declarations(), "", " ;\n".join(parts) + " ."])


class _Names(dict[Term, str]):
    """Writes terms, and labels each blank node, since the report may name it more than once."""

    def __init__(self, prefixes: Prefixes) -> None:
        self._prefixes = Prefixes(prefixes.namespaces).with_well_known()

    def __missing__(self, term: Term) -> str:
        if term.startswith("<<"):
            words = blanks.parts(term)
            self[term] = " ".join(word if word in ("<<(", ")>>") else self[word] for word in words)
        else:
            self[term] = f"_:b{len(self)}" if is_blank(term) else self._prefixes.shorten(term)
        return self[term]

    def declarations(self) -> list[str]:
        used = {written.rpartition("^^")[2].partition(":")[0] for written in self.values()}
        namespaces = sorted(self._prefixes.namespaces.items())
        return [f"@prefix {name}: <{namespace}> ." for name, namespace in namespaces if name in used]


def _result(violation: Violation, names: _Names, name: Name) -> _Statements:
    yield SH.focusNode, names[violation.focus]
    if violation.path:
        yield SH.resultPath, path_turtle(violation.path, names.__getitem__)
    if violation.value:
        yield SH.value, names[violation.value]
    yield SH.resultSeverity, names[violation.source.severity]
    yield SH.sourceShape, names[violation.source.shape]
    yield SH.sourceConstraintComponent, names[violation.constraint.component]
    # SHACL asks for exactly the shape's own messages, if it has any.
    own = violation.source.messages if violation.status != "undefined" else ()
    yield from ((SH.resultMessage, names[m]) for m in own or [literal(describe(violation, name))])


def _loop_result(report: Report, names: _Names) -> _Statements:
    loop = report.validation.loop
    yield SH.focusNode, names[loop[0][1]]
    yield SH.resultSeverity, names[SH.Violation]
    yield SH.sourceShape, names[loop[0][0]]
    yield SH.sourceConstraintComponent, names[SH.NotConstraintComponent]
    yield SH.resultMessage, literal(describe_loop(loop, report.validation.semantics, report.wording.name))
