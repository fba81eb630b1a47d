"""Names for blank nodes that depend only on what a file says, and not on where it says it.

`_:x` becomes `_:x_FILE`. Anonymous nodes that share a triple form a *cluster*, which always lies within
one statement. They become `_:DIGEST_INDEX_COPY-FILE`: the digest of the cluster's triples, the node's
place in the cluster, and how many equal clusters come before it. So an edit renames only the clusters
that it changes, and leaves the same names as a fresh reading would.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from hashlib import blake2b
from itertools import chain, pairwise
from operator import itemgetter

from shapefit_core.rdf.terms import Term, Triple

#: How the terms start that are blank nodes or may hold some.
MAY_HOLD_BLANK = ("_", "<<")

_TAG_LENGTH = 12
#: pyoxigraph gives each anonymous node a random 128-bit label.
_RANDOM_LABEL = re.compile(r"_:[0-9a-f]{20,32}")
_WRITTEN_RANDOM_LABEL = re.compile(r"""[:"']([0-9a-f]{20,32})(?![0-9a-f])""")
_PART_OF_TRIPLE_TERM = re.compile(r'"(?:[^"\\]|\\.)*+"[^ ]*|[^ ]+')


def is_anonymous(term: Term) -> bool:
    return term[0] == "_" and term[-_TAG_LENGTH - 1 : -_TAG_LENGTH] == "-"


def as_written(blank: Term) -> str:
    if is_anonymous(blank):
        return "[]"
    return blank[: -_TAG_LENGTH - 1] if blank[-_TAG_LENGTH - 1 : -_TAG_LENGTH] == "_" else blank


def labelled(written: str, file: str) -> Term:
    """The node that `_:label` stands for in `file`."""
    return f"{written}_{_tag(file)}"


def parts(term: Term) -> Sequence[str]:
    """The terms and brackets that make up a triple term. Any other term is its only part."""
    return _PART_OF_TRIPLE_TERM.findall(term) if term.startswith("<<") else (term,)


def labels_like_random_ones(text: str) -> frozenset[str]:
    return frozenset(f"_:{label}" for label in _WRITTEN_RANDOM_LABEL.findall(text))


def name_blanks(
    triples: Sequence[Triple], file: str, written_labels: frozenset[str]
) -> tuple[dict[Term, Term], Counter[str]]:
    """New names for the terms of pyoxigraph's `triples` that hold blank nodes, and the clusters by digest."""
    terms = {*map(itemgetter(0), triples), *map(itemgetter(2), triples)}
    triple_terms = {term: parts(term) for term in terms if term[:2] == "<<"}
    blanks = {part for part in chain(terms, *triple_terms.values()) if part[0] == "_"}
    anonymous = set(filter(_RANDOM_LABEL.fullmatch, blanks)) - written_labels
    names = {blank: labelled(blank, file) for blank in blanks - anonymous}
    copies: Counter[str] = Counter()
    tag = _tag(file)
    for cluster in _clusters(triples, anonymous, triple_terms):
        places: dict[Term, str] = {}
        for node in filter(anonymous.__contains__, cluster):
            if node not in places:
                places[node] = str(len(places))
        digest = blake2b(" ".join(map(places.get, cluster, cluster)).encode(), digest_size=10).hexdigest()
        copy = copies.get(digest, 0)
        copies[digest] = copy + 1
        for node, place in places.items():
            names[node] = f"_:{digest}_{place}_{copy}-{tag}"
    for term, its_parts in triple_terms.items():
        names[term] = " ".join(names.get(part, part) for part in its_parts)
    return names, copies


def cluster_of(terms: Iterable[Term]) -> tuple[str, int] | None:
    """The digest and copy number of the anonymous nodes in a triple, if it has any."""
    for part in (part for term in terms for part in parts(term)):
        if is_anonymous(part):
            digest, _, copy = part[2 : -_TAG_LENGTH - 1].split("_")
            return digest, int(copy)
    return None


def after_copies(triple: Triple, earlier: Callable[[str], int]) -> Triple:
    """`triple` as it is named where `earlier(digest)` more copies of its cluster come first."""
    cluster = cluster_of(triple)
    if cluster is None or not (shift := earlier(cluster[0])):
        return triple

    def renamed(part: str) -> str:
        if not is_anonymous(part):
            return part
        return f"{part.rpartition('_')[0]}_{cluster[1] + shift}{part[-_TAG_LENGTH - 1 :]}"

    subject, predicate, object_ = (" ".join(map(renamed, parts(term))) for term in triple)
    return subject, predicate, object_


@lru_cache(maxsize=64)
def _tag(file: str) -> str:
    return blake2b(file.encode(errors="backslashreplace"), digest_size=_TAG_LENGTH // 2).hexdigest()


def _clusters(
    triples: Sequence[Triple], anonymous: set[Term], triple_terms: Mapping[Term, Sequence[str]]
) -> Iterable[list[str]]:
    """The terms of each cluster's triples, in their order, with triple terms taken apart."""
    leaders: dict[Term, Term] = {}

    def leader(node: Term) -> Term:
        while node in leaders:
            above = leaders[node]
            leaders[node] = node = leaders.get(above, above)
        return node

    def join(one: Term, other: Term) -> None:
        if (first := leader(one)) != (second := leader(other)):
            leaders[second] = first

    for subject, _, object_ in triples:
        if object_ in triple_terms:
            for one, other in pairwise(filter(anonymous.__contains__, (subject, *triple_terms[object_]))):
                join(one, other)
        elif object_ in anonymous and subject in anonymous:
            join(subject, object_)
    clusters: dict[Term, list[str]] = defaultdict(list)
    for triple in triples:
        flat = (*triple[:2], *triple_terms[triple[2]]) if triple[2] in triple_terms else triple
        for part in flat:
            if part in anonymous:
                clusters[leader(part) if part in leaders else part] += flat
                break
    return clusters.values()
