"""Each limit is refused by name, in a process whose memory and processor time are capped."""

import gzip
import json
import subprocess
import sys

import pytest

from shapefit_core.rdf.files.load import load_dataset
from tests.rdf.invariants import parse

CAPPED = """
import resource, sys
from shapefit_core.rdf.files.load import load_dataset
import psutil
room = psutil.Process().memory_info().vms + (300 << 20)
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for finding in load_dataset(sys.argv[1:]).findings:
    print(finding)
"""


def findings_under_caps(path):
    if sys.platform != "linux":
        pytest.skip("needs Linux to cap memory")
    command = [sys.executable, "-c", CAPPED, path.name]
    return subprocess.check_output(command, cwd=path.parent, text=True).splitlines()


def test_a_file_over_a_gibibyte(tmp_path):
    with (tmp_path / "a.ttl").open("wb") as sparse:
        sparse.truncate((1 << 30) + 1)
    (finding,) = findings_under_caps(tmp_path / "a.ttl")
    assert finding.startswith("a.ttl: This file holds more than 1 GiB of text")


def test_a_small_file_that_unpacks_to_over_a_gibibyte(tmp_path):
    (tmp_path / "a.ttl.gz").write_bytes(gzip.compress(b" " * (1 << 24)) * 65)
    (finding,) = findings_under_caps(tmp_path / "a.ttl.gz")
    assert "more than 1 GiB of text" in finding


@pytest.mark.parametrize("quote", "\"'")
def test_xml_entities_that_expand_to_over_a_gibibyte(tmp_path, quote):
    entities = "".join(f"<!ENTITY e{n + 1} {quote}{f'&e{n};' * 10}{quote}>" for n in range(12))
    (tmp_path / "a.rdf").write_text(f'<!DOCTYPE r [<!ENTITY e0 "x">{entities}]><r>&e12;</r>')
    (finding,) = findings_under_caps(tmp_path / "a.rdf")
    assert "more than 1 GiB of text" in finding


def nested(opening, closing, depth):
    return f"<s> <p> {opening * depth} 1 {closing * depth} .\n"


BRACKETS = [("[ <p> ", "]"), ("(", ")"), ("<<( <s> <p> ", ")>> "), ("<< <s> <p> ", ">> ")]


@pytest.mark.parametrize(("opening", "closing"), BRACKETS)
def test_brackets_nested_too_deep(tmp_path, opening, closing):
    (tmp_path / "a.ttl").write_text(nested(opening, closing, 100_000))
    message = "Brackets are nested more than 1,000 deep here, which is the limit."
    assert findings_under_caps(tmp_path / "a.ttl") == [f"a.ttl:1:{9 + 1000 * len(opening)}: {message}"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.jsonld", '{"http://e/p":' * 100_000 + "1" + "}" * 100_000),
        ("a.rdf", '<a xmlns="http://e/">' + "<p><a>" * 100_000 + "</a></p>" * 100_000 + "</a>"),
    ],
    ids=["JSON-LD", "RDF/XML"],
)
def test_other_syntaxes_nested_too_deep(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    (finding,) = findings_under_caps(tmp_path / name)
    assert "nested more than 1,000 deep" in finding


@pytest.mark.parametrize(("opening", "closing"), BRACKETS)
def test_brackets_nested_up_to_the_limit_are_read_and_located(opening, closing):
    document = parse(nested(opening, closing, 1000))
    assert not document.errors
    assert all(map(document.find, document.triples()))


def test_brackets_in_strings_comments_and_iris_do_not_count():
    many = "(" * 2000
    assert not parse(f'<s> <p> "{many}", """\n{many}""", <{many}> . # {many}').errors


def test_too_many_files(tmp_path):
    for number in range(10_001):
        (tmp_path / f"{number}.nt").touch()
    (tmp_path / "a.ttl").write_text('<> <urn:shapefit:data> "*.nt" .')
    message = "This would put more than 10,000 files in one graph, which is the limit."
    assert findings_under_caps(tmp_path / "a.ttl") == [f"a.ttl:1:24: {message}"]
    assert [finding.message for finding in load_dataset(tmp_path.iterdir()).findings] == [message]


def test_too_many_files_in_a_chain(tmp_path, monkeypatch):
    monkeypatch.setattr("shapefit_core.rdf.limits.MOST_FILES", 3)
    for number in range(5):
        (tmp_path / f"{number}.ttl").write_text(f'<> <urn:shapefit:data> "{number + 1}.ttl" .')
    dataset = load_dataset([tmp_path / "0.ttl"])
    assert len(dataset.sources) == 3
    assert "files in one graph" in dataset.findings[0].message


def test_a_string_longer_than_the_parser_takes(tmp_path):
    (tmp_path / "a.ttl").write_text(f'<s> <p> 1 .\n<s> <p> "{"x" * (17 << 20)}" .')
    (finding,) = findings_under_caps(tmp_path / "a.ttl")
    assert finding.startswith("a.ttl:2:1: A string, IRI or comment here is longer than 16 MiB")


@pytest.mark.parametrize(
    "repeated",
    [
        "<a> <b> <c>\n",
        "<a> <b> (\n",
        '<a> <b> """\n',
        "'''\\",
        "\n",
        "a.",
        "a",
        "# c\n",
        "<",
        '"',
        "1",
        "\n:a",
    ],
)
def test_a_slip_repeated_many_times_takes_no_quadratic_time(tmp_path, repeated):
    (tmp_path / "a.ttl").write_text("<s> <p> " + repeated * (200_000 // len(repeated)))
    assert 1 <= len(findings_under_caps(tmp_path / "a.ttl")) <= 101


def test_a_default_attribute_cannot_fill_the_memory(tmp_path):
    doctype = f'<!DOCTYPE e:A [<!ATTLIST e:p e:q CDATA "{"x" * 200_000}">]>'
    (path := tmp_path / "a.rdf").write_text(f'{doctype}<e:A xmlns:e="x:">{"<e:p/>" * 5000}</e:A>')
    [finding] = findings_under_caps(path)
    assert "take too much room" in finding


@pytest.mark.parametrize(
    "document",
    [
        {"@context": ["c.jsonld"] * 900},
        [{"@context": "c.jsonld"}] * 900,
        {"@context": "c.jsonld", "@type": "T", "p": [{"p": 1}] * 900},
    ],
    ids=["in one context", "at each node", "under a type"],
)
def test_a_context_that_is_repeated_cannot_fill_the_memory(tmp_path, document):
    scoped = {name: {"@id": f"x:{name}", "@context": {}} for name in "Tp"}
    (tmp_path / "c.jsonld").write_text(json.dumps({"@context": scoped | {"long": "x:" + "x" * 1_000_000}}))
    (path := tmp_path / "a.jsonld").write_text(json.dumps(document))
    [finding] = findings_under_caps(path)
    assert "more than 64 MiB" in finding
