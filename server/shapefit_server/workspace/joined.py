"""A study's files together with a store."""

from __future__ import annotations

from typing import TYPE_CHECKING

from shapefit_core.common.budget import Budget, OutOfBudgetError
from shapefit_core.project.annotations import Annotations, read_annotations
from shapefit_core.project.project import Project, with_annotations
from shapefit_core.rdf.store.endpoint import StoreError

if TYPE_CHECKING:
    from shapefit_server.workspace.connection import Connection


class Joined:
    """To make one sends nothing. To read `project` may take time, and raise `OutOfBudgetError`."""

    def __init__(self, of_files: Project, connection: Connection) -> None:
        self.project, self.connection = of_files, connection
        #: Why the store could not be joined at all. `project` then has the files alone.
        self._obstacle: str | None = None
        self._has_found_examples = False
        try:
            self.project = connection.joined_to(of_files)
        except StoreError as error:
            self._obstacle = error.findings[0].message
        with_annotations(self.project, _annotations_of(of_files, has_examples=False))

    @property
    def failure(self) -> str | None:
        """Why the store cannot be read."""
        return self._obstacle or self.connection.failure

    def reads_as(self, other: Joined | None) -> bool:
        """An edit to a prefix changes no triple, but may change what `type-predicate` stands for."""
        return (
            other is not None
            and self._obstacle == other._obstacle
            and self.project.dataset.data.aliases == other.project.dataset.data.aliases
        )

    def find_examples(self, budget: Budget) -> None:
        """Until the store has been asked for them, all are taken to be there. Raises `OutOfBudgetError`."""
        if self._obstacle:
            raise OutOfBudgetError("partial")
        if not self._has_found_examples:
            with self.project.dataset.data.reading(budget):
                with_annotations(self.project, _annotations_of(self.project, has_examples=True))
            self._has_found_examples = True


def _annotations_of(project: Project, has_examples: bool) -> Annotations:
    return read_annotations(
        project.dataset, project.default_language, project.default_semantics, has_examples
    )
