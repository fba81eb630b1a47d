import json

import pytest

from shapefit_core.cli.main import main
from shapefit_server.features.completion import completions
from shapefit_server.features.definition import definition
from shapefit_server.features.folding import folds
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.rename import rename
from shapefit_server.features.symbols import outline
from tests.server.editing import PREFIXES, applied, opened

DEPOTS = """\
ex:fleet { ex:t7 a ex:Tram }
ex:sites {
    ex:north a ex:Depot ; ex:houses ex:t7 .
    ex:south a ex:Depot ; ex:houses ex:t9
}
"""
SHAPES = "ex:Depot a sh:NodeShape, rdfs:Class ; sh:property [ sh:path ex:houses ; sh:class ex:Tram ] .\n"
JSON_LD = json.dumps(
    {"@context": {"@vocab": "http://example.org/"}, "@id": "x:s", "@type": "Depot", "houses": "none"}
)


def trig(folder, text):
    return opened(folder, PREFIXES + text, ".trig")


def test_a_violation_has_its_true_position_or_none(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {"a.trig": PREFIXES + DEPOTS, "a.jsonld": JSON_LD, "s.ttl": PREFIXES + SHAPES}.items():
        (tmp_path / name).write_text(text)
    main(["check", "a.trig", "a.jsonld", "-s", "s.ttl"])
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[:2]] == [
        "a.jsonld:",
        "a.trig:9:37:",
    ]
    main(["check", "a.trig", "a.jsonld", "-s", "s.ttl", "--format", "json"])
    places = {
        (each["file"], each["line"], each["column"])
        for each in json.loads(capsys.readouterr().out)["results"]
    }
    assert places == {("a.jsonld", None, None), ("a.trig", 9, 37)}


async def test_the_editor_shows_the_place_in_trig_and_says_where_there_is_none(start, tmp_path):
    (tmp_path / "a.jsonld").write_text(JSON_LD)
    editor = await start()
    editor.open("a.trig", f'{PREFIXES}<> fit:data "a.jsonld" .\n{SHAPES}{DEPOTS}')
    (violation,) = await editor.diagnostics("a.trig")
    assert violation.range == editor.range_of("a.trig", "ex:t9")
    (elsewhere,) = await editor.until_codes("a.jsonld", ["violation"])
    assert elsewhere.message.endswith("JSON-LD is read without positions.")
    editor.replace("a.trig", "ex:t9", "ex:t7")
    assert await editor.codes("a.trig") == []


async def test_examples_are_marked_and_shapes_inserted_inside_a_graph(start):
    editor = await start()
    editor.open("a.trig", f"{PREFIXES}{DEPOTS}ex:rules {{\n  ex:S\n    fit:positive ex:north\n}}\n")
    await editor.command(
        "mark",
        uri=editor.uri("a.trig"),
        node="http://example.org/south",
        mark="negative",
        shape="http://example.org/S",
    )
    await editor.command("insert", uri=editor.uri("a.trig"), shape="http://example.org/S", goal="smallest")
    assert await editor.codes("a.trig") == []
    assert editor.texts["a.trig"].partition("ex:rules {\n")[2] == (
        "  ex:S\n    fit:positive ex:north ;\n    fit:negative ex:south .\n\n"
        "  ex:S a sh:NodeShape ;\n    sh:property [\n      sh:path ex:houses ;\n"
        "      sh:qualifiedValueShape [ sh:class ex:Tram ] ;\n      sh:qualifiedMinCount 1\n    ] .\n}\n"
    )


def test_a_shape_is_repaired_inside_its_graph(tmp_path):
    shape = "ex:rules {\n    ex:S fit:positive ex:north ;\n"
    shape += "        sh:property [ sh:path ex:houses ; sh:minCount %s ]\n}\n"
    path = tmp_path / "a.trig"
    path.write_text(PREFIXES + DEPOTS + shape % 2)
    assert main(["fit", "--repair", "--write", str(path)]) == 0
    assert path.read_text() == PREFIXES + DEPOTS + shape % 1


def test_definition_leads_into_another_graph(tmp_path):
    at = trig(tmp_path, DEPOTS.replace("houses ex:t7", "houses ex:$0t7"))
    assert [place.start for place in definition(*at)] == [(5, 11)]


def test_the_name_of_a_graph_is_renamed_too_and_counts_as_taken(tmp_path):
    at = trig(tmp_path, "ex:$0g { ex:g a ex:G }\nGRAPH ex:h { }")
    assert applied(at, rename(*at, "new")) == {"main": PREFIXES + "ex:new { ex:new a ex:G }\nGRAPH ex:h { }"}
    with pytest.raises(RefusalError, match="in use"):
        rename(*at, "h")


@pytest.mark.parametrize(
    ("text", "is_predicate"),
    [
        ("ex:g { ex:S $0 }", True),
        ("ex:g { ex:S a ex:T ;\n $0\n}", True),
        ("ex:g {$0 }", False),
        ("{ ex:a a ex:b . $0}", False),
    ],
)
def test_completion_knows_its_place_inside_a_graph(tmp_path, text, is_predicate):
    offered = [each.text for each in completions(*trig(tmp_path, DEPOTS + text)).suggestions]
    assert offered
    assert (offered[0] == "a") == is_predicate


def test_graphs_fold_and_hold_their_statements_in_the_outline(tmp_path):
    snapshot, file, _ = trig(tmp_path, DEPOTS + SHAPES)
    assert (6, 8, None) in folds(snapshot.document(file))
    assert [(each.name, [child.name for child in each.children]) for each in outline(snapshot, file)] == [
        ("ex:fleet", ["ex:t7"]),
        ("ex:sites", ["ex:north", "ex:south"]),
        ("ex:Depot", []),
    ]
