"""All that a check has to say, of files that are named or of a project. Every format is made from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from shapefit_core.checking.check import Report
from shapefit_core.checking.options import FOCUS
from shapefit_core.common.memo import cached_property
from shapefit_core.rdf.findings import Finding, Location
from shapefit_core.shacl.validation.violations import Violation

if TYPE_CHECKING:
    from shapefit_core.checking.suites import Run

#: What a finding does to the verdict. `mistake` is bad input, and `open` is what could not be checked.
Effect = Literal["mistake", "fails", "open", "none"]

NO_FOCUS = "no-focus"
_LEAVING_OPEN = ("not-evaluated", "undecided")


class Entry(NamedTuple):
    finding: Finding
    effect: Effect
    #: For a result of validation: that, and the report that has it.
    violation: Violation | None = None
    report: Report | None = None


class Checked(NamedTuple):
    """One graph. It has no report if a mistake in its files kept it from being checked."""

    files: tuple[str, ...]
    report: Report | None
    passes: bool | None
    is_invalid: bool = False

    @property
    def is_store(self) -> bool:
        return self.report is not None and self.report.project.dataset.data.is_remote


@dataclass(frozen=True, eq=False)
class Outcome:
    conforms: bool | None
    #: About the input. Those that are errors kept some or all of it from being checked.
    notices: tuple[Finding, ...]
    graphs: tuple[Checked, ...] = ()
    run: Run | None = None

    @staticmethod
    def of_files(report: Report, notices: Iterable[Finding] = ()) -> Outcome:
        dataset = report.project.dataset
        files = tuple(each.name for each in dataset.sources if each.name not in dataset.shapes_only)
        if dataset.data.is_remote:
            from shapefit_core.rdf.store.listing import store_of

            files = (store_of(dataset.data).client.endpoint.name, *files)
        return Outcome(report.conforms, tuple(notices), (Checked(files, report, report.conforms),))

    @staticmethod
    def of_run(run: Run) -> Outcome:
        graphs = tuple(
            Checked(each.names, each.report, each.passes, each.case.is_invalid) for each in run.cases
        )
        return Outcome(run.conforms, run.notices, graphs, run)

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(each for each in self.notices if each.severity == "error")

    @property
    def exit_code(self) -> int:
        return 2 if self.errors else {True: 0, False: 1, None: 3}[self.conforms]

    @cached_property
    def valid(self) -> tuple[Report, ...]:
        """Of the graphs that must conform."""
        return tuple(each.report for each in self.graphs if each.report and not each.is_invalid)

    @property
    def reports(self) -> Sequence[Report]:
        """Also of invalid files, and of the examples that a project marks."""
        return self.run.reports if self.run else self.valid

    @cached_property
    def results(self) -> list[Entry]:
        """Those of invalid files are as they should be, and are left out. What graphs share is said once."""
        entries, said = list[Entry](), set[Finding]()
        for report in self.valid:
            allowed = report.validation.extent.allowed
            own = [
                Entry(finding, "none" if violation.severity in allowed else "fails", violation, report)
                for violation, finding in zip(report.violations, report.findings, strict=False)
            ]
            if len(self.valid) > 1:
                own = [each for each in own if each.finding not in said]
                said.update(each.finding for each in own)
            entries += own
        return entries

    @cached_property
    def remarks(self) -> tuple[Finding, ...]:
        """The findings other than results and notices."""
        found = self.run.remarks if self.run else [each for report in self.valid for each in report.remarks]
        return (*found, *self._untargeted())

    @cached_property
    def idleness(self) -> tuple[Finding, ...]:
        """The warning that all conforms only because nothing was checked, if that is so."""
        if not self.conforms or any(each.validation.settled or each.examples for each in self.reports):
            return ()
        return (Finding(NO_FOCUS, "no shape has a focus node or examples to check", None, "warning"),)

    @property
    def is_aborted(self) -> bool:
        return self.conforms is False and any(each.project.extent.aborts for each in self.reports)

    @cached_property
    def entries(self) -> list[Entry]:
        """Everything, in the order of the files. What has no place is put at a file that was checked."""
        entries = [
            *(Entry(each, self._effect(each, "mistake")) for each in self.notices),
            *self.results,
            *(Entry(each, self._effect(each, "fails")) for each in self.remarks + self.idleness),
        ]
        return sorted(map(self._placed, entries), key=lambda each: each.finding.location or Location(""))

    def _effect(self, finding: Finding, of_an_error: Effect) -> Effect:
        if finding.severity == "error":
            return of_an_error
        return "open" if finding.code in _LEAVING_OPEN and not self.conforms else "none"

    def _placed(self, entry: Entry) -> Entry:
        report = entry.report or next(iter(self.reports), None)
        if entry.finding.location or not report or not report.project.dataset.sources:
            return entry
        file = Location(report.project.dataset.sources[0].name)
        return entry._replace(finding=replace(entry.finding, location=file))

    def _untargeted(self) -> Iterator[Finding]:
        if not self.valid or self.errors or self.is_aborted:
            return
        problems = [result.problem for report in self.reports for result in report.examples]
        nodes = frozenset.intersection(*(report.validation.untargeted for report in self.valid))
        for node in sorted(nodes.difference(*(each.positives + each.negatives for each in problems))):
            message = f"{self.valid[0].wording.name(node)} was not checked, since no shape targets it"
            yield Finding(FOCUS, message, None, "warning")
