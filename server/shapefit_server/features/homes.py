"""The files in which a mark could be written."""

from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from shapefit_core.editing.rewrite import NotEditableError, turtle_document_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.vocabulary import FIT
from shapefit_server.workspace.snapshot import Snapshot
from shapefit_server.workspace.study import Study

_MOST_FILES_OF_SHAPES = 3


class Home(NamedTuple):
    #: A graph that has the node, and the shape if that is written.
    study: Study
    file: str
    #: For a file that is in no graph yet, the text that it starts with.
    opening: str | None = None

    @property
    def name(self) -> str:
        return Path(self.file).name


def homes_of_marks(snapshot: Snapshot, file: str, shape: Term | None) -> list[Home]:
    """For a node of `file`, and a new shape or one without examples. Only a first mark has more than one.

    The first is for an editor that does not ask.
    """
    studies = snapshot.studies_holding(file)
    defining = [study for study in studies if shape and shape in study.project.catalogue]
    usual = defining[0] if defining else snapshot.home_of_new_shapes(file)
    if examples := snapshot.examples_path(file):
        study = snapshot.studies.get(str(examples))
        return [Home(study, study.file) if study else Home(usual, str(examples), "")]
    able = list(dict.fromkeys([usual, *(defining or studies)]))
    if marking := [study for study in able if study.project.annotations.names]:
        study = next((each for each in marking if each.problems), marking[0])
        return [Home(study, study.file)]
    homes = [Home(study, study.file) for study in able if _is_turtle(study.dataset.sources[0])]
    homes += _files_of_shapes(usual, shape) if usual.frame.is_case else _new_file(snapshot, file, usual)
    return homes or [Home(usual, usual.file)]


def _files_of_shapes(study: Study, shape: Term | None) -> list[Home]:
    """A `[[check]]` takes marks from these too."""
    dataset = study.dataset
    place = dataset.locate_node(shape) if shape else None
    sources = [s for s in dataset.sources if s.name in dataset.shapes_only and _is_turtle(s)]
    chosen = [source for source in sources if place and source.name == place.file] or sources
    return [Home(study, source.name) for source in chosen[:_MOST_FILES_OF_SHAPES]]


def _new_file(snapshot: Snapshot, file: str, study: Study) -> list[Home]:
    """It links to the file of `study`, so that neither the data nor the shapes change."""
    linked = study.dataset.sources[0].path
    if linked is None or not linked.exists():
        return []
    stem = Path(file).name.partition(".")[0]
    paths = (linked.with_name(f"{stem}-examples{suffix}.ttl") for suffix in chain([""], count(2)))
    path = next(path for path in paths if _is_vacant(snapshot, path))
    opening = f"@prefix fit: <{FIT.base_iri}> .\n\n<> fit:data {literal(linked.name)} .\n"
    return [Home(study, str(path), opening)]


def _is_vacant(snapshot: Snapshot, path: Path) -> bool:
    """An editor that cannot create files leaves that to the user, so an empty one will do."""
    if buffer := snapshot.buffers.get(str(path)):
        return not buffer.source.text
    return not path.is_symlink() and (not path.exists() or (path.is_file() and path.stat().st_size == 0))


def _is_turtle(source: Source) -> bool:
    try:
        turtle_document_of(source)
    except NotEditableError:
        return False
    return True
