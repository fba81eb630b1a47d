"""What the user probably meant, where a name or a string is not known."""

import string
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
    namespace, local = split_iri(term)
    known = graph.table.terms
    candidates = known if len(known) <= _MOST_COMPARED_TERMS else _one_keystroke_away(namespace, local)
    by_local_name: dict[str, list[Term]] = {}
    for candidate in candidates:
        is_used = graph.node(candidate) is not None or (predicates_too and candidate in graph.predicates)
        if is_iri(candidate) and is_used:
            by_local_name.setdefault(split_iri(candidate)[1], []).append(candidate)
    nearest = nearest_word(local, by_local_name, least_likeness=0.6)
    if nearest is None:
        return None
    return min(by_local_name[nearest], key=lambda name: (split_iri(name)[0] != namespace, name))


def _one_keystroke_away(namespace: str, local: str) -> Iterator[Term]:
    for cut in range(len(local) + 1):
        left, right = local[:cut], local[cut:]
        endings = [right[1:], right[1:2] + right[:1] + right[2:]]
        endings += [key + rest for key in _KEYS for rest in (right, right[1:])]
        yield from (f"<{namespace}{left}{ending}>" for ending in endings)
