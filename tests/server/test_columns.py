from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.turtle.document import Document
from shapefit_server.workspace.columns import from_code_units, to_code_units

WIDTHS = {
    "utf-8": {"a": 1, "é": 2, "\u2028": 3, "🚀": 4},
    "utf-16": {"a": 1, "é": 1, "\u2028": 1, "🚀": 2},
    "utf-32": {"a": 1, "é": 1, "\u2028": 1, "🚀": 1},
}


@given(st.text("aé\u2028🚀"), st.sampled_from(["\n", "\r\n", "\r"]), st.sampled_from(sorted(WIDTHS)))
def test_each_code_unit_belongs_to_its_character(line, newline, encoding):
    document = Document.parse(f"# 🚀{newline}{line}{newline}.", "a", "file:///a")
    columns = [column for column, character in enumerate(line) for _ in range(WIDTHS[encoding][character])]
    columns += [len(line)] * 3
    for unit, column in enumerate(columns):
        assert from_code_units(document, Position(1, unit), encoding) == (1, column)
        assert to_code_units(document, Position(1, column), encoding) == (1, columns.index(column))
    assert from_code_units(document, Position(7, 0), encoding) == (2, 1)
