import pytest

from shapefit_core.rdf.turtle.document import Document
from shapefit_server.features.folding import folds


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["@prefix : <x:> .", "PREFIX a: <a:>", "", ":a :p 1 ."], [(0, 1, "imports")]),
        (["# one", "# two", "", "# three", "<a> <p> 1 . # four", "# five"], [(0, 1, "comment")]),
        (["", "<a>", "  <p> 1 .", "", "<b> <p> 2 ."], [(1, 2, None)]),
        (
            ["<a>", "<p> [", "<q> (", "1", ")", "], [", "<q> 2", "] ."],
            [(0, 7, None), (1, 4, None), (2, 3, None), (5, 6, None)],
        ),
        (["<a> <p> [", "<q> 1", "] ."], [(0, 2, None)]),
        (["<a>", '<p> """[', "# no", '# comment""" .'], [(0, 3, None), (1, 3, None)]),
        (["<a> <p> ] [", "  <q>", "<b> <p>", "  1 ."], [(0, 1, None), (2, 3, None)]),
        ([""], []),
    ],
)
def test_folds(lines, expected):
    assert folds(Document.parse("\r\n".join(lines), "main.ttl", "file:///main.ttl")) == expected
