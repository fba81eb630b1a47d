"""What one file says about each of its nodes, to tell whether two files agree."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.terms import Term, Triple, is_iri
from shapefit_core.rdf.vocabulary import FIT

#: For each IRI, the triples of which it is the subject, as often as they are stated.
Descriptions = Mapping[Term, Sequence[Triple]]


class Contents(NamedTuple):
    described: Descriptions
    #: How often each term is an object.
    mentions: Counter[Term]


_known: WeakKeyDictionary[Source, Contents] = WeakKeyDictionary()


def contents_of(source: Source) -> Contents:
    if source not in _known:
        _known[source] = _changed(Contents({}, Counter()), source.triples(), ())
    return _known[source]


def note_edit(before: Source, after: Source, added: Sequence[Triple], removed: Sequence[Triple]) -> None:
    """Spares the edited file a pass over its triples."""
    if before in _known:
        _known[after] = _changed(_known[before], added, removed)


def described_in(sources: Sequence[Source]) -> Descriptions:
    if len(sources) == 1:
        return contents_of(sources[0]).described
    described: dict[Term, list[Triple]] = {}
    for source in sources:
        for node, triples in contents_of(source).described.items():
            described.setdefault(node, []).extend(triples)
    return described


def _changed(old: Contents, added: Iterable[Triple], removed: Iterable[Triple]) -> Contents:
    mentions, touched = old.mentions.copy(), dict[Term, Counter[Triple]]()
    for sign, triples in ((1, added), (-1, removed)):
        for triple in (each for each in triples if each[1] not in FIT):
            subject = triple[0]
            mentions[triple[2]] += sign
            if is_iri(subject):
                if subject not in touched:
                    touched[subject] = Counter(old.described.get(subject, ()))
                touched[subject][triple] += sign
    described = dict(old.described)
    for subject, counts in touched.items():
        described[subject] = list(counts.elements())
        if not described[subject]:
            del described[subject]
    return Contents(described, mentions)
