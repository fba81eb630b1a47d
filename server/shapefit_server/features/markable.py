"""The shapes that a node could be an example of."""

from typing import NamedTuple

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT
from shapefit_server.features.action import MARKS, Mark
from shapefit_server.features.targets import shapes_that_target
from shapefit_server.workspace.effort import NO_EFFORT
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

SIDES = MARKS[:2]


class Markable(NamedTuple):
    #: The graph that has the examples of the shape, or else its definition.
    study: Study
    shape: Term
    #: What the node is marked as already.
    marks: list[Mark]
    targets_it: bool

    @property
    def has_examples(self) -> bool:
        return self.shape in self.study.project.annotations.names


def markable_shapes(snapshot: Snapshot, file: str, node: Term) -> list[Markable]:
    """Those that have the node as an example, then those that target it, then those with other examples.

    Among equals, one that the node is known to break comes first.
    """
    studies = snapshot.studies_holding(file)
    targeting = {shape for study in studies for shape in shapes_that_target(study.project, node)}
    found = [
        Markable(study, shape, marks_of(study, shape, node), shape in targeting)
        for study, shape in known_shapes(snapshot, file)
    ]
    validations = filter(None, (study.validation(NO_EFFORT).value for study in studies))
    broken = {v.targeted.shape for each in validations for v in each.violations if v.focus == node}
    found.sort(key=lambda each: each.shape not in broken)
    return sorted(found, key=lambda each: (not each.marks, not each.targets_it, not each.has_examples))


def known_shapes(snapshot: Snapshot, file: str) -> list[tuple[Study, Term]]:
    """Each with the graph of its examples, or else of its definition. Those with examples come first."""
    studies = snapshot.studies_marking(file)
    shapes = [(study, name) for study in studies for name in sorted(study.project.annotations.names)]
    own = [(study, shape) for study, shape in shapes if study.place_of(shape)]
    homes = {shape: study for study, shape in reversed(own + shapes)}
    written = {
        shape: study
        for study in reversed(studies)
        for shape in study.project.catalogue.named
        if shape not in homes and shape not in study.project.annotations.helpers
    }
    # Two files may each have a problem of the same name, and neither holds the other.
    same_name = [(study, shape) for study, shape in own if not homes[shape].dataset.source(study.file)]
    return [*((homes[s], s) for s in sorted(homes)), *same_name, *((written[s], s) for s in sorted(written))]


def marks_of(study: Study, shape: Term, node: Term) -> list[Mark]:
    """Both, where the file has that mistake."""
    notes = study.dataset.annotations
    subject, object_ = notes.node(shape), notes.node(node)
    return [side for side in SIDES if subject is not None and object_ in notes.objects(subject, FIT[side])]
