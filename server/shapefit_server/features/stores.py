"""Features on a graph that is partly in a store: reading it for a request, and saying how it stands."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from typing import TypeVar

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.store.endpoint import CODE
from shapefit_core.render.words.verdict import STOPS
from shapefit_server.features.action import Action, Refresh
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.roster import Roster
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

T = TypeVar("T")


def with_stores(snapshot: Snapshot, file: str, budget: Budget, work: Callable[[], T]) -> T:
    """`work` may read the stores of the graphs of `file`. Raises `RefusalError` if one cannot be read."""
    stores = [study.store for study in snapshot.studies_marking(file) if study.store]
    if not stores:
        return work()
    try:
        with ExitStack() as stack:
            for store in stores:
                stack.enter_context(store.project.dataset.data.reading(budget))
                store.find_examples(budget)
            return work()
    except OutOfBudgetError as stop:
        failures = (store.failure for store in stores)
        raise RefusalError(next(filter(None, failures), f"{STOPS[stop.cause]}.")) from None


def offers_with_stores(
    snapshot: Snapshot, file: str, budget: Budget, offers: Iterable[Action]
) -> Iterator[Action]:
    """As far as the stores let them be worked out."""
    found: list[Action] = []
    with suppress(RefusalError):
        with_stores(snapshot, file, budget, lambda: found.extend(offers))
    yield from found


def refresh_actions(snapshot: Snapshot, file: str) -> Iterator[Action]:
    """For editors that show no lenses."""
    if has_marks_in_store(snapshot.studies[file]):
        yield Action("Read the store again", command=Refresh())


def has_marks_in_store(study: Study) -> bool:
    return study.store is not None and any(map(study.place_of, study.project.annotations.names))


def store_line(study: Study) -> str:
    assert study.store is not None
    name, read_at = study.store.connection.endpoint.name, study.store.connection.read_at
    when = f"last read at {read_at.astimezone():%H:%M}" if read_at else "not read yet"
    return study.store_failure or f"Data from {name}, {when}"


def consent_findings(roster: Roster) -> Iterator[Finding]:
    manifest = roster.manifest
    if manifest.endpoint and not roster.connection:
        message = (
            f"Only files are read. To read the store at {manifest.endpoint.name},"
            " add its URL to shapefit.allowedEndpoints in your user settings."
        )
        yield Finding(CODE, message, manifest.endpoint_location, "information")
