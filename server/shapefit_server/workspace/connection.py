"""The store of a `shapefit.toml` that the user has allowed, and all that has been read of it."""

from dataclasses import replace
from datetime import datetime

from shapefit_core.common.budget import OutOfBudgetError
from shapefit_core.project.project import Project
from shapefit_core.rdf.store.client import Client, Row
from shapefit_core.rdf.store.endpoint import Endpoint, StoreError
from shapefit_core.rdf.store.graph import StoreGraph


class Connection:
    """Replies are kept for as long as this lasts, and shared by all graphs. To refresh, make a new one."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._client: _Client | None = None
        #: By what the prefixes of the files make of `type-predicate` and `subclass-predicate`.
        self._graphs: dict[object, StoreGraph] = {}

    @property
    def failure(self) -> str | None:
        """Why the store is no longer asked."""
        return self._client.failure if self._client else None

    @property
    def read_at(self) -> datetime | None:
        return self._client.read_at if self._client else None

    def joined_to(self, project: Project) -> Project:
        """Sends nothing yet. Raises `StoreError`."""
        endpoint, files, prefixes = self.endpoint, project.dataset.data, project.prefixes
        self._client = self._client or _Client(endpoint)
        key = tuple(
            prefixes.expand(name) for name in (endpoint.type_predicate, endpoint.subclass_predicate) if name
        )
        if key not in self._graphs:
            self._graphs[key] = StoreGraph.open(endpoint, files, prefixes, self._client)
        return replace(project, dataset=replace(project.dataset, data=self._graphs[key].over(files)))


class _Client(Client):
    """A store that fails is not asked again at each key. All work on it then stops, as when time runs out."""

    failure: str | None = None

    def _rows(self, projection: str, body: str, variables: str = "") -> list[Row]:
        if self.failure is None:
            try:
                return super()._rows(projection, body, variables)
            except StoreError as error:
                self.failure = error.findings[0].message
        raise OutOfBudgetError("partial")
