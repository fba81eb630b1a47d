import gzip
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapefit_core.rdf.turtle.document import Document
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.rename import name_to_rename, rename
from shapefit_server.workspace import changes
from tests.server.editing import PREFIXES, applied, check, opened

DATA = '<> fit:data "data.ttl" .\n'


@pytest.mark.parametrize(
    ("before", "new_name", "after"),
    [
        ('ex:$0a ex:p ex:a, ex:ab, "ex:a". # ex:a', "ex:b", 'ex:b ex:p ex:b, ex:ab, "ex:a". # ex:a'),
        ("ex:$0a ex:p <http://example.org/a> .", " b ", "ex:b ex:p <http://example.org/b> ."),
        ('ex:a ex:$0p "1"^^ex:p .', "rdfs:q", 'ex:a rdfs:q "1"^^rdfs:q .'),
        ("ex:s ex:p ex:$0a\\.b\\..\n", "c", "ex:s ex:p ex:c.\n"),
        ("ex:s ex:p ex:$0a.", "ex:b.", "ex:s ex:p <http://example.org/b.>."),
        ("ex:s ex:p ex:$0a .", "ex:b\\/c", "ex:s ex:p <http://example.org/b/c> ."),
        ("ex:s ex:p ex:$0a .", "1é%20名", "ex:s ex:p ex:1é%20名 ."),
        ("ex:s ex:p ex:$0a .", "https://other.example/a", "ex:s ex:p <https://other.example/a> ."),
        ("<#$0a> ex:p <main.ttl#a> .", "b", "<#b> ex:p <main.ttl#b> ."),
        ("ex:s ex:p<#$0a>.", "ex:b", "ex:s ex:p<http://example.org/b>."),
        ("_:$0a ex:p _:a .", "b", "_:b ex:p _:b ."),
        ("ex:$0a ex:p 1 .\nex:a ex:half", "b", "ex:b ex:p 1 .\nex:b ex:half"),
        ("ex:$0a ex:p 1 .", "ex:a", None),
    ],
)
def test_renames_a_term(tmp_path, before, new_name, after):
    check(tmp_path, partial(rename, new_name=new_name), PREFIXES + before, after and PREFIXES + after)


def test_renames_a_prefix(tmp_path):
    before = '@prefix e$0x: <urn:ex:> . @prefix flex: <urn:f:> . ex:a flex:p ex:ex:b, "ex:c"^^ex: .'
    after = '@prefix my: <urn:ex:> . @prefix flex: <urn:f:> . my:a flex:p my:ex:b, "ex:c"^^my: .'
    check(tmp_path, partial(rename, new_name="my:"), before, after)
    at = opened(tmp_path, before)
    assert at.text_of(name_to_rename(*at)) == "ex"


def test_each_file_keeps_its_own_prefixes(tmp_path):
    head = "PREFIX ex: <urn:other:>\r\nPREFIX : <http://example.org/>\r\n"
    at = opened(tmp_path, PREFIXES + DATA + "ex:P fit:positive ex:$0a .", data=head + ":a ex:p ex:a, :a .")
    assert applied(at, rename(*at, "ex:b")) == {
        "main": PREFIXES + DATA + "ex:P fit:positive ex:b .",
        "data": head + ":b ex:p ex:a, :b .",
    }
    assert applied(at, rename(*at, "sh:b"))["data"].count("<http://www.w3.org/ns/shacl#b>") == 2


def test_another_open_file_that_uses_the_data_is_not_left_behind(tmp_path):
    text = PREFIXES + DATA + "ex:P fit:positive ex:$0a ."
    other = text.replace("$0", "")
    at = opened(tmp_path, text, data=PREFIXES + "ex:a ex:p 1 .", other=other)
    at = at._replace(
        snapshot=changes.loaded(changes.opened(at.snapshot, (tmp_path / "other.ttl").as_uri(), 1, other))
    )
    assert set(applied(at, rename(*at, "b"))) == {"main", "data", "other"}


@pytest.mark.parametrize(
    ("text", "new_name", "reason"),
    [
        ("ex:$0a ex:p ex:b .", "b", "in use already"),
        (DATA + "ex:$0a ex:p 1 .", "described", "in use already"),
        ("_:$0a ex:p _:b .", "_:b", "in use already"),
        ("ex:$0a ex:p 1 .", "no:b", "no: is not declared"),
        ("ex:$0a ex:p 1 .", "two words", "not a valid IRI"),
        ("ex:$0a ex:p 1 .", "<unclosed", "not a valid IRI"),
        ("ex:$0a ex:p 1 .", "", "empty"),
        ("_:$0a ex:p 1 .", "b.", "not a valid label"),
        ("ex:a $0a ex:A .", "b", "Put the cursor"),
        ('ex:a ex:p "te$0xt" .', "b", "Put the cursor"),
        ("@prefix $0e: <urn:e:> .", "sh", "in use already"),
        ("@prefix $0e: <urn:e:> .", "1st", "not a valid prefix"),
    ],
)
def test_refuses(tmp_path, text, new_name, reason):
    with pytest.raises(RefusalError, match=reason):
        rename(*opened(tmp_path, PREFIXES + text, data=PREFIXES + "ex:described ex:p 1 ."), new_name)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("data.ttl.gz", gzip.compress(b"<http://example.org/a> a <http://example.org/A> .", mtime=0)),
        ("data.jsonld", b'{"@id": "http://example.org/a", "@type": "http://example.org/A"}'),
    ],
)
def test_refuses_to_rename_only_a_part(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    head = f'{PREFIXES}<> fit:data "{name}" .\n'
    with pytest.raises(RefusalError, match=f"{name} may use this name"):
        rename(*opened(tmp_path, head + "ex:P fit:positive ex:$0a ."), "b")
    check(tmp_path, partial(rename, new_name="Q"), head + "ex:$0P a ex:A .", head + "ex:Q a ex:A .")


@given(st.sampled_from(["", "ex:", "e:", "<", "<urn:x:"]), st.text("ab1.-_:/#%\\ >é", max_size=5))
def test_a_rename_changes_that_term_and_nothing_else(tmp_path_factory, start, rest):
    head = "@prefix ex: <http://example.org/> . @prefix e: <http://example.org/o> . "
    head += "@prefix : <http://example.org/old> ."
    head += "@base <http://example.org/> ."
    body = 'ex:$0old<p>e:ld,<old>,:.ex:s ex:old"1"^^ex:old;<p> <<(ex:old<p>ex:old)>>.'
    at = opened(tmp_path_factory.mktemp("rename"), head + body)
    document = at.snapshot.document(at.file)
    assert not document.errors
    try:
        replacements = rename(*at, start + rest)
    except RefusalError:
        return
    renamed = Document.parse(document.replaced(replacements)[0].text, at.file, document.base)
    new = next(renamed.triples())[0]
    old = "<http://example.org/old>"
    assert list(renamed.triples()) == [
        tuple(t.replace(old, new) for t in triple) for triple in document.triples()
    ]
