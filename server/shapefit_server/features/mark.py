"""Marking a node as an example, flipping it and unmarking it, from any file of its graph."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from shapefit_core.editing import annotate
from shapefit_core.editing.rewrite import turtle_document_of
from shapefit_core.project.problem import Language
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Location, Position, Replacement
from shapefit_core.rdf.prefixes import WELL_KNOWN
from shapefit_core.rdf.terms import Term, iri, is_iri, split_iri
from shapefit_core.rdf.vocabulary import FIT, RDF
from shapefit_server.features.action import Action, Mark, SetMark, Spelling
from shapefit_server.features.cursor import node_at
from shapefit_server.features.homes import Home, homes_of_marks
from shapefit_server.features.markable import SIDES, Markable, known_shapes, markable_shapes
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import shape_name
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

#: More would flood the menu.
_MOST_SHAPES_WITHOUT_EXAMPLES = 5
#: For further shapes, the edit is worked out only if the action is chosen.
_MOST_SHAPES_WITH_EDITS = 12


class SetMarkIn(NamedTuple):
    """For a file that has yet to be created, which not every editor can do."""

    mark: SetMark
    uri: str

    def spelled(self) -> Spelling:
        name, argument = self.mark.spelled()
        return name, {**argument, "file": self.uri}


def mark_actions(snapshot: Snapshot, file: str, position: Position) -> Iterator[Action]:
    found = node_at(snapshot, file, position)
    if found is None or _is_setting(snapshot.studies[file], node := found[0]):
        return
    shapes = markable_shapes(snapshot, file, node)
    if any(each.shape == node for each in shapes):
        return
    menu, name = _in_menu(shapes), snapshot.studies[file].project.prefixes.shorten(node)
    for rank, each in enumerate(menu):
        if not each.has_examples:
            # Every file is offered for the likeliest shape alone, or the menu would grow by their product.
            yield from _first_marks(snapshot, file, node, each.shape, everywhere=rank == 0)
            continue
        for title, mark in _choices(each, name):
            if rank < _MOST_SHAPES_WITH_EDITS:
                with suppress(RefusalError):
                    yield Action(title, tuple(marked(each.study, each.shape, node, mark)))
            else:
                yield Action(title, command=SetMark(each.shape, node, mark))
    if snapshot.home_of_new_shapes(file).graph.node(node) is not None:
        yield from _first_marks(snapshot, file, node, None, everywhere=not menu)


def marking(
    snapshot: Snapshot,
    file: str,
    node: Term,
    mark: Mark,
    shape: Term | None,
    name: str | None = None,
    home_uri: str | None = None,
) -> list[Replacement]:
    """Without a `shape`, the node starts a new one called `name`, or loses all its marks."""
    if shape is None and mark == "none":
        having = [each for each in markable_shapes(snapshot, file, node) if each.marks]
        if not having:
            shown = snapshot.dataset(file).prefixes.shorten(node)
            raise RefusalError(f"{shown} is not marked as an example.")
        return list(dict.fromkeys(chain(*(marked(each.study, each.shape, node, mark) for each in having))))
    homes = homes_for(snapshot, file, shape)
    home = next((each for each in homes if home_uri in (None, snapshot.uri(each.file))), None)
    if home is None:
        raise RefusalError("That file cannot hold this mark. Try again.")
    shape = shape or (_named_shape(home.study, node, name) if name else _new_shape(home.study, node))
    return marked_in(home, shape, node, mark)


def homes_for(snapshot: Snapshot, file: str, shape: Term | None) -> list[Home]:
    """A mark joins the other examples of its shape."""
    study = study_of(snapshot, file, shape) if shape else None
    if study and shape in study.project.annotations.names:
        return [Home(study, study.file)]
    return homes_of_marks(snapshot, file, shape)


def marked(
    study: Study, shape: Term, node: Term, mark: Mark, more_positives: Sequence[Term] = ()
) -> list[Replacement]:
    return marked_in(Home(study, study.file), shape, node, mark, more_positives)


def marked_in(
    home: Home, shape: Term, node: Term, mark: Mark, more_positives: Sequence[Term] = ()
) -> list[Replacement]:
    """A shape's first example brings `fit:language "SHACL"`, unless the user has chosen a language."""
    language: Language | None = None if home.study.given_language else "SHACL"
    project, new = home.study.project, None
    if home.opening is not None:
        new = Source.from_text(home.opening, home.file, Path(home.file))
        project = replace(project, dataset=replace(project.dataset, sources=(*project.dataset.sources, new)))
    try:
        replacements = list(annotate.mark(project, shape, node, mark, home.file, language, more_positives))
    except annotate.NotEditableError as error:
        raise RefusalError(str(error)) from None
    # A mark joins whatever else is said of its shape with `fit:` terms, be that in another file.
    if new is None or {each.location.file for each in replacements} != {home.file}:
        return replacements
    text, start = turtle_document_of(new).replaced(replacements)[0].text, Position(0, 0)
    return [Replacement(Location(home.file, start, start), text)]


def study_of(snapshot: Snapshot, file: str, shape: Term) -> Study | None:
    """The graph that has the examples of `shape`, or else its definition."""
    homes = (study for study, known in known_shapes(snapshot, file) if known == shape)
    defining = (study for study in snapshot.studies_holding(file) if shape in study.project.catalogue)
    return next(chain(homes, defining), None)


def _in_menu(shapes: list[Markable]) -> list[Markable]:
    """Of many shapes without examples, only some that target the node."""
    bare = [each for each in shapes if not each.has_examples]
    if len(bare) > _MOST_SHAPES_WITHOUT_EXAMPLES:
        bare = [each for each in bare if each.targets_it][:_MOST_SHAPES_WITHOUT_EXAMPLES]
    return [each for each in shapes if each.has_examples or each in bare]


def _choices(markable: Markable, name: str) -> Iterator[tuple[str, Mark]]:
    study, shape, marks, _ = markable
    of = f"example of {shape_name(shape, study.project.prefixes)}"
    for side in SIDES:
        if marks != [side]:
            yield f"Flip {name} to a {side} {of}" if marks else f"Mark {name} as a {side} {of}", side
    if marks:
        yield f"Unmark {name} as an {of}", "none"


def _first_marks(
    snapshot: Snapshot, file: str, node: Term, shape: Term | None, everywhere: bool
) -> Iterator[Action]:
    """Of `shape`, or of a new one. Where there is a choice of files, each title names its own."""
    homes = homes_of_marks(snapshot, file, shape)
    name = snapshot.studies[file].project.prefixes.shorten(node)
    for home in homes if everywhere else homes[:1]:
        of = shape_name(shape, home.study.project.prefixes) if shape else "a new shape"
        where = "this file" if home.file == file else "a new file " * (home.opening is not None) + home.name
        for side in SIDES:
            title = f"Mark {name} as a {side} example of {of}" + f", in {where}" * (len(homes) > 1)
            command = SetMark(shape or _new_shape(home.study, node), node, side)
            with suppress(RefusalError):
                replacements = tuple(marked_in(home, command.shape, node, side))
                if home.opening is None:
                    yield Action(title, replacements)
                else:
                    yield Action(title, command=SetMarkIn(command, snapshot.uri(home.file)))


def _is_setting(study: Study, node: Term) -> bool:
    """Such as the string after `fit:language`."""
    notes = study.dataset.annotations
    number = notes.node(node)
    is_example = number is not None and not notes.incoming(number).keys().isdisjoint(
        (FIT.positive, FIT.negative)
    )
    return not is_example and study.graph.node(node) is None


def _new_shape(study: Study, node: Term) -> Term:
    """Named after the class of `node`, such as `ex:OrderShape`."""
    graph, number = study.graph, study.graph.node(node)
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
