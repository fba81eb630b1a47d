"""What `repair` returns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from shapefit_core.api.results import as_graph
from shapefit_core.editing.difference import changed_sources, diff_between
from shapefit_core.editing.repair import Repaired
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.save import replace_file
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.repair import repair_json, repair_text

if TYPE_CHECKING:
    import rdflib


class Repair:
    """The repair of one shape. `str` gives it as `shapefit fit --repair` prints it."""

    def __init__(
        self, original: Project, before: Project, repaired: Repaired, notices: tuple[str, ...]
    ) -> None:
        self._original, self._before, self._repaired = original, before, repaired
        repair = repaired.repair
        #: The IRI of the shape.
        self.shape = iri_text(repair.problem.shape)
        #: `passes` already, `repaired`, `impossible` or `unknown`. For the last two, `reason` says why.
        self.status, self.reason = repair.status, repair.obstacle
        #: Each change in words.
        self.changes = tuple(change.words for change in repair.changes)
        #: What to know about the input, and what had no say in the repair.
        self.notes = (*notices, *repair.notes)

    def __str__(self) -> str:
        return repair_text(self._before, self._repaired.repair, self.diff())

    def __repr__(self) -> str:
        return f"<Repair {self.shape}: {self.status}>"

    def diff(self) -> str:
        """A unified diff, which applies after those of the repairs before it."""
        return diff_between(self._before.dataset, self._repaired.project.dataset)

    def json(self) -> dict[str, Any]:
        """This problem's entry in the output of `shapefit fit --repair --format json`."""
        return repair_json(self._repaired.repair, self.diff())

    def texts(self) -> dict[str, str]:
        """The new text of each file that this repair, or one before it, changes."""
        return {
            new.name: new.text
            for _, new in changed_sources(self._original.dataset, self._repaired.project.dataset)
        }

    def graph(self) -> rdflib.Graph:
        """All the triples of the input, with this repair and those before it."""
        dataset = self._repaired.project.dataset
        return as_graph(
            "".join(
                f"{s} {p} {o} .\n" for graph in (dataset.shapes, dataset.annotations) for s, p, o in graph
            )
        )

    def write(self) -> None:
        """Save `texts`. Raises `InputError` for a file that has changed since it was read."""
        for old, new in changed_sources(self._original.dataset, self._repaired.project.dataset):
            replace_file(old, new.text)
