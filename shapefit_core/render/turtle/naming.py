"""Spelling terms for a place in a Turtle text, and noting the prefixes that it must then declare."""

import re

from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Term

#: The prefix of a prefixed name, or of a literal's datatype.
_PREFIX = re.compile(r'(?:".*"\^\^)?([^<":]*):', re.DOTALL)


class Namer:
    """Prefers the prefixes `in_force`, then those `on_offer` whose names are still free."""

    def __init__(self, in_force: Prefixes, on_offer: Prefixes) -> None:
        self.undeclared: dict[str, str] = {}
        self._in_force = in_force
        offered = on_offer.with_well_known().namespaces
        self._extra = Prefixes(
            {name: iri for name, iri in offered.items() if name not in in_force.namespaces}
        )

    def __call__(self, term: Term) -> str:
        text = self._in_force.shorten(term)
        if text != term or not term.endswith(">"):
            return text
        if relative := self._relative(term):
            return relative
        text = self._extra.shorten(term)
        if text != term and (prefix := _PREFIX.match(text)):
            self.undeclared[prefix[1]] = self._extra.namespaces[prefix[1]]
        return text

    def _relative(self, term: Term) -> str | None:
        """An IRI beside the file stays relative, or moving the file would part a shape from its examples."""
        base = self._in_force.base
        for start in (base, base.rpartition("/")[0] + "/") if base else ():
            relative = f"<{term[1 + len(start) :]}"
            if term.startswith(start, 1) and self._in_force.expand(relative) == term:
                return relative
        return None
