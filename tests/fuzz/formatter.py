"""Fuzzes the formatter: it must keep what a text says and all its comments, and be idempotent."""

from pyoxigraph import RdfFormat

from tests.fuzz.harness import fuzz, text_of
from tests.rdf import invariants
from tests.rdf.texts import HEADER


def check(data):
    """Broken statements are left out, or few inputs would get as far as the formatter."""
    for syntax in (RdfFormat.TURTLE, RdfFormat.TRIG):
        statements = invariants.parse(HEADER + text_of(data), syntax=syntax).statements()
        document = invariants.parse(
            "".join(each.text for each in statements if not each.is_broken), syntax=syntax
        )
        if not document.errors:
            invariants.assert_formatting_is_safe(document)


if __name__ == "__main__":
    fuzz(check)
