"""Terms that no vocabulary has, and that are a slip away from one that a well-known or loaded one has."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from weakref import WeakKeyDictionary

from shapefit_core.rdf.files.dataset import Dataset
from shapefit_core.rdf.findings import Finding, QuickFix, Replacement
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri
from shapefit_core.rdf.turtle.blocks import Block
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.features import glossary
from shapefit_server.features.names import CLASS_TYPES, PROPERTY_TYPES, instances
from shapefit_server.features.rename import spelling
from shapefit_server.features.speller import Speller
from shapefit_server.features.vocabularies import namespace_of, well_known

#: A loaded vocabulary is listed anew after each edit.
_MOST_DECLARED = 20_000

#: A term that is misspelt, and the one that was meant.
_Slips = dict[Term, Term]
#: The slips of a block against the well-known vocabularies, by the piece that has them.
_of_blocks: WeakKeyDictionary[Block, list[tuple[int, Term, Term]]] = WeakKeyDictionary()


def misspellings(document: Document, datasets: Sequence[Dataset]) -> Iterator[Finding]:
    """In order. A term that a graph of the file describes is spelt as its author wants it."""
    loaded = {term: meant for dataset in datasets[::-1] for term, meant in _against_loaded(dataset.shapes)}
    is_described = cache(lambda term: any(_is_described(dataset.shapes, term) for dataset in datasets))
    for block, start in zip(document.blocks, document.block_starts, strict=False):
        found = [
            (index, term, loaded[term])
            for term in loaded.keys() & block.mentions.keys()
            for index in block.mentions[term]
        ]
        by_piece: dict[int, _Slips] = {}
        for index, term, meant in (*_against_well_known(block), *found):
            if not is_described(term):
                by_piece.setdefault(index, {})[term] = meant
        for index, slips in sorted(by_piece.items()):
            yield from _findings(document, start + block.starts[index], slips)


def _findings(document: Document, offset: int, slips: _Slips) -> Iterator[Finding]:
    statement = document.statement_at(offset)
    for token in statement.tokens:
        if meant := slips.get(statement.term(token) or ""):
            at, text = document.location(token.span), spelling(meant, token.text, statement.prefixes)
            fix = QuickFix(f"Change to {text}", (Replacement(at, text),))
            message = f"{token.text} is not a known term of its vocabulary. Did you mean {text}?"
            yield Finding("misspelt", message, at, "warning", fixes=(fix,))


def _against_well_known(block: Block) -> list[tuple[int, Term, Term]]:
    if block not in _of_blocks:
        # The datatype of a literal is a term as well.
        terms = ((term.rpartition('"^^')[2], indexes) for term, indexes in block.mentions.items())
        _of_blocks[block] = [
            (index, term, meant)
            for term, indexes in terms
            if is_iri(term) and well_known(namespace := namespace_of(term))
            if (meant := _well_known_speller(namespace)[term])
            for index in indexes
        ]
    return _of_blocks[block]


def _against_loaded(graph: Graph) -> Iterator[tuple[Term, Term]]:
    """Only what is used as a class or a predicate, since nodes often have names much like each other's."""
    declared = list(islice(instances(graph, CLASS_TYPES + PROPERTY_TYPES), _MOST_DECLARED + 1))
    if not 0 < len(declared) <= _MOST_DECLARED:
        return
    speller = _loaded_speller(frozenset(declared))
    values = (graph.objects_of(each) for each in glossary.TAKES_CLASS | glossary.TAKES_PREDICATE)
    for term in filter(is_iri, {*graph.predicates, *map(graph.term, set().union(*values))}):
        if meant := speller[term]:
            vocabulary = well_known(namespace_of(term))
            if vocabulary is None or term not in vocabulary.meanings:
                yield term, meant


def _is_described(graph: Graph, term: Term) -> bool:
    node = graph.node(term)
    return node is not None and bool(graph.outgoing(node))


@cache
def _well_known_speller(namespace: str) -> Speller:
    vocabulary = well_known(namespace)
    assert vocabulary is not None
    return Speller(vocabulary.meanings, vocabulary.is_closed)


@lru_cache(maxsize=8)
def _loaded_speller(declared: frozenset[Term]) -> Speller:
    return Speller(filter(is_iri, declared), is_closed=False)
