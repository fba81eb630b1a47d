"""Fuzzes the lark reader: it must place every triple rightly, and every error and fix inside the text."""

from tests.fuzz.harness import fuzz, text_of
from tests.rdf import invariants
from tests.rdf.texts import HEADER


def check(data):
    body = text_of(data)
    for text in (body, f":s :p ( {body} ) .", f":s :p :o {body} ."):
        document = invariants.parse(HEADER + text)
        invariants.assert_spans_are_right(document)
        for error in document.errors:
            assert error.location.start <= error.location.end <= document.position(document.length)
            for fix in error.fixes:
                assert document.replaced(fix.replacements)[0].text != document.text


if __name__ == "__main__":
    fuzz(check)
