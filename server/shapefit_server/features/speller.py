"""Which term of a vocabulary a slip of the keys turns into a given one."""

import re
from collections import defaultdict
from collections.abc import Iterable

from shapefit_core.common.memo import Memo
from shapefit_core.rdf.terms import Term
from shapefit_server.features.vocabularies import namespace_of

#: Short words are often one letter apart by chance, and most often by one letter in place of another.
_SHORTEST, _SHORTEST_WITH_WRONG_LETTER = 4, 6


class Speller(Memo[Term, Term | None]):
    """Maps a term that is not among `terms` to the one that was probably meant.

    Unless the vocabulary `is_closed`, a plural or another first case is taken for a term that it lacks.
    """

    def __init__(self, terms: Iterable[Term], is_closed: bool) -> None:
        super().__init__(self._meant)
        self._is_closed = is_closed
        self._names: dict[tuple[str, int], list[str]] = defaultdict(list)
        for namespace, name in map(_split, terms):
            self._names[namespace, len(name)].append(name)

    def _meant(self, term: Term) -> Term | None:
        namespace, name = _split(term)
        near = [known for more in (0, 1, -1) for known in self._names.get((namespace, len(name) + more), ())]
        if not name or name in near:
            return None
        slips = [known for known in near if _is_slip(name.lower(), known.lower())]
        meant = min(
            slips, key=lambda known: (known.lower() != name.lower(), known[0] != name[0], known), default=""
        )
        if not meant or (not self._is_closed and _are_kindred(name, meant)):
            return None
        return f"<{namespace}{meant}>"


def _split(term: Term) -> tuple[str, str]:
    namespace = namespace_of(term)
    return namespace, term[len(namespace) + 1 : -1]


def _is_slip(typed: str, meant: str) -> bool:
    """They are equal but for one letter that is missing, added, wrong, or swapped with the next."""
    if typed == meant:
        return True
    if len(meant) < _SHORTEST or (typed[0] != meant[0] and typed[-1] != meant[-1]):
        return False
    start = next((at for at, letter in enumerate(typed) if letter != meant[at : at + 1]), len(typed))
    one, other = typed[start:], meant[start:]
    # Terms that differ in a digit are a series.
    if re.sub(r"\D", "", one) != re.sub(r"\D", "", other):
        return False
    is_wrong = one[1:] == other[1:] and len(meant) >= _SHORTEST_WITH_WRONG_LETTER
    return is_wrong or one[1:] == other or one == other[1:] or one == other[1::-1] + other[2:]


def _are_kindred(one: str, other: str) -> bool:
    """As a class and its property are, or a singular and its plural."""
    return one[0].isupper() != other[0].isupper() or one == f"{other}s" or other == f"{one}s"
