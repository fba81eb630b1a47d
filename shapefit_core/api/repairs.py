"""What `repair` returns."""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any

from shapefit_core.api.results import as_graph
from shapefit_core.editing.difference import save_changes
from shapefit_core.editing.offers import Offer
from shapefit_core.rdf.terms import iri_text

if TYPE_CHECKING:
    import rdflib


class Repair:
    """The repair of one shape. `str` gives it as `shapefit fit --repair` prints it."""

    def __init__(self, offer: Offer, notices: tuple[str, ...]) -> None:
        self._offer, repair = offer, offer.repair
        #: The IRI of the shape. It is empty where nothing was found that would catch an invalid file.
        self.shape = repair.problem.shape and iri_text(repair.problem.shape)
        #: In a project, the file that the shape gets wrong.
        self.file: str | None = offer.json.get("file")
        #: `passes` already, `repaired`, `impossible` or `unknown`. For the last two, `reason` says why.
        self.status, self.reason = repair.status, repair.obstacle
        #: Each change in words.
        self.changes = tuple(change.words for change in repair.changes)
        #: What to know about the input, and what had no say in the repair.
        self.notes = (*notices, *repair.notes)

    def __str__(self) -> str:
        return self._offer.text(self._offer.diff)

    def __repr__(self) -> str:
        return f"<Repair {self.shape or self.file}: {self.status}>"

    def diff(self) -> str:
        """A unified diff, which applies after those of the repairs before it."""
        return self._offer.diff

    def json(self) -> dict[str, Any]:
        """This problem's entry in the output of `shapefit fit --repair --format json`."""
        return deepcopy(self._offer.json)

    def texts(self) -> dict[str, str]:
        """The new text of each file that this repair, or one before it, changes."""
        return {new.name: new.text for _, new in self._offer.changed}

    def graph(self) -> rdflib.Graph:
        """All the triples of the input, with this repair and those before it. In a project, no data."""
        dataset = self._offer.project.dataset
        return as_graph(
            "".join(
                f"{s} {p} {o} .\n" for graph in (dataset.shapes, dataset.annotations) for s, p, o in graph
            )
        )

    def write(self) -> None:
        """Save `texts`. Raises `InputError` for a file that has changed since it was read."""
        save_changes(self._offer.changed)
