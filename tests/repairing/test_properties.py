"""What holds after any repair of any shape."""

import rdflib
from hypothesis import event, given, settings
from hypothesis import strategies as st

from shapefit_core import repair
from tests.constraints.records import NODES, graphs
from tests.files import PREFIXES, written
from tests.judges import pyshacl_accepts

EX = "http://example.org/"
OF_A_VALUE = [
    *["sh:class ex:A", "sh:class ex:B, ex:Node", "sh:datatype xsd:integer", "sh:nodeKind sh:IRI"],
    *['sh:in ( 1 ex:n4 "x"@en )', 'sh:pattern "^[0-9]{2}-"', "sh:minInclusive 1", "sh:maxExclusive 7"],
    *["sh:maxLength 3", 'sh:languageIn ( "en" )'],
]
OF_A_PROPERTY = [
    *["sh:minCount 1", "sh:minCount 2", "sh:maxCount 1", "sh:uniqueLang true", "sh:hasValue 1"],
    *["sh:disjoint ex:q", "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1"],
]
PATHS = ["ex:p", "ex:q", "ex:r", "[ sh:inversePath ex:p ]", "[ sh:alternativePath ( ex:p ex:q ) ]"]
SEPARATORS = [" ; ", " ;\n    ", ";\n\t", ' ; # note\n    sh:name "kept" ;\n    ']


@st.composite
def pairs(draw, path="", depth=0):
    """What a shape says: each parameter once, in any order and layout."""
    said = draw(
        st.lists(st.sampled_from(OF_A_VALUE + OF_A_PROPERTY * 2 * bool(path)), max_size=2 if path else 1)
    )
    if depth < 2:
        inner = [f"[ {draw(pairs('', depth + 1))} ]" for _ in range(2)]
        properties = [f"[ {draw(pairs(draw(st.sampled_from(PATHS)), depth + 1))} ]" for _ in range(2)]
        nested = [
            *[f"sh:{logic} ( {' '.join(inner)} )" for logic in ("or", "and", "xone")],
            *[f"sh:node {inner[0]}", f"sh:not {inner[0]}"],
            *[f"sh:property {', '.join(properties)}", f"sh:property {properties[0]}, ex:Shared"]
            * 3
            * (not path),
            *["sh:closed true ; sh:property [ sh:path ex:p ]"] * (not path),
        ]
        said += draw(st.lists(st.sampled_from(nested), min_size=depth == 0, max_size=1))
    said = list({each.split()[0]: each for each in said}.values()) or ["sh:nodeKind sh:BlankNodeOrIRI"]
    in_order = draw(st.permutations(said + [f"sh:path {path}"] * bool(path)))
    return draw(st.sampled_from(SEPARATORS)).join(in_order)


@st.composite
def catalogues(draw):
    shared = draw(pairs(draw(st.sampled_from(PATHS)), depth=2))
    return f"ex:S {draw(pairs())} .\nex:Shared {shared} .\nex:T sh:property ex:Shared .\n"


@given(graphs(), catalogues(), st.integers(1, 3), st.integers(0, 2))
@settings(max_examples=settings().max_examples // 2)
def test_a_repair_is_right_harms_nobody_and_is_final(tmp_path_factory, lines, shapes, positives, negatives):
    folder, nodes = tmp_path_factory.mktemp("repair"), [EX + node[3:] for node in NODES]
    data = rdflib.Graph().parse(data=PREFIXES + "\n".join(lines))

    def accepted(shape, among):
        graph = rdflib.Graph().parse(folder / "shapes.ttl")
        return pyshacl_accepts(data, graph, EX + shape, among, max_validation_depth=99)

    path = written(folder, shapes, "shapes.ttl")
    of_other, examples = accepted("T", nodes[4:]), nodes[: positives + negatives]
    marks = [
        f"ex:S fit:{'positive' if n < positives else 'negative'} <{node}> ."
        for n, node in enumerate(examples)
    ]
    marks += [
        f"ex:T fit:{'positive' if n in of_other else 'negative'} <{n}> ." for n in nodes[4:] if of_other
    ]
    files = written(folder, "\n".join(lines + marks)), path

    [outcome] = repair(*files, shape="ex:S")
    outcome.write()
    event(outcome.status)
    text = path.read_text()
    if outcome.status == "impossible":
        assert (text, bool(outcome.reason)) == (PREFIXES + shapes, True)
        assert (negatives or of_other) and "safe place" not in outcome.reason, outcome.reason
        return
    assert accepted("S", examples) == set(nodes[:positives])
    assert not of_other or accepted("T", nodes[4:]) == of_other
    assert [text.count(kept) for kept in ("# note", '"kept"')] == [
        shapes.count(k) for k in ("# note", '"kept"')
    ]
    assert [each.status for each in repair(*files, shape="ex:S")] == ["passes"]
