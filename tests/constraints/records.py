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


@st.composite
def graphs(draw):
    """One line for each triple, but for what is in brackets. Every node is described."""
    lines = [f"{node} a ex:Node ." for node in NODES]
    lines += draw(st.lists(st.sampled_from([f"{n} a ex:{c} ." for n in NODES for c in "ABC"]), max_size=6))
    lines += ["ex:B rdfs:subClassOf ex:A ."] * draw(st.booleans())
    for predicate in ("ex:p", "ex:q", "ex:r"):
        values = st.sampled_from(draw(st.sampled_from(_COLUMNS)))
        for node in NODES:
            count = draw(st.sampled_from([1, 1, 1, 0, 2]))
            lines += [f"{node} {predicate} {draw(values)} ." for _ in range(count)]
    return lines


@st.composite
def problems(draw, fewest_negatives=1):
    """The lines of a graph, and the statement that marks the examples of ex:P."""
    positives = draw(st.integers(1, 3))
    negatives = NODES[positives : positives + draw(st.integers(fewest_negatives, 2))]
    marks = [f"ex:P fit:positive {node} ." for node in NODES[:positives]]
    return draw(graphs()) + marks + [f"ex:P fit:negative {node} ." for node in negatives]
