"""The commands on a `shapefit.toml`."""

import json
import shutil
from pathlib import Path

import pytest

from shapefit_core import check, repair
from tests.cli.running import shapefit
from tests.shared import ROOT

EX = "PREFIX ex: <http://example.org/library/> PREFIX dct: <http://purl.org/dc/terms/>\n"
SH = "PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX fit: <urn:shapefit:>\n"


@pytest.fixture(autouse=True)
def library(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "library", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def add(name, text):
    with Path(name).open("a") as stream:
        stream.write(EX + SH + text if name.endswith(".ttl") else text)


def checked():
    run = shapefit("check", "--format", "json")
    return run.code, json.loads(run.out)


def test_a_broken_file_hides_no_other():
    add("valid/a.ttl", "ex:a ex:b")
    add("valid/z.ttl", "ex:z a ex:Book .")
    code, report = checked()
    assert (code, [each["file"] for each in report["results"]]) == (2, [str(Path("valid/z.ttl"))])


@pytest.mark.parametrize("padding", [0, 3000])
def test_the_vocabulary_is_validated_only_where_the_data_speaks_of_it(padding):
    add("genres.ttl", "ex:theirs a ex:Book . ex:both a ex:Book .")
    add("valid/z.ttl", "ex:both ex:p 1 ." + "".join(f"ex:n{n} ex:p {n} ." for n in range(padding)))
    assert [each["focus"] for each in checked()[1]["results"]] == ["http://example.org/library/both"]


@pytest.mark.parametrize(("level", "conforms"), [("violation", True), ("warning", False)])
def test_fail_on(level, conforms):
    Path("invalid/no-author.ttl").unlink()
    add("shapefit.toml", f'fail-on = "{level}"')
    add("shapes/more.ttl", "ex:W sh:targetClass ex:Book ; sh:class ex:Other ; sh:severity sh:Warning .")
    assert check("shapefit.toml").conforms is conforms


def test_marks_name_nodes_of_any_file():
    add("examples.ttl", "ex:BookShape fit:positive ex:emma ; fit:negative ex:leaves .")
    assert checked()[1]["examples"][0]["missed"] == ["http://example.org/library/leaves"]
    add("examples.ttl", "ex:BookShape fit:positive ex:nobody .")
    assert "occurs in no data file" in shapefit("check").err


def test_fit_learns_from_the_marks():
    add("examples.ttl", "ex:New fit:positive ex:leaves ; fit:negative ex:whitman .")
    assert shapefit("fit", "--write").code == 0
    assert checked()[1]["examples"][0]["passes"]


def test_a_repair_relaxes_and_catches():
    add(
        "valid/z.ttl", 'ex:emma a ex:Book ; dct:title "Emma"@en ; dct:creator [ a ex:Author ; ex:name "J" ] .'
    )
    repairs = repair("shapefit.toml")
    assert [each.json()["role"] for each in repairs] == ["data", "invalid"]
    repairs[-1].write()
    assert shapefit("check").code == 0


def test_no_repair_lets_an_invalid_file_in():
    shutil.copy("invalid/no-title.ttl", "valid/z.ttl")
    first = repair("shapefit.toml")[0]
    assert (first.status, first.diff()) == ("impossible", "") and "no-title.ttl would pass" in first.reason


def test_init_finds_the_roles_and_never_overwrites():
    assert shapefit("init").code == 2
    Path("shapefit.toml").unlink()
    assert 'data = ["' in shapefit("init").out
    assert [each["role"] for each in checked()[1]["graphs"]].count("invalid") == 3


def test_contexts_and_imports_come_from_local_copies():
    add("context.jsonld", '{"@context": {"@vocab": "http://example.org/library/"}}')
    for name, context in (("near", "context.jsonld"), ("web", "https://example.org/c")):
        add(f"{name}.jsonld", json.dumps({"@context": context, "@id": "urn:x:b", "@type": "Book"}))
    add("i.ttl", "ex:b a ex:Book . <> <http://www.w3.org/2002/07/owl#imports> <https://example.org/s> .")
    assert shapefit("check", "-s", "shapes/*.ttl", "near.jsonld").code == 1
    assert '[local]: "https://example.org/c"' in shapefit("check", "web.jsonld").err
    local = '"https://example.org/c" = "context.jsonld"\n"https://example.org/s" = "shapes/books.ttl"'
    add("shapefit.toml", f"broken = [\n[local]\n{local}")
    assert shapefit("check", "-s", "shapes/books.ttl", "web.jsonld").code == 1
    assert shapefit("check", "i.ttl").code == 1
