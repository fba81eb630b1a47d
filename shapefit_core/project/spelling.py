"""What the user probably meant, where a name or a string is not known."""

import string
import unicodedata
from collections.abc import Iterable, Iterator

from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri, split_iri

#: In a larger graph, only names that are one keystroke away are tried, which costs the same at any size.
_MOST_COMPARED_TERMS = 3000
_KEYS = string.ascii_letters + string.digits + "_-"


def nearest_word(word: str, choices: Iterable[str], least_likeness: float = 0.5) -> str | None:
    from difflib import get_close_matches

    choices = sorted(choices)
    matches = get_close_matches(word.lower(), map(str.lower, choices), n=1, cutoff=least_likeness)
    # Letter case decides only between choices that differ in nothing else.
    alike = [choice for choice in choices if [choice.lower()] == matches]
    return get_close_matches(word, alike, n=1, cutoff=0)[0] if alike else None


def nearest_name(term: Term, graph: Graph, predicates_too: bool = False) -> Term | None:
    """The IRI in `graph` that is spelled most like `term`."""
    if not is_iri(term):
        return None
    if graph.is_remote:
        return _nearest_in_store(term, graph)
    for form in ("NFC", "NFD"):
        if (same := unicodedata.normalize(form, term)) != term and _is_used(same, graph, predicates_too):
            return same
    namespace, local = split_iri(term)
    known = graph.table.terms
    candidates = known if len(known) <= _MOST_COMPARED_TERMS else _one_keystroke_away(namespace, local)
    by_local_name: dict[str, list[Term]] = {}
    for candidate in candidates:
        if is_iri(candidate) and _is_used(candidate, graph, predicates_too):
            by_local_name.setdefault(split_iri(candidate)[1], []).append(candidate)
    nearest = nearest_word(local, by_local_name, least_likeness=0.6)
    if nearest is None:
        return None
    return min(by_local_name[nearest], key=lambda name: (split_iri(name)[0] != namespace, name))


def unseen_difference(written: str, meant: str) -> str | None:
    """How two names differ, where a reader could take them for the same."""
    if unicodedata.normalize("NFC", written) == unicodedata.normalize("NFC", meant):
        ways = ["a letter and a separate accent", "one character"]
        here, there = ways if len(written) > len(meant) else reversed(ways)
        return f"They look alike, but Unicode has two spellings: here it is {here}, and there {there}."
    for one, other, where in ((written, meant, "here"), (meant, written, "there")):
        for character in sorted(set(one) - set(other)) if other.isascii() else ():
            if not character.isascii() and not (name := unicodedata.name(character, "")).startswith("LATIN"):
                return f"The name {where} holds U+{ord(character):04X} {name}".rstrip() + "."
    return None


def _nearest_in_store(term: Term, graph: Graph) -> Term | None:
    """Each try is a part of a request, so only slips that bring in no other letter are tried."""
    namespace, local = split_iri(term)
    recased = (f"<{namespace}{each}>" for each in (local.lower(), local[:1].swapcase() + local[1:]))
    candidates = sorted({*recased, *_one_keystroke_away(namespace, local, keys="")})
    graph.prefetch(nodes := list(map(graph.table.number, candidates)))
    return next((graph.term(node) for node in nodes if graph.outgoing(node)), None)


def _is_used(term: Term, graph: Graph, predicates_too: bool) -> bool:
    return graph.node(term) is not None or (predicates_too and term in graph.predicates)


def _one_keystroke_away(namespace: str, local: str, keys: str = _KEYS) -> Iterator[Term]:
    for cut in range(len(local) + 1):
        left, right = local[:cut], local[cut:]
        endings = [right[1:], right[1:2] + right[:1] + right[2:]]
        endings += [key + rest for key in keys for rest in (right, right[1:])]
        yield from (f"<{namespace}{left}{ending}>" for ending in endings)
