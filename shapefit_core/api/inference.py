"""What `infer` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from shapefit_core.api.results import as_graph
from shapefit_core.common.memo import cached_property
from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.inferred import inferred_json, inferred_turtle, outlier_findings

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True)
class Outlier:
    """`text` says where it stands, and what it does unlike the other instances."""

    node: str
    shape: str
    text: str


class Inference:
    """A shape for each class. `str` gives them as `shapefit infer` prints them."""

    def __init__(self, project: Project, shapes: tuple[ClassShape, ...], notices: tuple[str, ...]) -> None:
        self._project, self._shapes = project, shapes
        #: The IRI of each class that has a shape, and that of its shape.
        self.shapes = {iri_text(each.class_): iri_text(each.shape) for each in shapes}
        #: What to know about the input.
        self.notes = notices

    def __str__(self) -> str:
        return self.turtle()

    def __repr__(self) -> str:
        return f"<Inference shapes={len(self.shapes)}>"

    @cached_property
    def outliers(self) -> tuple[Outlier, ...]:
        return tuple(
            Outlier(iri_text(outlier.node), iri_text(shape.shape), str(finding))
            for shape, outlier, finding in outlier_findings(self._project, self._shapes)
        )

    def turtle(self) -> str:
        """The shapes as a SHACL document."""
        return inferred_turtle(self._project, self._shapes)

    def graph(self) -> rdflib.Graph:
        """The same as an rdflib graph."""
        return as_graph(self.turtle())

    def json(self) -> dict[str, Any]:
        """The output of `shapefit infer --format json`."""
        return inferred_json(self._project, self._shapes)
