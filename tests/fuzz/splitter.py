"""Fuzzes the splitter: it must agree with a reading of the whole text, also after edits."""

from pyoxigraph import RdfFormat

from tests.fuzz.harness import fuzz, text_of
from tests.rdf import invariants
from tests.rdf.texts import HEADER


def check(data):
    text, *changes = data.split(b"\0")
    edits = [(change[0] / 255, change[1] % 8, text_of(change[2:])) for change in changes[:3] if change[1:]]
    for syntax in (RdfFormat.TURTLE, RdfFormat.TRIG):
        document = invariants.assert_edits_equal_fresh_parses(HEADER + text_of(text), edits, 8, syntax)
        invariants.assert_lines_are_right(document)
        invariants.assert_readers_agree(document.text, syntax=syntax)


if __name__ == "__main__":
    fuzz(check)
