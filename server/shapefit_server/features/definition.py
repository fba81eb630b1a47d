"""Where a node is described, and which files a `fit:data` or `owl:imports` value names."""

from shapefit_core.rdf.files.links import BadLinkError, Link
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.findings import Location, Position
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import FIT, OWL
from shapefit_server.features.cursor import term_at
from shapefit_server.features.references import first_token
from shapefit_server.workspace.snapshot import Snapshot


def definition(snapshot: Snapshot, file: str, position: Position) -> list[Location]:
    """The subjects of the statements about the term at the cursor; that one itself only if it is alone."""
    if linked := _linked_files(snapshot, file, position):
        return linked
    found = term_at(snapshot, file, position)
    if found is None:
        return []
    term, here = found
    subjects = [location for source in snapshot.sources_beside(file) for location in _subjects(source, term)]
    return [location for location in subjects if location != here] or subjects


def _subjects(source: Source, term: Term) -> list[Location]:
    document = source.document
    if document is None:
        return [Location(source.name)] if any(triple[0] == term for triple in source.triples()) else []
    return [
        document.location(token.span)
        for statement in document.statements_mentioning(term)
        if (token := first_token(statement)) and statement.term(token) == term
    ]


def _linked_files(snapshot: Snapshot, file: str, position: Position) -> list[Location]:
    document, path = snapshot.document(file), snapshot.sources[file].path
    offset = document.offset(position)
    statement = document.statement_at(offset)
    values = [
        triple[2]
        for triple in statement.triples
        if triple[1] in (FIT.data, OWL.imports)
        and (written := statement.find(triple))
        and written.object.start <= offset <= written.object.end
    ]
    if not values or path is None:
        return []
    try:
        link = Link.of(values[0], path.parent)
    except BadLinkError:
        return []
    sources = snapshot.dataset(file).sources
    return [Location(s.name) for s in sources if s.path and s.name != file and link.could_name(s.path)]
