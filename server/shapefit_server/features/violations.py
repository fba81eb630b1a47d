"""The two ways out of a violation: correct the data, or say that it is fine and relax the shape."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from shapefit_core.checking.words import Wording
from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.common.words import listed
from shapefit_core.editing.correct import corrected
from shapefit_core.rdf.findings import Finding, Location, Position
from shapefit_core.render.words.repair import correction_title
from shapefit_core.shacl.validation.validation import Validation
from shapefit_core.shacl.validation.violations import Violation
from shapefit_server.features.action import Action
from shapefit_server.features.cursor import statement_at
from shapefit_server.features.repair import accepting_actions
from shapefit_server.features.stores import offers_with_stores
from shapefit_server.features.words import hedged
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.questions import BRIEF_SECONDS
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: Those nearest to the cursor get offers: so many violations, and so many pairs of a node and a shape.
_MOST_CORRECTED = 6
_MOST_ACCEPTED = 3


class _Shown(NamedTuple):
    study: Study
    validation: Validation
    violation: Violation
    place: Location

    @property
    def finding(self) -> Finding:
        return Wording(self.study.dataset).violation(self.violation)


def violation_actions(
    snapshot: Snapshot, file: str, start: Position, end: Position, effort: Effort
) -> Iterator[Action]:
    """For all of the lines from `start` to `end`, since some editors ask at the cursor alone."""
    brief = effort.at_most(BRIEF_SECONDS)
    shown = sorted(
        _shown(snapshot, file, start, end, brief), key=lambda each: not _touches(each.place, start, end)
    )
    actions = list(_corrections(shown[:_MOST_CORRECTED], brief))
    budget = brief.budget()
    failures: dict[tuple[str, str], _Shown] = {}
    for each in shown:
        failures.setdefault((each.violation.targeted.shape, each.violation.focus), each)
    for (shape, node), each in list(failures.items())[:_MOST_ACCEPTED]:
        offers = accepting_actions(snapshot, file, shape, node, brief)
        actions += (
            replace(a, finding=each.finding) for a in offers_with_stores(snapshot, file, budget, offers)
        )
    yield from {(each.title, each.replacements): each for each in actions}.values()


def _shown(snapshot: Snapshot, file: str, start: Position, end: Position, effort: Effort) -> Iterator[_Shown]:
    statements = filter(None, (statement_at(snapshot, file, at) for at in (start, end)))
    terms = {term for statement in statements for triple in statement.triples for term in triple[::2]}
    for study in snapshot.studies_holding(file) if terms else ():
        # An invalid file is meant to fail, and the other graphs of a project say nothing about this file.
        if study.frame.part == "invalid" or (study.frame.part != "lone" and study.file != file):
            continue
        validation, wording = study.validation(effort).value, Wording(study.dataset)
        for violation in validation.violations if validation else ():
            # To find a violation's place takes long, so those of other statements are ruled out first.
            if violation.status == "violated" and (violation.triple or [violation.focus])[0] in terms:
                at = wording.place(violation)
                if (
                    validation
                    and at
                    and at.file == file
                    and start.line <= at.end.line
                    and at.start.line <= end.line
                ):
                    yield _Shown(study, validation, violation, at)


def _touches(place: Location, start: Position, end: Position) -> bool:
    return place.start <= end and start <= place.end


def _corrections(shown: list[_Shown], effort: Effort) -> Iterator[Action]:
    budget = effort.budget()
    with suppress(OutOfBudgetError):
        for each in shown:
            project = each.study.project
            for found in corrected(project, each.validation, each.violation, budget):
                title = correction_title(found.correction, project.prefixes)
                if found.outdated:
                    shapes = listed(found.outdated, name=project.prefixes.shorten)
                    title += f" (it is a negative example of {shapes}, and would then conform)"
                yield Action(hedged(title, project.dataset), found.replacements, finding=each.finding)
