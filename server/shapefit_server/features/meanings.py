"""What a term means, in the words of a loaded vocabulary or else of a well-known one."""

from collections.abc import Iterable

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDFS, SH
from shapefit_server.features.vocabularies import namespace_of, well_known
from shapefit_server.features.words import cut, label_of

_DEFINING = (
    "<http://www.w3.org/2004/02/skos/core#definition>",
    RDFS.comment,
    "<http://purl.org/dc/terms/description>",
    SH.description,
)
_LONGEST = 1000


def meaning_of(datasets: Iterable[Dataset], term: Term) -> str:
    """On one line, and in English if there is a choice. Empty if nothing is said."""
    for dataset in datasets:
        if text := label_of(dataset.shapes, term, _DEFINING):
            return cut(text, _LONGEST)
    vocabulary = well_known(namespace_of(term))
    return cut(vocabulary.meanings.get(term, ""), _LONGEST) if vocabulary else ""
