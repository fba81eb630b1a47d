from shapefit_server.features.symbols import outline, search
from tests.server.editing import ORDERS, PREFIXES, PROBLEM, opened


def test_the_outline_names_each_described_node_with_its_kind(tmp_path):
    text = """
        # A comment.
        ex:P fit:positive ex:a .
        ex:S a sh:NodeShape ;
            sh:property [ sh:path ex:p ] .
        ex:A rdfs:label "A" . ex:p rdfs:label "p" .
        <http://example.org/a> a ex:B, ex:A ; ex:p 1 .
        [] ex:p 2 .
        _:b ex:half
    """
    at = opened(tmp_path, PREFIXES + text)
    symbols = outline(at.snapshot, at.file)
    assert [symbol[:3] for symbol in symbols] == [
        ("ex:P", "shape", ""),
        ("ex:S", "shape", "sh:NodeShape"),
        ("ex:A", "class", ""),
        ("ex:p", "predicate", ""),
        ("<http://example.org/a>", "node", "ex:A, ex:B"),
        ("_:b", "node", ""),
    ]
    assert all(at.text_of(symbol.location) == symbol.name for symbol in symbols)
    assert at.text_of(symbols[1].extent).split() == [
        "ex:S",
        "a",
        "sh:NodeShape",
        ";",
        "sh:property",
        "[",
        "sh:path",
        "ex:p",
        "]",
        ".",
    ]


def test_the_search_finds_described_nodes_in_every_file(tmp_path):
    at = opened(tmp_path, PREFIXES + '<> fit:data "data.ttl" .\n' + PROBLEM, data=PREFIXES + ORDERS)
    found = search(at.snapshot, "ABORT")
    assert [at.text_of(symbol.location) for symbol in found] == ["ex:abort1", "ex:abort2", "ex:Aborted"]
    assert [symbol.name for symbol in search(at.snapshot, "ex:step")] == ["ex:step2"]
    assert search(at.snapshot, "example") == []
