"""The store of a `shapefit.toml` that the user has allowed, and all that has been read of it."""

from dataclasses import replace
from datetime import datetime

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.project import Project
from shapefit_core.rdf.store.client import Client
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.transport import Reply, Transport


class Connection:
    """Replies are kept for as long as this lasts, and shared by all graphs. To refresh, make a new one."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        #: Why the store is no longer asked. One that fails must not be tried again at each key.
        self.failure: str | None = None
        self._client: Client | None = None
        #: By what the prefixes of the files make of `type-predicate` and `subclass-predicate`.
        self._graphs: dict[object, StoreGraph] = {}

    @property
    def read_at(self) -> datetime | None:
        return self._client.read_at if self._client else None

    def close(self) -> None:
        """Work on earlier snapshots may go on, but sends nothing more."""
        self.failure = "The store's settings have changed meanwhile, or it is being read again. Try again."

    def joined_to(self, project: Project) -> Project:
        """Sends nothing yet. Raises `StoreError`."""
        endpoint, files, prefixes = self.endpoint, project.dataset.data, project.prefixes
        self._client = self._client or Client(endpoint, _Transport(self))
        key = tuple(
            prefixes.expand(name) for name in (endpoint.type_predicate, endpoint.subclass_predicate) if name
        )
        if key not in self._graphs:
            self._graphs[key] = StoreGraph.open(endpoint, files, prefixes, self._client)
        return replace(project, dataset=replace(project.dataset, data=self._graphs[key].over(files)))


class _Transport(Transport):
    """After a failure, all work on the store stops as it does when time runs out."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection.endpoint)
        self._connection = connection

    def post(self, query: str, budget: Budget) -> Reply:
        def poll() -> bool:
            """Runs before each request, be it a retry, and during it."""
            if self._connection.failure:
                raise OutOfBudgetError("partial")
            budget.check()
            return False

        try:
            return super().post(query, Budget(budget.seconds_left, poll))
        except StoreError as error:
            self._connection.failure = error.findings[0].message
            raise OutOfBudgetError("partial") from None
