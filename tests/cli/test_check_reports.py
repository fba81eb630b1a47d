"""The formats of `check`, each read back as the program that it is meant for would read it."""

import json
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
import rdflib
from rdflib import SH
from rdflib.compare import isomorphic

from tests.cli.running import shapefit
from tests.shacl.turtle import HEADER

DATA = "da ta,1%.ttl"
NAMED = (DATA, "-s", "shapes.ttl")
SHAPES = ":S sh:targetClass :A ; sh:property [ sh:path :p ; sh:datatype xsd:integer ] ."
NASTY = r'"<a> & ]]> 100%0A \u0000\u001B\uFFFF\u202E\t\r\n::error::x"'
MESSAGE = r'"first\u0001\uFFFE%"'
CI = ["sarif", "junit", "github"]


def write(name, text):
    Path(name).write_text(HEADER + text, encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    write("shapes.ttl", SHAPES)
    write(DATA, ':a a :A ; :p "x" .')
    Path("shapefit.toml").write_text(f'[[check]]\nshapes = ["shapes.ttl"]\ndata = ["{DATA}"]\n')


def in_sarif(text):
    [run] = json.loads(text)["runs"]
    for result in run["results"]:
        assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"]
        place = result["locations"][0]["physicalLocation"]
        assert re.fullmatch(r"[\w%./-]+", place["artifactLocation"]["uri"])
        at = ":{startLine}:{startColumn}".format(**place["region"]) if "region" in place else ""
        yield f"{unquote(place['artifactLocation']['uri'])}{at}: {result['message']['text']}"


def in_junit(text):
    root = ElementTree.fromstring(text)
    for element in (root, *root):
        counts = [len(element.findall(f".//{tag}")) for tag in ("testcase", "failure", "error")]
        assert counts == [int(element.get(key)) for key in ("tests", "failures", "errors")]
    for element in root.iter():
        if element.tag in ("failure", "error", "system-out"):
            yield from map(unlabelled, element.text.split("\n"))


def in_github(text):
    for line in text.split("\n"):
        if found := re.fullmatch(r"::(?:error|warning|notice) ([^:]*)::(.*)", line):
            place = dict(map(unquote, pair.split("=")) for pair in found[1].split(","))
            at = ":{line}:{col}".format(**place) if "line" in place else ""
            assert unquote(found[2]).startswith(f"{place['file']}{at}: ")
            yield unquote(found[2])


def unlabelled(line):
    return re.sub(": (error|warning|information): ", ": ", line, count=1)


def said(format_, *arguments):
    run = shapefit("check", *arguments, "-f", format_)
    return run.code, sorted({"sarif": in_sarif, "junit": in_junit, "github": in_github}[format_](run.out))


@pytest.mark.parametrize("files", [NAMED, ()], ids=["named", "project"])
@pytest.mark.parametrize("format_", CI)
@pytest.mark.parametrize(
    ("data", "shapes", "code"),
    [
        (":a a :A ; :p 1 .", "", 0),
        (f":a a :A ; :p {NASTY}, 1.5 .", f":S sh:class :B ; sh:severity sh:Info ; sh:message {MESSAGE} .", 1),
        (":a a :A ; :q :b .", ":S sh:minCuont 1 ; fit:positive :b ; fit:negative :a .", 1),
        (":a a :A .", ":S sh:js [] .", 3),
        (":a a :A .", ':S sh:pattern "(" .', 2),
        (":a a", "", 2),
    ],
)
def test_a_report_for_ci_has_all_that_the_text_has(files, format_, data, shapes, code):
    write(DATA, data)
    write("shapes.ttl", SHAPES + shapes)
    text = shapefit("check", *files)
    lines = [unlabelled(line) for line in (text.out + text.err).split("\n") if ".ttl" in line]
    if format_ == "junit":
        lines = [line.replace("\ufffe", r"\uFFFE") for line in lines]
    assert (text.code, bool(lines)) == (code, code != 0)
    assert said(format_, *files) == (code, sorted(lines))


@pytest.mark.parametrize("format_", CI)
def test_that_nothing_was_checked_is_said_at_the_data(format_):
    write(DATA, ":a :p 1 .")
    assert said(format_, *NAMED) == (0, [f"{DATA}: no shape has a focus node or examples to check"])


def test_json_has_the_notices_and_says_that_nothing_was_checked():
    write("shapes.ttl", ":S sh:targetClass :B ; sh:class :C ; sh:minCuont 1 .")
    for files in (NAMED, ()):
        report = json.loads(shapefit("check", *files, "-f", "json").out)
        assert "no-focus" in [each["code"] for each in report["remarks"]]
        assert [each["code"] for each in report["notices"]] == ["ignored"]


@pytest.mark.parametrize(
    ("flags", "counts"), [([], "1 1 0"), (["-w"], "1 0 0"), (["--timeout", "0"], "1 0 1")]
)
def test_junit_fails_just_when_the_command_does(flags, counts):
    write("shapes.ttl", SHAPES.replace("sh:path", "sh:severity sh:Warning ; sh:path"))
    root = ElementTree.fromstring(shapefit("check", *NAMED, *flags, "-f", "junit").out)
    assert " ".join(root.get(key) for key in ("tests", "failures", "errors")) == counts


def test_sarif_points_at_the_value_and_the_constraint_from_the_checkout(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path.parent))
    write(DATA, ':a a :A ; :p "[a](b){0}" .')
    run = shapefit("check", tmp_path / DATA, "-s", "shapes.ttl", "-f", "sarif")
    [result] = json.loads(run.out)["runs"][0]["results"]
    assert (result["ruleId"], result["level"]) == ("sh:DatatypeConstraintComponent", "error")
    assert r"\[a\](b){{0}}" in result["message"]["text"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": f"{tmp_path.name}/da%20ta%2C1%25.ttl"},
        "region": {"startLine": 2, "startColumn": 14, "endLine": 2, "endColumn": 25},
    }
    assert result["relatedLocations"][0]["physicalLocation"]["artifactLocation"]["uri"].endswith(
        "/shapes.ttl"
    )


@pytest.mark.parametrize("files", [NAMED, ()], ids=["named", "project"])
def test_a_long_report_opens_with_a_count_for_each_constraint(files):
    write("shapes.ttl", SHAPES + ":S sh:class :B ; sh:severity sh:Warning .")
    write(DATA, f":a a :A ; :p {', '.join(f'{n}.5' for n in range(20))} .")
    assert shapefit("check", *files).out.split("\n")[:4] == [
        "Results by constraint:",
        "  20  sh:datatype xsd:integer on :p (:S), error",
        "   1  sh:class :B (:S), warning",
        "",
    ]


def test_constraints_that_read_the_same_are_counted_together():
    write("shapes.ttl", SHAPES + SHAPES.replace("sh:path", 'sh:name "again" ; sh:path'))
    write(DATA, f":a a :A ; :p {', '.join(f'{n}.5' for n in range(11))} .")
    assert shapefit("check", *NAMED).out.split("\n")[1:3] == [
        "  22  sh:datatype xsd:integer on :p (:S), error",
        "",
    ]


def w3c(format_):
    return rdflib.Graph().parse(data=shapefit("check", *NAMED, "-f", format_).out, format=format_)


@pytest.mark.parametrize("format_", ["turtle", "xml"])
def test_a_language_tag_that_only_rdf_xml_can_hold_is_written_in_a_valid_form(format_):
    write(DATA, ":a a :A ; :p 1 . <> <urn:shapefit:data> 'more.rdf' .")
    base = re.search(r"(?i)prefix : <(.*?)>", HEADER)[1]
    Path("more.rdf").write_text(
        f'<A xmlns="{base}" xmlns:rdf="{rdflib.RDF}" rdf:about="x:b"><p xml:lang="en_US">v</p></A>'
    )
    assert list(w3c(format_).objects(None, SH.value)) == [rdflib.Literal("v", lang="en-us")]


def test_an_anonymous_source_shape_is_described():
    shape = "[ sh:path ( :p [ sh:zeroOrOnePath :q ] ) ; sh:or ( [ sh:class :B ] [ sh:in ( 1 2 ) ] ) ]"
    write("shapes.ttl", f":S sh:targetClass :A ; sh:property {shape} .")
    report, written = w3c("turtle"), rdflib.Graph().parse(data=f"{HEADER}{shape} .", format="turtle")
    [source] = report.objects(None, SH.sourceShape)
    assert isomorphic(report.cbd(source), written)


def test_the_description_of_a_shape_with_cycles_ends():
    cycles = "_:s sh:path :p ; sh:class :B ; sh:node _:s ; :list _:l . _:l rdf:first 1 ; rdf:rest _:l ."
    write("shapes.ttl", f":S sh:targetClass :A ; sh:property _:s . {cycles}")
    report = w3c("turtle")
    source = next(report.objects(None, SH.sourceShape))
    assert isomorphic(report.cbd(source), rdflib.Graph().parse(data=HEADER + cycles, format="turtle"))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format_", ["xml", "json-ld", "nt", "n3"])
def test_each_syntax_has_the_same_report(format_):
    write(DATA, r'[] a :A ; :p "<é>\t\r\n\u202E", "x"@en .')
    assert isomorphic(w3c(format_), w3c("turtle"))
    assert shapefit("check", *NAMED, "-f", format_) == shapefit("check", *NAMED, "-f", format_)
