"""Files as people have them."""

import codecs
import gzip
import io
import sys

import pytest

from shapefit_core.rdf.files.load import dataset_of, load_dataset
from shapefit_core.rdf.files.source import Source, read_source

TURTLE = '@prefix ex: <http://e/> .\n# Café\nex:a ex:p "é😀"@fr, ex:b .\n'
TRIPLES = [("<http://e/a>", "<http://e/p>", '"é😀"@fr'), ("<http://e/a>", "<http://e/p>", "<http://e/b>")]
XML = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://e/">\n'
    '<rdf:Description rdf:about="http://e/a">{}</rdf:Description></rdf:RDF>'
)
PROPERTIES = '<ex:p xml:lang="fr">é&#x1F600;</ex:p><ex:p rdf:resource="http://e/b"/>'
FILES = {
    "plain.ttl": TURTLE.encode(),
    "é with spaces #1.TTL": TURTLE.encode(),
    "no-extension": TURTLE.encode(),
    "turtle.owl": TURTLE.encode(),
    "crlf.ttl": TURTLE.replace("\n", "\r\n").encode(),
    "cr.ttl": TURTLE.replace("\n", "\r").encode(),
    "joined.ttl": b"".join(line.encode("utf-8-sig") for line in TURTLE.splitlines(keepends=True)),
    "two-marks.ttl": codecs.BOM_UTF8 * 2 + TURTLE.encode(),
    **{f"{name}.ttl": TURTLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "zipped.TTL.GZ": gzip.compress(TURTLE.encode("utf-16"), mtime=0),
    "relative.ttl": 'bAsE <http://e/x/y> pReFiX : <../> :a <../p> "é😀"@FR, </b>.'.encode(),
    "lines.nt": "".join(f"{s} {p} {o} .\n" for s, p, o in TRIPLES).encode(),
    "quads.nq": "".join(f"{s} {p} {o} _:g{len(o)} .\n" for s, p, o in TRIPLES).encode(),
    "graphs.trig.gz": gzip.compress(
        'PREFIX : <http://e/> :g { :a :p "é😀"@fr } { :a :p :b }'.encode(), mtime=0
    ),
    "xml.rdf": XML.format(PROPERTIES).encode(),
    "latin.owl": ('<?xml version="1.0" encoding="ISO-8859-1"?>' + XML.format(PROPERTIES)).encode("latin-1"),
    "wide.xml": ('<?xml version="1.0" encoding="UTF-16"?>' + XML.format(PROPERTIES)).encode("utf-16"),
    "entity.rdf": (
        '<!DOCTYPE r [<!ENTITY e "http://e/">]>' + XML.format(PROPERTIES.replace("http://e/", "&e;"))
    ).encode(),
    "linked.jsonld": (
        '{"@context": {"ex": "http://e/"}, "@id": "ex:a",'
        ' "ex:p": [{"@value": "é😀", "@language": "fr"}, {"@id": "ex:b"}]}'
    ).encode(),
}


def read(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_source(folder / name, name)


@pytest.mark.parametrize("name", FILES)
def test_every_way_to_store_a_graph_gives_that_graph(tmp_path, name):
    source = read(tmp_path, name, FILES[name])
    assert (source.errors, sorted(source.triples())) == ((), TRIPLES)


@pytest.mark.parametrize("name", ["a.ttl", "a.nq"])
@pytest.mark.parametrize("count", [3, 4, 5])
def test_no_triple_and_no_mistake_is_lost_between_batches(tmp_path, monkeypatch, name, count):
    monkeypatch.setattr("shapefit_core.rdf.files.bulk._TRIPLES_AT_ONCE", 2)
    triples = [(f"<urn:n{number}>", "<urn:p>", '"ends . .\\n"') for number in range(count)]
    text = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    assert list(read(tmp_path, name, text).triples()) == triples
    [error] = read(tmp_path, name, f"{text}<urn:a> <urn:p> .\n").errors
    assert str(error.location) == f"{name}:{count + 1}:17"


def test_standard_input_is_read_and_located(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TURTLE.encode("utf-8-sig"))))
    assert str(load_dataset(["-"]).locate(TRIPLES[1])) == "<stdin>:3:20"


@pytest.mark.parametrize("tag", ["en-longerthan8", "x", "zh-classical", "de-x", "en-a", "zh-aaa-bbb-ccc-ddd"])
@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("a.ttl", '<http://e/a> <http://e/p> "v"@TAG .'),
        ("a.nq", '<http://e/a> <http://e/p> "v"@TAG <http://e/g> .'),
        ("a.rdf", XML.format('<ex:p xml:lang="TAG">v</ex:p>')),
        ("a.jsonld", '{"@id": "http://e/a", "http://e/p": {"@value": "v", "@language": "TAG"}}'),
    ],
)
def test_language_tags_need_not_follow_bcp_47(tmp_path, name, template, tag):
    assert [o for _, _, o in read(tmp_path, name, template.replace("TAG", tag)).triples()] == [f'"v"@{tag}']


@pytest.mark.parametrize(
    ("name", "content", "start"),
    [
        (
            "a.ttl",
            "# a\r\n<a> <p> 'é' .".encode("cp1252"),
            "a.ttl:2:10: The byte 0xE9 is not valid UTF-8. Th",
        ),
        ("a.ttl", '<a> <p> "v"@de-x, <%zz> .', "a.ttl:1:19: Invalid IRI percent encoding"),
        (
            "a.ttl.gz",
            gzip.compress(b"<a> <p> <b> .", mtime=0)[:-9],
            "a.ttl.gz: This gzip file is damaged",
        ),
        ("a.ttl", b"PK\3\4\0\0", "a.ttl: This is a zip file."),
        ("a.ttl", "<!DOCTYPE html>\n<html lang='en'></html>", "a.ttl: This is a web page"),
        ("a.ttl", "version https://git-lfs.github.com/spec/v1\n", "a.ttl: This is a Git LFS pointer"),
        ("a.owl", '<?xml version="1.0"?>\n<Ontology xmlns="x"/>', "a.owl: This is OWL/XML"),
        ("a.owl", '<!DOCTYPE Ontology [<!ENTITY a "b">]>\n<Ontology xmlns="x"/>', "a.owl: This is OWL/XML"),
        ("a.owx", '<!-- a > b -->\n<Ontology xmlns="x"/>', "a.owx: This is OWL/XML"),
        ("a.owl", "Prefix: : <http://e/>\nClass: A", "a.owl: This is OWL in Manchester syntax"),
        ("a.omn", "# Mine\n\nOntology: <http://e/o>", "a.omn: This is OWL in Manchester syntax"),
        ("a.owl", "Prefix(:=<http://e/>)\nOntology()", "a.owl: This is OWL in functional syntax"),
        ("a.obo", "format-version: 1.2\n\n[Term]", "a.obo: This is an ontology in OBO format"),
        ("a.xml", '<TriX xmlns="x"/>', "a.xml: This is TriX"),
        ("a.rdf", XML.format("<p>1</p>"), "a.rdf:2:41: The element p has no namespace"),
        ("a.rdf", XML.format('<ex:p rdf:resource="a b"/>'), "a.rdf: <file:"),
        ("a.rdf", XML.format('<ex:p xml:lang="a&#9;"/>'), 'a.rdf: "a'),
        (
            "a.rdf",
            '<!DOCTYPE r SYSTEM "r.dtd">' + XML.format('<ex:p rdf:resource="&e;b"/>'),
            "a.rdf:2:61: The XML entity e is not declared",
        ),
        ("a.ttl", b"\x7fELF\0\xd0", "a.ttl:1:6: The byte 0xD0 is not valid UTF-8. The file seems not to be"),
        ("a.trig", "{\n<a> <p> }", "a.trig:2:5: This statement is unfinished"),
        ("a.rdf", XML.format("<ex:p>"), "a.rdf:2:49: Not valid XML: mismatched tag"),
        (
            "a.rdf",
            XML.format(PROPERTIES).removesuffix("</rdf:RDF>"),
            "a.rdf:2:129: Not valid XML: the file ends too early",
        ),
        (
            "a.rdf",
            '<!DOCTYPE r [\n<!ENTITY other SYSTEM "other.txt">]>' + XML.format("<ex:p>&other;</ex:p>"),
            "a.rdf:2:34: The external XML entity other is refused",
        ),
        (
            "a.jsonld",
            '{"@context": "http://example.org/c", "@id": "a"}',
            'a.jsonld:1:14: The remote JSON-LD context "http://example.org/c" is refused',
        ),
        (
            "a.jsonld",
            '{"@context": [{}, "c.jsonld"], "@id": "a"}',
            'a.jsonld:1:19: The remote JSON-LD context "c.jsonld" is refused',
        ),
        (
            "a.jsonld",
            '{"@id": "http://e/a b", "http://e/p": 1}',
            "a.jsonld:1:9: <http://e/a b> is not a valid IRI",
        ),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, name, content, start):
    source = read(tmp_path, name, content)
    assert [str(error)[: len(start)] for error in source.errors] == [start]
    assert not list(source.triples())


def test_json_keys_that_mean_nothing_are_not_dropped_in_silence(tmp_path):
    source = read(tmp_path, "a.json", '{"name": 1, "age": 2, "http://e/p": 3}')
    assert len(source.triples()) == 1
    assert [(each.severity, str(each)) for each in dataset_of([source]).findings] == [
        (
            "warning",
            'a.json:1:13: The @context gives no IRI to "age" and other keys, whose values are left out.',
        )
    ]


def test_a_name_keeps_its_escaped_dot_at_the_very_end(tmp_path):
    source = read(tmp_path, "a.ttl", r"PREFIX : <x:> :s :p :a\.b\..")
    assert list(source.triples()) == list(source.document.triples()) == [("<x:s>", "<x:p>", "<x:a.b.>")]


def test_a_missing_file_and_a_folder_are_errors(tmp_path):
    assert str(read_source(tmp_path / "a", "a").errors[0]) == "a: There is no such file."
    assert str(read_source(tmp_path, "a").errors[0]) == "a: This is a folder. Name the files in it."


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.trig", "{ [] <p> [ <q> ( 1 ) ], [], _:x }"),
        ("a.rdf", XML.format('<ex:p rdf:parseType="Resource"><ex:q>1</ex:q></ex:p>')),
        ("a.jsonld", '{"http://e/p": {"@list": [{"http://e/q": 1}]}}'),
    ],
)
def test_anonymous_nodes_have_the_same_names_at_every_reading(tmp_path, name, content):
    first, second = (list(read(tmp_path, name, content).triples()) for _ in range(2))
    assert first == second != []


@pytest.mark.parametrize("name", ["lines.nt", "xml.rdf"])
def test_new_text_gives_the_difference_in_triples(name):
    text = FILES[name].decode()
    source, added, removed = Source.from_text(text, name).with_text(text.replace("e/b", "e/bb"))
    assert source.text == text.replace("e/b", "e/bb")
    assert (added, removed) == ([("<http://e/a>", "<http://e/p>", "<http://e/bb>")], [TRIPLES[1]])
