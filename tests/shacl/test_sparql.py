"""Constraints, components and targets in SPARQL."""

import socket

import psutil
import pyoxigraph
import pyshacl
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from shapefit_core import repair
from shapefit_core.checking.check import catalogue_findings, check
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.shacl.sparql import engine
from shapefit_core.shacl.sparql.query import read_query
from shapefit_core.shacl.validation.validation import validate
from tests.files import PREFIXES, written

EX = "http://example.org/"
DECLARED = f'ex:Prefixes sh:declare [ sh:prefix "ex" ; sh:namespace "{EX}"^^xsd:anyURI ] .\n'
ENDLESS = (
    "SELECT $this { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o FILTER (CONCAT(STR(?c), STR(?f), "
)
ENDLESS += "STR(?i), STR(?l), STR(?o)) = STR($this)) }"
MUCH = "".join(f"ex:n{n} ex:p {n} .\n" for n in range(200))


def constraint(query, more="", target="sh:targetSubjectsOf ex:p"):
    said = f'sh:prefixes ex:Prefixes ; {more} sh:select """{query} """'
    return f"{DECLARED}ex:S {target} ; sh:sparql [ {said} ] .\n"


def checked(folder, text, seconds=100):
    return check(Project(load_dataset([written(folder, text)])), Budget(seconds))


def messages(report):
    project = report.project
    return [
        each.message for each in (*catalogue_findings(project.dataset, project.catalogue), *report.findings)
    ]


@st.composite
def groups(draw, depth=0):
    terms = st.sampled_from(["$this", "$this", "?value", "?x", "ex:a"])
    path = st.sampled_from(["ex:p", "ex:q", "^ex:p", "ex:p/ex:q*", "ex:q+", "?any"])
    parts = [f"{draw(terms)} {draw(path)} {draw(terms)} ."]
    for form in draw(st.lists(st.integers(0, 4), max_size=2 - depth)):
        one, other = draw(groups(depth + 1)), draw(groups(depth + 1))
        parts.append(
            [
                f"OPTIONAL {one}",
                f"{one} UNION {other}",
                f"FILTER NOT EXISTS {one}",
                f"FILTER ({draw(terms)} != {draw(terms)})",
                f"{{ SELECT $this (COUNT(*) AS ?n{depth}{len(parts)}) {one} GROUP BY $this }}",
            ][form]
        )
    return f"{{ {' '.join(parts)} }}"


NODES = ["ex:a", "ex:b", "ex:c", "ex:d"]
TRIPLES = st.tuples(st.sampled_from(NODES), st.sampled_from(["ex:p", "ex:q", "ex:r"]), st.sampled_from(NODES))


def _with_values(group, values):
    return group.replace("{ ", f"{{ {values} ").replace(f"{values} SELECT", "SELECT")


def full(name):
    return f"<{EX}{name[3:]}>"


@given(st.sets(TRIPLES, max_size=8), groups())
@settings(max_examples=settings().max_examples // 2)
def test_one_run_on_all_nodes_finds_what_shacl_defines_for_each(tmp_path_factory, triples, group):
    """The twin joins one value of $this into each group, in a store that holds the whole graph."""
    data = "".join(f"{' '.join(triple)} .\n" for triple in triples)
    store = pyoxigraph.Store()
    store.load(PREFIXES + data, pyoxigraph.RdfFormat.TURTLE)
    expected = set()
    for node in NODES:
        bound = _with_values(group, f"VALUES $this {{ {node} }}")
        solutions = store.query(f"SELECT $this ?value {bound}", prefixes={"ex": EX})
        expected |= {(full(node), str(each["value"] or each["this"])) for each in solutions}
    folder = tmp_path_factory.mktemp("sparql")
    shapes = constraint(f"SELECT $this ?value {group}", target=f"sh:targetNode {', '.join(NODES)}")
    project = Project(load_dataset([written(folder, data)], [written(folder, shapes, "shapes.ttl")]))
    report = check(project, Budget())
    assert report.conforms == (not expected)
    assert sorted((each.focus, each.value) for each in report.violations) == sorted(expected)


@given(st.sets(TRIPLES, max_size=6), st.lists(TRIPLES, max_size=3), groups(1), groups(2))
@settings(max_examples=settings().max_examples // 5)
def test_validation_after_edits_is_that_of_a_fresh_start(tmp_path_factory, triples, edits, group, selecting):
    folder, data = tmp_path_factory.mktemp("sparql"), "".join(f"{' '.join(triple)} .\n" for triple in triples)
    shapes = constraint(f"SELECT $this ?value {group}", target="sh:targetSubjectsOf ex:r") + (
        f'ex:T sh:target [ sh:select "SELECT ?this {selecting}" ] ;'
        " sh:property [ sh:path ex:r ; sh:node ex:S ] ."
    )
    project = Project(load_dataset([written(folder, data)], [written(folder, shapes, "shapes.ttl")]))
    graph, catalogue = project.dataset.data, project.catalogue
    validation = validate(catalogue, graph, "well-founded", Budget())
    for triple in (tuple(map(full, edit)) for edit in edits):
        graph = graph.changed(removed=[triple]) if graph.has(triple) else graph.changed([triple])
        validation = validation.updated(graph, [triple], Budget())
    engine._stop_all()
    assert validation.violations == validate(catalogue, graph, "well-founded", Budget()).violations


@pytest.mark.parametrize(
    ("query", "values"),
    [
        ("$this ex:p ?value FILTER (DATATYPE(?value) = xsd:int)", ['"01"^^xsd:int']),
        ('$this ex:p ?value FILTER (STR(?value) = "2.50")', ["2.50"]),
        ("$this ex:p ?value FILTER (?value<2&&?value>0)", ['"01"^^xsd:int', "1"]),
        ("$this ex:p ?value FILTER sameTerm(?value, 1)", ["1"]),
        ("$this ex:p 2.50 BIND (0 AS ?value)", ["0"]),
        ("$this ex:p 2.5", []),
        ("$this ex:p ?v BIND (?v AS ?value) FILTER (?v > 2)", ["2.50"]),
        ("{ SELECT $this ?value { $this ex:p ?value } ORDER BY DESC(?value) LIMIT 1 }", ["2.50"]),
        ("{ SELECT $this (MAX(?v) AS ?value) { $this ex:p ?v } GROUP BY $this } $this ex:p ?value", ["2.50"]),
        ("{ SELECT $this (MIN(DISTINCT ?v) + 2 AS ?value) { $this ex:p ?v } GROUP BY $this }", ["3"]),
        (
            "$this ex:p ?v BIND (COALESCE(?no, IF(?v > 2, ?v, ?no)) AS ?value) $this ex:p ?value, 2.50"
            " FILTER (COALESCE(?v) > 2)",
            ["2.50"],
        ),
        (
            "{ SELECT $this (SAMPLE(?v) AS ?value) { $this ex:p ?v } GROUP BY ?v HAVING (SAMPLE(?v) > 2) }",
            ["2.50"],
        ),
        ("$this ex:p ?value FILTER isBlank(?value) FILTER EXISTS { ?value ex:q 'a # b'@en } # SERVICE", []),
    ],
)
def test_literals_are_seen_as_they_are_written(tmp_path, query, values):
    report = checked(
        tmp_path, constraint(f"SELECT $this ?value {{ {query}\n}}") + '[] ex:p "01"^^xsd:int, 1, 2.50 .'
    )
    assert [report.wording.name(each.value) for each in report.violations] == values
    assert report.conforms == (not values)


@pytest.mark.parametrize(
    "query",
    [
        "select distinct $this { $this a|ex:p|!(ex:q|^a) ?v ; ^ex:p?/(ex:q+)* [], ?w."
        " filter(?v not in(3,-4.0)) }",
        "SELECT $this { $this ex:p ?v FILTER (?v-1 >= -1e0*2 && COALESCE(?no, IF(?v = 1, true, false))) }",
        "SELECT $this { $this ex:p ?v FILTER REGEX(SUBSTR(REPLACE(STR(?v), '1', 'ab'), 1, 1), '^A', 'i') }",
        "SELECT $this { $this ex:p ?v FILTER xsd:boolean(STRLEN(STR(NOW()))) FILTER (!isBlank($this)) }",
        "SELECT $this (GROUP_CONCAT(DISTINCT STR(?v); SEPARATOR = ',') AS ?all) { $this ex:p ?v }"
        " GROUP BY $this HAVING (COUNT(*) > 0) (MAX(?v) > 0) ORDER BY ASC($this) ?all",
        "SELECT $this ?v { $this ex:p ?v, ?w FILTER sameTerm(?v, 1) } GROUP BY ?v HAVING (COUNT(?w) > 1)",
        "SELECT $this { { SELECT $this (COUNT(?v) AS ?n) { $this ex:none ?v } } FILTER (?n = 0) }",
        "SELECT $this { $this ex:p ?v FILTER (TRUE) } GROUP BY ?v HAVING (isIRI($this))",
        "SELECT $this { $this ex:p ?v } HAVING (COUNT(?v) = 2 && sameTerm($this, ex:a))",
        "SELECT $this { $this ex:p ?v FILTER REGEX('(?=', '(?=', 'q') }",
        "BASE <http://example.org/> SELECT * { $this <p> ?v OPTIONAL { ?v <q> (1 ?b) , () } }",
        "SELECT (1 AS ?value) { $this ex:p _:b . FILTER (NOT EXISTS { GRAPH ?g { ?s ?p ?o } }) }",
    ],
)
def test_the_syntax_of_sparql_comes_through(tmp_path, query):
    report = checked(tmp_path, constraint(query) + 'ex:a ex:p 1, "01"^^xsd:int .')
    assert [each.focus for each in report.violations] == [f"<{EX}a>"], messages(report)


@pytest.mark.parametrize("query", ["SELECT $this { }", "SELECT $this { } HAVING (sameTerm($this, $this))"])
def test_any_term_can_be_a_focus_node(tmp_path, query):
    nodes = (
        r"""[], 1.0, 1.00, "a\n\u007f"@en-US, "a"@ar--rtl, <urn:é>, <<( _:b ex:q <<( ex:a ex:q 1.0 )>> )>>"""
    )
    report = checked(tmp_path, constraint(query, target="sh:targetObjectsOf ex:p") + f"ex:a ex:p {nodes} .")
    assert len({each.focus for each in report.violations}) == 7


def test_a_parameter_is_seen_around_an_aggregate(tmp_path):
    query = "SELECT $this ($n AS ?value) { $this $PATH ?v } GROUP BY $this HAVING (STR(COUNT(?v)) != STR($n))"
    report = checked(
        tmp_path,
        "ex:N a sh:ConstraintComponent ; sh:parameter [ sh:path ex:n ] ;"
        f' sh:propertyValidator [ sh:select "{query}" ] .'
        " ex:S sh:targetNode ex:a ; sh:path ex:p ; ex:n 2, 03 . ex:a ex:p 7, 8 .",
    )
    assert [report.wording.name(each.value) for each in report.violations] == ["03"]


@given(st.sets(TRIPLES, max_size=8), groups())
@settings(max_examples=settings().max_examples // 2)
def test_one_run_of_an_ask_finds_what_shacl_defines_for_each_value(tmp_path_factory, triples, group):
    data = "".join(f"{' '.join(triple)} .\n" for triple in triples)
    store = pyoxigraph.Store()
    store.load(PREFIXES + data, pyoxigraph.RdfFormat.TURTLE)
    pairs = sorted((s, o) for s, p, o in triples if p == "ex:p")
    texts = (_with_values(group, f"VALUES ($this ?value) {{ ({s} {o}) }}") for s, o in pairs)
    holding = [bool(store.query(f"ASK {text}", prefixes={"ex": EX})) for text in texts]
    shapes = (
        "ex:C a sh:ConstraintComponent ; sh:parameter [ sh:path ex:on ] ;"
        f' sh:validator [ sh:ask "ASK {group}" ] .'
        " ex:S sh:targetSubjectsOf ex:p ; sh:path ex:p ; ex:on true ."
    )
    folder = tmp_path_factory.mktemp("sparql")
    report = check(
        Project(load_dataset([written(folder, data)], [written(folder, shapes, "s.ttl")])), Budget()
    )
    assert sorted((each.focus, each.value) for each in report.violations) == [
        tuple(map(full, pair)) for pair, holds in zip(pairs, holding, strict=True) if not holds
    ]


def test_a_target_must_select_this(tmp_path):
    report = checked(tmp_path, 'ex:S sh:class ex:A ; sh:target [ sh:select "SELECT ?x { ?x ex:p 1 }" ] .')
    assert (report.conforms, "does not select ?this" in messages(report)[0]) == (None, True)


def test_a_query_may_use_the_prefixes_of_its_file(tmp_path):
    text = (
        '@prefix my: <{}> . ex:S sh:targetNode ex:a ; sh:sparql [ sh:select "SELECT * {{ $this my:p 1 }}" ] .'
    )
    report = checked(tmp_path, text.format(EX) + " ex:a ex:p 1 .")
    assert report.conforms is False
    edited = load_dataset([written(tmp_path, text.format("urn:other:") + " ex:a ex:p 1 .")])
    assert check(Project(edited, known_catalogue=report.project.catalogue), Budget()).conforms


def test_a_limit_holds_for_each_focus_node(tmp_path):
    query = "SELECT $this ?value { $this ex:p ?value } ORDER BY ?value LIMIT 1"
    report = checked(tmp_path, constraint(query) + 'ex:a ex:p 9, "010"^^xsd:int . ex:b ex:p 4, 3 .')
    assert messages(report) == [
        "ex:a breaks a SPARQL constraint, with 9 (ex:S)",
        "ex:b breaks a SPARQL constraint, with 3 (ex:S)",
    ]


def test_a_message_is_filled_in_and_stands_at_the_value(tmp_path):
    text = constraint(
        "SELECT $this ?value { $this ex:p ?value }", 'sh:message "{$this} has {?value}, {?no}" ;'
    )
    report = checked(tmp_path, text + 'ex:a ex:q 1 ;\n  ex:p "x" .')
    [finding] = report.findings
    assert finding.message.startswith("ex:a has x, {?no}. ")
    assert finding.location.start == ((PREFIXES + text).count("\n") + 1, 7)
    assert report.violations[0].messages == (f'"{EX}a has x, {{?no}}"',)


COMPONENTS = """
ex:Most a sh:ConstraintComponent ; sh:parameter [ sh:path ex:most ] ; sh:propertyValidator [
  a sh:SPARQLSelectValidator ;
  sh:select "SELECT $this { $this $PATH ?v } GROUP BY $this HAVING (SUM(?v) > $most)" ] .
ex:Above a sh:ConstraintComponent ; sh:parameter [ sh:path ex:above ] ; sh:message "Not above {$above}" ;
  sh:validator [ a sh:SPARQLAskValidator ; sh:ask "ASK { FILTER ($value > $above) }" ] .
ex:Having a sh:SPARQLTargetType ; rdfs:subClassOf sh:Target ; sh:parameter [ sh:path ex:predicate ] ;
  sh:select "SELECT ?this WHERE { ?this $predicate ?any }" .
ex:S a sh:NodeShape ; sh:target [ a ex:Having ; ex:predicate ex:p ] ;
  sh:property [ sh:path [ sh:alternativePath ( ex:p ex:q ) ] ; ex:most 5 ], [ sh:path ex:p ; ex:above 1 ] ;
  sh:not [ sh:path ex:q ; sh:minCount 1 ; ex:above 3 ] .
ex:a ex:p 2 ; ex:q 4 . ex:b ex:p 1, 3 . ex:c ex:q 9 .
"""


def test_components_and_kinds_of_target_work_as_in_pyshacl(tmp_path):
    report, sh = checked(tmp_path, COMPONENTS), rdflib.SH
    theirs = pyshacl.validate(rdflib.Graph().parse(data=PREFIXES + COMPONENTS), advanced=True)[1]
    assert {(each.focus, each.component) for each in report.violations} == {
        (theirs.value(result, sh.focusNode).n3(), theirs.value(result, sh.sourceConstraintComponent).n3())
        for result in theirs.objects(None, sh.result)
    }
    assert "Not above 1. ex:b has ex:p 1, which breaks ex:above 1 (ex:S)" in messages(report)


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("SELECT $this { $this no:p 1 }", "does not declare the prefix no:"),
        ("SELECT $this { $this ex:p }", "not valid SPARQL"),
        ("SELECT $this { $this ex:p 1", "lacks a closing }"),
        ("SELECT $this { FILTER (ex:unknown($this)) }", "unknown"),
        ("SELECT $this FROM <file:///data.ttl> { }", "may read only the graph"),
        (
            "SELECT $this { $this ex:p ?v FILTER (!REGEX(STR(?v), '^(?!1)', 'i')) }",
            "'^(?!1)' is not supported",
        ),
        ("INSERT DATA { ex:a ex:p 2 }", "must start with SELECT"),
        ("SELECT $this (true AS ?failure) { }", "reports a failure"),
    ],
)
def test_a_query_that_cannot_run_is_named_and_the_rest_is_checked(tmp_path, query, reason):
    report = checked(tmp_path, constraint(query) + "ex:a ex:p 1 .")
    assert (report.conforms, reason in messages(report)[0]) == (None, True), messages(report)
    report = checked(tmp_path, constraint(query) + "ex:a ex:p 1 . ex:S sh:class ex:A .")
    assert len(report.violations) == 1
    report = checked(tmp_path, f'{DECLARED}ex:S sh:class ex:A ; sh:target [ sh:select """{query} """ ] .')
    assert report.conforms is (True if "failure" in query else None)


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?a ?b ?c }",
        "service silent<URL>{ ?a ?b ?c }",
        "$this ex:p 1SERVICE<URL>{ ?a ?b ?c }",
        "BIND (<URL> AS ?s) FILTER(1<2)SERVICE?s#>\n{ ?a ?b ?c }",
        "OPTIONAL { ?a ?b true }SERVICEloop:{ ?a ?b ?c }",
        r"\\u0053ERVICE <URL> { ?a ?b ?c }",
    ],
)
def test_no_query_reaches_the_network(tmp_path, pattern):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        query = f"PREFIX loop: <{url}> SELECT $this {{ {pattern.replace('URL', url)} }}"
        assert checked(tmp_path, constraint(query) + "ex:a ex:p 1 .", 5).conforms is None
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_an_endless_query_is_killed_and_named(tmp_path):
    engine._stop_all()
    report = checked(tmp_path, constraint(ENDLESS) + MUCH + "ex:T sh:targetNode ex:n0 ; sh:class ex:A .", 3)
    assert "takes too long" in "".join(messages(report))
    assert len(report.violations) == 1
    assert not [each for each in psutil.Process().children() if "sparql" in " ".join(each.cmdline())]


@pytest.mark.parametrize(
    ("pattern", "predicates"),
    [
        ("$this ex:p ?x ; ex:q/ex:r* [ ex:p 1 ] FILTER (!BOUND(?x) || ?x * 2 > 1)", "pqr"),
        ("$this ?p ?x", None),
        ("$this ex:p [ ?p 1 ]", None),
        ("$this ex:p 1 ; ?p (1)", None),
        ("$this !ex:p ?x", None),
        ("$this ex:p? ?x", None),
        ("$this ex:p*/ex:q* ?x", None),
    ],
)
def test_only_the_predicates_that_a_query_reads_are_loaded(pattern, predicates):
    query = read_query(f"SELECT * {{ {pattern} }}", "SELECT", {"ex": EX}, ["?this"], {})
    assert query.predicates == (predicates and {f"<{EX}{name}>" for name in predicates})


def test_a_repair_respects_a_query(tmp_path):
    shape = (
        constraint("SELECT $this { $this ex:p 3 }") + "ex:S sh:property [ sh:path ex:p ; sh:maxCount 1 ] .\n"
    )
    [outcome] = repair(
        written(
            tmp_path, shape + "ex:S fit:positive ex:a ; fit:negative ex:b . ex:a ex:p 1, 2 . ex:b ex:p 3 ."
        )
    )
    assert (outcome.status, outcome.diff().count("\n+ex:"), "sh:maxCount 2" in outcome.diff()) == (
        "repaired",
        1,
        True,
    )
    [outcome] = repair(written(tmp_path, shape + "ex:S fit:positive ex:a . ex:a ex:p 3 ."))
    assert (outcome.status, "sh:sparql" in outcome.reason) == ("impossible", True)
