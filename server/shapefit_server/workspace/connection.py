"""The store of a `shapefit.toml` that the user has allowed, and all that has been read of it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.project import Project
from shapefit_core.rdf.store.client import Client, Row
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.transport import Reply, Transport

_CLOSED = "The store's settings have changed meanwhile, or it is being read again. Try again."


class Connection:
    """Replies are kept for as long as this lasts, and shared by all graphs. To refresh, make a new one."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._client: _Client | None = None
        self._is_closed = False
        #: By what the prefixes of the files make of `type-predicate` and `subclass-predicate`.
        self._graphs: dict[object, StoreGraph] = {}

    @property
    def failure(self) -> str | None:
        """Why the store is no longer asked."""
        return _CLOSED if self._is_closed else self._client.failure if self._client else None

    @property
    def read_at(self) -> datetime | None:
        return self._client.read_at if self._client else None

    def close(self) -> None:
        """Work on earlier snapshots may go on, but sends nothing more."""
        self._is_closed = True

    def joined_to(self, project: Project) -> Project:
        """Sends nothing yet. Raises `StoreError`."""
        endpoint, files, prefixes = self.endpoint, project.dataset.data, project.prefixes
        self._client = self._client or _Client(endpoint, lambda: self._is_closed)
        key = tuple(
            prefixes.expand(name) for name in (endpoint.type_predicate, endpoint.subclass_predicate) if name
        )
        if key not in self._graphs:
            self._graphs[key] = StoreGraph.open(endpoint, files, prefixes, self._client)
        return replace(project, dataset=replace(project.dataset, data=self._graphs[key].over(files)))


class _Client(Client):
    """A store that fails is not asked again at each key. All work on it then stops, as when time runs out."""

    def __init__(self, endpoint: Endpoint, is_closed: Callable[[], bool]) -> None:
        super().__init__(endpoint)
        self._transport = _Transport(endpoint, is_closed)
        self.failure: str | None = None

    def _rows(self, projection: str, body: str, variables: str = "") -> list[Row]:
        if self.failure is None:
            try:
                return super()._rows(projection, body, variables)
            except StoreError as error:
                self.failure = error.findings[0].message
        raise OutOfBudgetError("partial")


class _Transport(Transport):
    """Stops once it is closed. The budget is polled before each request, be it a retry, and during it."""

    def __init__(self, endpoint: Endpoint, is_closed: Callable[[], bool]) -> None:
        super().__init__(endpoint)
        self._is_closed = is_closed

    def post(self, query: str, budget: Budget) -> Reply:
        def poll() -> bool:
            if self._is_closed():
                raise OutOfBudgetError("partial")
            budget.check()
            return False

        return super().post(query, Budget(budget.seconds_left, poll))
