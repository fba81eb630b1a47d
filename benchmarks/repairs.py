"""Whether a repair puts back a constraint that was deleted from published shapes, or made too strict."""

import random
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from benchmarks.harness import Options, Row
from benchmarks.published import COPY, SETS, Case, cases, published
from shapefit_core.common.budget import Budget
from shapefit_core.editing.changes import change_replacements
from shapefit_core.editing.difference import diff_between
from shapefit_core.editing.edit import after
from shapefit_core.editing.repair import repair
from shapefit_core.project.problem import DEFAULT_TIMEOUT, Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Triple, is_literal, literal, literal_parts, split_iri
from shapefit_core.rdf.vocabulary import RDF, SH, XSD
from shapefit_core.repairing.change import Change, Repair
from shapefit_core.shacl.reading.drafts import Part, integer

_MOST_LINES = 6


@dataclass(frozen=True)
class Outcome:
    case: Case
    repair: Repair
    #: Those that the diff removes, and those that it adds.
    lines: int
    seconds: float

    @property
    def is_restored(self) -> bool:
        wanted = self.case.source.path, self.case.constraint.parameter
        return self.lines <= _MOST_LINES and wanted in [(c.path, c.parameter) for c in self.repair.changes]

    @property
    def touches_only_it(self) -> bool:
        constraint = self.case.constraint
        touched = [(c.path, c.old and c.old.parameter) for c in self.repair.changes]
        return touched == [(self.case.source.path, constraint.parameter)]


def measure(options: Options) -> Iterator[Row]:
    deleted, strict = list[Outcome](), list[Outcome]()
    for name in SETS:
        draw = random.Random(0)
        found = list(cases(published(options.data / "real", name), draw))
        of_set = list(filter(None, (after_deleting(case, draw) for case in found)))
        deleted += of_set
        strict += filter(None, map(after_tightening, found))
        yield Row(
            f"`{name}`: deleted constraints that come back", _share([each.is_restored for each in of_set])
        )
    lost = Counter(split_iri(each.case.constraint.parameter)[1] for each in deleted if not each.is_restored)
    yield Row(
        f"All five: a constraint of the same kind on the same path, in at most {_MOST_LINES} changed lines",
        _share([each.is_restored for each in deleted]),
    )
    yield Row("The others, by kind", ", ".join(f"{count} `{kind}`" for kind, count in lost.most_common()))
    yield Row(
        "One constraint too strict: only that one is touched", _share([e.touches_only_it for e in strict])
    )
    times = [each.seconds for each in deleted + strict]
    yield Row("Time for one repair", f"median {median(times):.2f} s, longest {max(times):.1f} s")


def after_deleting(case: Case, draw: random.Random) -> Outcome | None:
    """None where no slip breaks just this constraint."""
    copy = case.broken_copy(draw)
    return _repaired(case, None, copy) if copy else None


def after_tightening(case: Case) -> Outcome | None:
    """None where no stricter constraint of its kind fails a positive."""
    stricter = _stricter(case)
    outcome = _repaired(case, stricter, []) if stricter else None
    return outcome if outcome and outcome.repair.status != "passes" else None


def _stricter(case: Case) -> Part | None:
    parameter, value = case.constraint.parameter, case.constraint.value
    counts, first = list(map(len, case.values)), case.values[0][0]
    length = len(literal_parts(first).lexical) if is_literal(first) else 0
    stricter = {
        SH.minCount: integer(min(counts) + 1),
        SH.maxCount: integer(max(counts) - 1),
        SH.minLength: integer(length + 1),
        SH.maxLength: integer(max(0, length - 1)),
        SH.datatype: XSD.token,
        SH["class"]: "<urn:benchmark:Narrower>",
        SH.nodeKind: SH.BlankNode,
        SH.pattern: literal("^[0-9]{40}$"),
        SH["in"]: RDF.nil,
        SH.languageIn: RDF.nil,
        SH.minInclusive: integer(10**9),
        SH.maxInclusive: integer(-(10**9)),
    }
    return Part(parameter, stricter[parameter]) if stricter.get(parameter, value) != value else None


def _repaired(case: Case, new: Part | None, copy: Sequence[Triple]) -> Outcome:
    old = case.constraint
    change = Change(old.shape, old, new, "", None, old.parameter, is_relaxation=True)
    project = _with_triples(after(case.project, change_replacements(case.project, [change])), copy)
    problem = Problem(
        case.shape, tuple(sorted(case.positives)), (COPY,) if copy else (), semantics="supported"
    )
    assert project.catalogue.definitions, "the shapes are read before the clock starts"
    start = time.perf_counter()
    repaired = repair(project, problem, Budget(DEFAULT_TIMEOUT))
    seconds = time.perf_counter() - start
    diff = diff_between(project.dataset, repaired.project.dataset).splitlines()
    lines = sum(line[:1] in "+-" and line[:4] not in ("+++ ", "--- ") for line in diff)
    return Outcome(case, repaired.repair, lines, seconds)


def _with_triples(project: Project, triples: Sequence[Triple]) -> Project:
    data = project.dataset.sources[-1]
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    return replace(
        project, dataset=project.dataset.with_source(*data.edited(len(data.text), len(data.text), text))
    )


def _share(successes: Sequence[bool]) -> str:
    return f"{sum(successes)} of {len(successes)}" + f" ({sum(successes) / max(1, len(successes)):.0%})"
