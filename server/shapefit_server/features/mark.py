"""Marking a node as an example, flipping it and unmarking it, from any file of its graph."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, count

from shapefit_core.editing import annotate
from shapefit_core.project.problem import Language
from shapefit_core.rdf.findings import Position, Replacement
from shapefit_core.rdf.prefixes import WELL_KNOWN
from shapefit_core.rdf.terms import Term, iri, is_iri, split_iri
from shapefit_core.rdf.vocabulary import FIT, RDF
from shapefit_server.features.action import MARKS, Action, Mark, SetMark
from shapefit_server.features.cursor import node_at
from shapefit_server.features.refusal import RefusalError
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_SIDES = MARKS[:2]
#: Shapes that have no examples yet are offered too, unless they would flood the menu.
_MOST_SHAPES_WITHOUT_EXAMPLES = 5
#: For further shapes, the edit is worked out only if the action is chosen.
_MOST_SHAPES_WITH_EDITS = 12


def mark_actions(snapshot: Snapshot, file: str, position: Position) -> Iterator[Action]:
    found = node_at(snapshot, file, position)
    if found is None:
        return
    node, shapes = found[0], _shapes(snapshot, file)
    if any(shape == node for _, shape in shapes) or _is_setting(snapshot.studies[file], node):
        return
    name = snapshot.studies[file].project.prefixes.shorten(node)
    shapes.sort(key=lambda each: not marks_of(each[0], each[1], node))
    for rank, (study, shape) in enumerate(shapes):
        for title, mark in _choices(study, shape, node, name):
            if rank < _MOST_SHAPES_WITH_EDITS:
                yield from _action(title, study, shape, node, mark)
            else:
                yield Action(title, command=SetMark(shape, node, mark))
    home = snapshot.home_of_new_shapes(file)
    if home.dataset.data.node(node) is not None:
        for side in _SIDES:
            title = f"Mark {name} as a {side} example of a new shape"
            yield from _action(title, home, _new_shape(home, node), node, side)


def marking(
    snapshot: Snapshot, file: str, node: Term, mark: Mark, shape: Term | None, name: str | None = None
) -> list[Replacement]:
    """Without a `shape`, the node starts a new one called `name`, or loses all its marks."""
    if shape is not None:
        return marked(study_of(snapshot, file, shape) or snapshot.studies[file], shape, node, mark)
    if mark != "none":
        home = snapshot.home_of_new_shapes(file)
        return marked(home, _named_shape(home, node, name) if name else _new_shape(home, node), node, mark)
    having = [(study, known) for study, known in _shapes(snapshot, file) if marks_of(study, known, node)]
    if not having:
        raise RefusalError(f"{snapshot.dataset(file).prefixes.shorten(node)} is not marked as an example.")
    return list(dict.fromkeys(each for study, known in having for each in marked(study, known, node, mark)))


def marked(
    study: Study, shape: Term, node: Term, mark: Mark, more_positives: Sequence[Term] = ()
) -> list[Replacement]:
    """A shape's first example brings `fit:language "SHACL"`, unless the user has chosen a language."""
    language: Language | None = None if study.given_language else "SHACL"
    try:
        return list(annotate.mark(study.project, shape, node, mark, study.file, language, more_positives))
    except annotate.NotEditableError as error:
        raise RefusalError(str(error)) from None


def study_of(snapshot: Snapshot, file: str, shape: Term) -> Study | None:
    """The graph that has the examples of `shape`, or else its definition."""
    homes = (study for study, known in _shapes(snapshot, file) if known == shape)
    defining = (study for study in snapshot.studies_holding(file) if shape in study.project.catalogue)
    return next(chain(homes, defining), None)


def marks_of(study: Study, shape: Term, node: Term) -> list[Mark]:
    """Both, where the file has that mistake."""
    notes = study.dataset.annotations
    subject, object_ = notes.node(shape), notes.node(node)
    return [side for side in _SIDES if subject is not None and object_ in notes.objects(subject, FIT[side])]


def _choices(study: Study, shape: Term, node: Term, name: str) -> Iterator[tuple[str, Mark]]:
    marks, of = marks_of(study, shape, node), f"example of {study.project.prefixes.shorten(shape)}"
    for side in _SIDES:
        if marks != [side]:
            yield f"Flip {name} to a {side} {of}" if marks else f"Mark {name} as a {side} {of}", side
    if marks:
        yield f"Unmark {name} as an {of}", "none"


def _shapes(snapshot: Snapshot, file: str) -> list[tuple[Study, Term]]:
    """The shapes that a node of `file` could be an example of, each with the graph of its examples."""
    studies = snapshot.studies_holding(file)
    shapes = [(study, name) for study in studies for name in sorted(study.project.annotations.names)]
    own = [(study, shape) for study, shape in shapes if study.place_of(shape)]
    homes = {shape: study for study, shape in reversed(own + shapes)}
    unmarked = {
        shape: study
        for study in reversed(studies)
        for shape in study.project.catalogue.named
        if shape not in homes and shape not in study.project.annotations.helpers
    }
    others = sorted(unmarked) if len(unmarked) <= _MOST_SHAPES_WITHOUT_EXAMPLES else []
    # Two files may each have a problem of the same name, and neither holds the other.
    same_name = [(study, shape) for study, shape in own if not homes[shape].dataset.source(study.file)]
    return [*((homes[s], s) for s in sorted(homes)), *same_name, *((unmarked[s], s) for s in others)]


def _is_setting(study: Study, node: Term) -> bool:
    """Such as the string after `fit:language`."""
    notes = study.dataset.annotations
    number = notes.node(node)
    is_example = number is not None and not notes.incoming(number).keys().isdisjoint(
        (FIT.positive, FIT.negative)
    )
    return not is_example and study.dataset.data.node(node) is None


def _action(title: str, study: Study, shape: Term, node: Term, mark: Mark) -> Iterator[Action]:
    with suppress(RefusalError):
        yield Action(title, tuple(marked(study, shape, node, mark)))


def _new_shape(study: Study, node: Term) -> Term:
    """Named after the class of `node`, such as `ex:OrderShape`."""
    graph, number = study.dataset.data, study.dataset.data.node(node)
    classes = () if number is None else filter(is_iri, map(graph.term, graph.objects(number, RDF.type)))
    word = min((split_iri(class_)[1] for class_ in classes), default="New")
    stem = f"{_namespace(study, node)}{word}Shape"
    names = (iri(f"{stem}{suffix}") for suffix in chain([""], count(2)))
    return next(name for name in names if graph.node(name) is study.dataset.annotations.node(name) is None)


def _named_shape(study: Study, node: Term, name: str) -> Term:
    prefixes, name = study.dataset.sources[0].prefixes, name.strip()
    written = name if ":" in name or name.startswith("<") else f"<{_namespace(study, node)}{name}>"
    shape = prefixes.expand(written) or (prefixes.expand(f"<{name}>") if "://" in name else None)
    if shape is None or prefixes.expand(shape) is None:
        raise RefusalError(f"{name} cannot name a shape. Use one word, with a declared prefix or none.")
    return shape


def _namespace(study: Study, node: Term) -> str:
    """One of the user's own, if possible that of `node`."""
    source = study.dataset.sources[0]
    own = [iri for iri in source.prefixes.namespaces.values() if iri not in WELL_KNOWN.values()]
    around = [namespace for namespace in own if node.startswith(namespace, 1)]
    return max(around, key=len) if around else next(iter(own), f"{source.base}#")
