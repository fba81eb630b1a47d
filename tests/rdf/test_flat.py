from hypothesis import example, given

from shapefit_core.rdf.turtle.flat import flat_spans
from shapefit_core.rdf.turtle.splitter import without_marks
from shapefit_core.rdf.turtle.syntax import spans_of
from tests.rdf.invariants import parse
from tests.rdf.texts import valid_texts
from tests.shared import shared


def compared_with_lark(text):
    """How many statements were flat."""
    compared = 0
    for piece in (statement.piece for statement in parse(text).statements() if statement.triples):
        plain = without_marks(piece.text)
        if (spans := flat_spans(plain)) is not None:
            assert spans == spans_of(piece.triples, plain, piece.prefixes)
            compared += 1
    return compared


@given(valid_texts())
@example('<a> <p> "x" # ;\n @en, "1" ^^ <t>, .5, 1. <a> a true ;; <p> _:b, "@" ; . # ,')
def test_spans_are_those_of_lark_in_any_layout(text):
    compared_with_lark(text)


def test_they_are_in_the_w3c_suites():
    paths = [
        path for suite in ("w3c-turtle", "w3c-turtle12") for path in shared("data").glob(f"{suite}/**/*.ttl")
    ]
    texts = (path.read_text("utf-8", "replace") for path in paths if path.name != "manifest.ttl")
    assert sum(map(compared_with_lark, texts)) > 200
