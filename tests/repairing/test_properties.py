"""What holds after any repair of any shape."""

import rdflib
from hypothesis import event, given, settings
from hypothesis import strategies as st

from shapefit_core import check, repair
from shapefit_core.project.problem import SEMANTICS
from tests.constraints.records import NODES, graphs
from tests.files import PREFIXES, written
from tests.judges import pyshacl_accepts

EX = "http://example.org/"
IRIS = [EX + node.removeprefix("ex:") for node in NODES]
KEPT = ("# note", "kept", "too")
OF_A_VALUE = [
    *["sh:class ex:A", "sh:class ex:B, ex:Node", "sh:datatype xsd:integer", "sh:nodeKind sh:IRI"],
    *['sh:in ( 1 ex:n4 "x"@en )', 'sh:pattern "^[0-9]{2}-"', "sh:minInclusive 1", "sh:maxExclusive 7"],
    *["sh:maxLength 3", 'sh:languageIn ( "en" )', "sh:in _:list", "sh:node _:labelled"],
    *["sh:in (\n  0 # note\n  7 # note\n)", "sh:deactivated false", 'sh:pattern "^x" ; sh:flags "i"'],
]
OF_A_PROPERTY = [
    *["sh:minCount 1", "sh:minCount 2", "sh:maxCount 1", "sh:uniqueLang true", "sh:hasValue 1"],
    *["sh:disjoint ex:q", "sh:qualifiedValueShape [ sh:class ex:A ] ; sh:qualifiedMinCount 1"],
    *["sh:uniqueLang false", "sh:qualifiedValueShape [ sh:maxLength 1 ] ; sh:qualifiedMaxCount 1"],
]
PATHS = ["ex:p", "ex:q", "ex:r", "[ sh:inversePath ex:p ]", "[ sh:alternativePath ( ex:p ex:q ) ]"]
SEPARATORS = [
    " ; ",
    ";",
    " ;\n    ",
    ";\n\t",
    "\n  ; ",
    " ; # note\n  ",
    ' ; # note\n    sh:name "kept" ;\n    ',
]
ENDINGS = ["", "", " ;", "\n", " # note\n", " ; # note\n", ' ; sh:description """kept\n  too"""']
COMMON = f"""
_:list <{rdflib.RDF.first}> 1 ; <{rdflib.RDF.rest}> ( "x" ) .
_:labelled sh:maxLength 4 ; sh:nodeKind sh:Literal .
"""


@st.composite
def pairs(draw, path="", depth=0, is_recursive=False):
    """What a shape says: each parameter once, in any order and layout."""
    said = draw(
        st.lists(st.sampled_from(OF_A_VALUE + OF_A_PROPERTY * 2 * bool(path)), max_size=2 if path else 1)
    )
    said += ["sh:node ex:S"] * (is_recursive and bool(path) and draw(st.booleans()))
    if depth < 2:
        inner = [f"[ {draw(pairs('', depth + 1, is_recursive))} ]" for _ in range(2)]
        properties = [
            f"[ {draw(pairs(draw(st.sampled_from(PATHS)), depth + 1, is_recursive))} ]" for _ in range(2)
        ]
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
    return draw(st.sampled_from(SEPARATORS)).join(in_order) + draw(st.sampled_from(ENDINGS))


@st.composite
def catalogues(draw, is_recursive=False):
    """The texts of two files. Both may speak of each named shape."""
    shared = draw(pairs(draw(st.sampled_from(PATHS)), 2, is_recursive))
    statements = [
        f"ex:S {draw(pairs('', 0, is_recursive))}",
        f"ex:Shared {shared}",
        "ex:T sh:property ex:Shared",
    ]
    statements += draw(st.lists(st.just(f"ex:S sh:property [ {draw(pairs('ex:q', 2))} ]"), max_size=1))
    texts, newline = [COMMON, COMMON], draw(st.sampled_from(["\n", "\r\n"]))
    for statement in statements:
        texts[draw(st.integers(0, 1))] += f"{statement} .\n"
    return [(PREFIXES + text).replace("\n", newline) for text in texts]


def marked(positives, negatives, shape="ex:S"):
    sides = {"positive": positives, "negative": negatives}
    return [f"{shape} fit:{side} <{node}> ." for side, nodes in sides.items() for node in nodes]


def saved(folder, texts):
    return [written(folder, text, f"shapes{number}.ttl", "") for number, text in enumerate(texts)]


def is_repaired_for_good(files, texts, **options):
    """Asserts that no word is lost, and that the files are as they were if there is no repair."""
    [outcome] = repair(*files, shape="ex:S", **options)
    outcome.write()
    event(outcome.status)
    now = [path.read_bytes().decode() for path in files[1:]]
    if outcome.status == "impossible":
        assert (now, bool(outcome.reason)) == (texts, True)
        assert "safe place" not in outcome.reason, outcome.reason
        return False
    for old, new in zip(texts, now, strict=True):
        assert [new.count(kept) for kept in KEPT] == [old.count(kept) for kept in KEPT]
        assert new.count("\r") == new.count("\n") * ("\r" in old)
    assert [each.status for each in repair(*files, shape="ex:S", **options)] == ["passes"]
    return True


@given(graphs(), catalogues(), st.integers(1, 3), st.integers(0, 2))
@settings(max_examples=settings().max_examples // 2)
def test_a_repair_is_right_harms_nobody_and_is_final(tmp_path_factory, lines, texts, positives, negatives):
    folder, data = tmp_path_factory.mktemp("repair"), rdflib.Graph().parse(data=PREFIXES + "\n".join(lines))
    paths, examples, others = saved(folder, texts), IRIS[: positives + negatives], IRIS[4:]

    def accepted(shape, among):
        graph = rdflib.Graph().parse(paths[0]).parse(paths[1])
        return pyshacl_accepts(data, graph, EX + shape, among, max_validation_depth=99)

    of_other = accepted("T", others)
    marks = marked(examples[:positives], examples[positives:])
    marks += marked(sorted(of_other), sorted(set(others) - of_other), "ex:T") if of_other else []
    if is_repaired_for_good([written(folder, "\n".join(lines + marks)), *paths], texts):
        assert accepted("S", examples) == set(examples[:positives])
        assert not of_other or accepted("T", others) == of_other
    else:
        assert negatives or of_other


@given(
    graphs(), catalogues(is_recursive=True), st.integers(1, 3), st.integers(0, 2), st.sampled_from(SEMANTICS)
)
@settings(max_examples=settings().max_examples // 4)
def test_so_is_that_of_a_recursive_shape(tmp_path_factory, lines, texts, positives, negatives, semantics):
    """pySHACL has no semantics for these, so the judge is `check`."""
    folder, marks = tmp_path_factory.mktemp("repair"), marked(IRIS[:positives], IRIS[positives:][:negatives])
    files = [written(folder, "\n".join(lines + marks)), *saved(folder, texts)]
    if is_repaired_for_good(files, texts, semantics=semantics):
        assert check(*files, semantics=semantics).conforms
