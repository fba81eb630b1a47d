import pytest
from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Position, Replacement
from shapefit_server.features import highlighting
from shapefit_server.features.completion import completions
from shapefit_server.features.hover import hover
from shapefit_server.features.proofreading import slips
from shapefit_server.workspace import changes
from tests.server.editing import EFFORT, applied, opened

TOP = """\
@prefix ex: <http://example.org/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix fit: <urn:shapefit:> .
"""
VOCABULARY = (
    TOP + 'ex:hasPoint a owl:ObjectProperty ; <http://www.w3.org/2004/02/skos/core#definition> "Feeds" .'
)
LINK = '<> fit:data "words.ttl" .\n'


async def test_a_range_and_a_document_are_formatted(start):
    editor = await start()
    editor.open("a.ttl", "<a>  <p> '😀',1.\n<b> <p> 1;\n<q> 2.")
    document, options = editor.document("a.ttl"), lsp.FormattingOptions(2, True)
    params = lsp.DocumentRangeFormattingParams(document, editor.range_of("a.ttl", "<p>"), options)
    editor._change("a.ttl", await editor.request(lsp.TEXT_DOCUMENT_RANGE_FORMATTING, params))
    assert editor.texts["a.ttl"] == "<a> <p> '😀', 1 .\n<b> <p> 1;\n<q> 2."
    whole = lsp.DocumentFormattingParams(document, options)
    editor._change("a.ttl", await editor.request(lsp.TEXT_DOCUMENT_FORMATTING, whole))
    assert editor.texts["a.ttl"] == "<a> <p> '😀', 1 .\n\n<b> <p> 1 ;\n  <q> 2 .\n"
    editor.replace("a.ttl", "2 .", "   ")
    assert not await editor.request(lsp.TEXT_DOCUMENT_FORMATTING, whole)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_semantic_tokens_cover_their_words_in_any_encoding(start, encoding):
    editor = await start(encoding=encoding)
    editor.open("a.ttl", "PREFIX : <x:>\n:é :p '''😀\r\n😀''', 1 ; a :T . # c")
    types = editor.initialized.capabilities.semantic_tokens_provider.legend.token_types

    async def words(method, params):
        data, line, column, found = (await editor.request(method, params)).data, 0, 0, []
        for down, right, length, kind in zip(*(data[n::5] for n in range(4)), strict=True):
            line, column = line + down, right + (0 if down else column)
            at = lsp.Range(lsp.Position(line, column), lsp.Position(line, column + length))
            found.append(f"{editor.text_at('a.ttl', at)}={types[kind]}")
        return " ".join(found)

    document = editor.document("a.ttl")
    assert await words(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, lsp.SemanticTokensParams(document)) == (
        "PREFIX=keyword :=namespace <x:>=namespace :=namespace é=variable :=namespace p=property "
        "'''😀=string 😀'''=string 1=number a=keyword :=namespace T=class # c=comment"
    )
    params = lsp.SemanticTokensRangeParams(document, editor.range_of("a.ttl", "', 1"))
    assert await words(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, params) == "😀'''=string 1=number"


def test_a_shape_is_highlighted_as_one_without_being_declared(tmp_path):
    snapshot, file, _ = opened(tmp_path, "<S> <http://www.w3.org/ns/shacl#targetNode> <a> .")
    assert [each.style for each in highlighting.highlights(snapshot, file, None)] == [
        "shape",
        "predicate",
        "node",
    ]


def test_a_range_reaches_the_tokens_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(highlighting, "MOST_TOKENS", 6)
    snapshot, file, _ = opened(tmp_path, "<a> <p> 1 .\n" * 9)
    assert len(highlighting.highlights(snapshot, file, None)) == 6
    assert [
        each.line for each in highlighting.highlights(snapshot, file, (Position(8, 0), Position(9, 0)))
    ] == [8] * 3


async def test_slips_are_shown_once_and_fixed(start):
    editor = await start()
    editor.unseen_codes = set()
    shape = "<S> a sh:NodeShape ; sh:targetNode <S> ; sh:nodeKnd sh:IRI .\n"
    used = "PREFIX sh: <http://www.w3.org/ns/shacl#>\n"
    editor.open("a.ttl", f'{TOP}{used}ex:a dct:titel "owl:x" . # xsd:y\n{shape}')
    found = await editor.diagnostics("a.ttl")
    assert [each.code for each in found] == ["unused-prefix"] * 3 + ["misspelt", "ignored"]
    assert (found[0].severity, list(found[0].tags)) == (
        lsp.DiagnosticSeverity.Hint,
        [lsp.DiagnosticTag.Unnecessary],
    )
    await editor.choose("a.ttl", "dct:titel", "Change to dct:title")
    await editor.choose("a.ttl", "@prefix owl", "Remove all unused")
    kept = "".join(TOP.splitlines(keepends=True)[:2])
    assert editor.texts["a.ttl"] == f'{kept}{used}ex:a dct:title "owl:x" . # xsd:y\n{shape}'


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        ("PREFIX a: <x:> a:s a a:T . PREFIX a: <y:>", [27]),
        ("PREFIX a: <x:> PREFIX a: <y:> a:s a a:T .", [0]),
        ('PREFIX a: <x:> <s> <p> "ASK { $this a:p 1 }" .', []),
        ("PREFIX a: <x:> <s> a:half", []),
    ],
)
def test_a_prefix_is_unused_until_it_is_declared_again(tmp_path, text, unused):
    assert [each.location.start.column for each in slips(*opened(tmp_path, text)[:2])] == unused


@pytest.mark.parametrize(
    ("statement", "titles"),
    [
        ("ex:a ex:hasPiont ex:b .", ["Change to ex:hasPoint"]),
        ('ex:a ex:p "1"^^xsd:datetime .', ["Change to xsd:dateTime"]),
        ("ex:a <http://purl.org/dc/terms/creatr> 1 .", ["Change to <http://purl.org/dc/terms/creator>"]),
        ("ex:a ex:hasPoints ex:hasPiont ; dct:nothingLikeIt 1 ; ex:hasPoint2 1 .", []),
        ("ex:a ex:hasPaint 1 . ex:hasPaint dct:title 'Mine' .", []),
    ],
)
def test_only_a_near_miss_of_a_vocabulary_is_misspelt(tmp_path, statement, titles):
    found = slips(*opened(tmp_path, TOP + LINK + statement, words=VOCABULARY)[:2])
    assert [each.fixes[0].title for each in found if each.code == "misspelt"] == titles


def test_slips_after_edits_are_those_of_a_fresh_start(tmp_path, monkeypatch):
    monkeypatch.setattr("shapefit_core.rdf.turtle.blocks.BLOCK_LENGTH", 30)
    text = f"{VOCABULARY}\n" + "ex:a ex:b 1 .\n" * 30 + "ex:a ex:hasPiont 1 ; dct:titel 2 ."
    snapshot, file, _ = opened(tmp_path, text)
    seen = [slips(snapshot, file)]
    for old, new in [
        ("hasPoint", "other"),
        ("dc/terms", "dc/x"),
        ("ex:b 1", "xsd:b 1"),
        ("dc/x", "dc/terms"),
    ]:
        text = text.replace(old, new, 1)
        snapshot = changes.loaded(changes.edited(snapshot, snapshot.uri(file), 2, text, None))
        seen.append(slips(snapshot, file))
        assert seen[-1] == slips(*opened(tmp_path, text)[:2]) != seen[-2]


@pytest.mark.parametrize(
    ("typed", "term", "meaning"),
    [("dct:accrualPer", "dct:accrualPeriodicity", "frequency"), ("ex:hasP", "ex:hasPoint", "Feeds")],
)
def test_vocabularies_complete_and_explain_their_terms(tmp_path, typed, term, meaning):
    first = completions(*opened(tmp_path, f"{TOP}{LINK}ex:a {typed}$0", words=VOCABULARY)).suggestions[0]
    assert (first.text, first.kind, meaning in first.meaning) == (term, "predicate", True)
    assert meaning in hover(*opened(tmp_path, f"{TOP}{LINK}ex:a $0{term} 1 ."), EFFORT, str).markdown


@pytest.mark.parametrize(
    ("typed", "results"),
    [
        ('"$0"', ['"words.ttl"', '"sub/"']),
        ('"sub/x$0z"', ['"sub/x.trig"']),
        ('"wo$0', ['"words.ttl']),
        ('"../$0"', []),
        ('"out/$0"', []),
    ],
)
def test_paths_are_completed_inside_the_workspace_only(tmp_path, typed, results):
    folder = tmp_path / "workspace"
    (folder / "sub").mkdir(parents=True)
    for path in (tmp_path / "outside.ttl", folder / "sub" / "x.trig", folder / "notes.txt"):
        path.touch()
    (folder / "out").symlink_to(tmp_path)
    at = opened(folder, f"{TOP}<> fit:data {typed}", words="")
    place, suggestions = completions(*at)
    texts = [applied(at, [Replacement(place, each.text)])["main"] for each in suggestions]
    assert texts == [f"{TOP}<> fit:data {result}" for result in results]
