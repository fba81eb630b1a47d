"""Small graphs of records with literals, lists and subclasses, and a problem on each."""

from hypothesis import strategies as st

NODES = [f"ex:n{number}" for number in range(6)]
_COLUMNS = [
    NODES,
    [*NODES[3:], "[]", "[ a ex:A ]", "[ ex:p 1 ]", "ex:elsewhere"],
    ["0", "1", "7", "-3", "120", "2.5", '"7"'],
    ['"12-34"', '"56-78"', '"90-12"', '"1-2"', '"AB-12"', '""', '"a.b"'],
    ['"x"@en', '"y"@en', '"x"@de', '"x"@en-gb', '"x"'],
    ['"2020-01-01"^^xsd:date', '"2021-06-30"^^xsd:date', '"2020-01-01T00:00:00"^^xsd:dateTime', "true"],
    ["( ex:n4 ex:n5 )", "( ex:n4 )", "( 1 2 )", "()"],
]
_OPTIONS = [
    "ex:P fit:ignore ex:p .",
    "ex:P fit:ignore ex:A, xsd:integer .",
    "ex:P fit:only ex:p, ex:q, ex:Node .",
    'ex:P fit:allow "counts" .',
]


def _typed(datatype, *spellings):
    return [f'"{each}"^^xsd:{datatype}' for each in spellings]


#: Literals that are misspelled, spelled in several ways, or at the edge of their datatype.
ODD_COLUMNS = [
    [*_typed("integer", "01", "+1", " 3", "1_0", "old", "1.0", ""), "1", "2", "-1"],
    [*_typed("decimal", "1e3", "1.", ".5", "1"), "1.0", "1.00", "0.5", "-2.5", "1"],
    [*_typed("double", "NaN", "INF", "inf", "1", "-0"), "1e0", "1.0e0", "-7e0", "0", "true"],
    [*_typed("boolean", "1", "0", "yes", "True"), "true", "false"],
    _typed("date", "2020-01-01", "2020-01-01Z", "2020-13-01", "20200101", "-0044-03-15", "2021-06-30", "May"),
    _typed(
        "dateTime",
        "2020-01-01",
        *(
            f"2020-01-01T{t}"
            for t in ("24:00:00", "09:00:00", "11:00:00", "09:00:00Z", "10:00:00+01:00", "25:00:00")
        ),
    ),
    [*_typed("gYear", "2020", "2021", "21"), *_typed("duration", "P1D", "PT24H", "P1M", "x")],
    [
        '"AB-12"',
        '"CD-34"',
        '"EF-56"',
        r'"AB-12\n"',
        '"é-1"',
        '"GH-78"^^xsd:token',
        '" a  b"^^xsd:token',
        "12",
    ],
    [
        *_typed("hexBinary", "0A", "0a", "1B", "xyz"),
        *_typed("byte", "1", "300"),
        *_typed("anyURI", "a:b", "a b"),
    ],
]


@st.composite
def graphs(draw, columns=_COLUMNS):
    """One line for each triple, but for what is in brackets. Every node is described."""
    lines = [f"{node} a ex:Node ." for node in NODES]
    lines += draw(st.lists(st.sampled_from([f"{n} a ex:{c} ." for n in NODES for c in "ABC"]), max_size=6))
    lines += ["ex:B rdfs:subClassOf ex:A ."] * draw(st.booleans())
    columns = draw(st.lists(st.sampled_from(columns), min_size=1, max_size=3))
    for predicate, column in zip(("ex:p", "ex:q", "ex:r"), columns * 3, strict=False):
        values = st.sampled_from(column)
        for node in NODES:
            count = draw(st.sampled_from([1, 1, 1, 0, 2]))
            lines += [f"{node} {predicate} {draw(values)} ." for _ in range(count)]
    return lines


@st.composite
def problems(draw, fewest_negatives=1, columns=_COLUMNS, most_options=2):
    """The lines of a graph, and the statement that marks the examples of ex:P."""
    positives = draw(st.integers(1, 3))
    negatives = NODES[positives : positives + draw(st.integers(fewest_negatives, 2))]
    marks = [f"ex:P fit:positive {node} ." for node in NODES[:positives]]
    marks += draw(st.lists(st.sampled_from(_OPTIONS), max_size=most_options, unique=True))
    return draw(graphs(columns)) + marks + [f"ex:P fit:negative {node} ." for node in negatives]
