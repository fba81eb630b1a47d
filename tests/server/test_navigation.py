"""The Turtle author's features through the protocol, with an emoji before each position that counts."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

HEAD = "@prefix ex: <http://example.org/> .\n"
TEXT = HEAD + 'ex:a ex:p "😀", ex:target .\nex:target\n    ex:p "😀" .\n'


@pytest.mark.parametrize(
    ("profile", "encoding"), [("visual-studio-code", "utf-16"), ("neovim", "utf-8"), ("plain", "utf-32")]
)
async def test_each_feature_answers(start, profile, encoding):
    editor = await start(profile, encoding)
    editor.open("a.ttl", TEXT)
    client, document, use = editor.client, editor.document("a.ttl"), editor.range_of("a.ttl", "ex:target")
    subject = lsp.Range(lsp.Position(2, 0), lsp.Position(2, 9))

    found = await client.text_document_definition_async(lsp.DefinitionParams(document, use.end))
    assert list(found) == [lsp.Location(document.uri, subject)]
    context = lsp.ReferenceContext(include_declaration=True)
    found = await client.text_document_references_async(lsp.ReferenceParams(context, document, use.end))
    assert [location.range for location in found] == [use, subject]
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(document))
    assert [symbol.name for symbol in symbols] == ["ex:a", "ex:target"]
    symbols = await client.workspace_symbol_async(lsp.WorkspaceSymbolParams("targ"))
    assert [symbol.location.range for symbol in symbols] == [subject]
    folds = await client.text_document_folding_range_async(lsp.FoldingRangeParams(document))
    assert list(folds) == [lsp.FoldingRange(2, 3)]

    assert await client.text_document_prepare_rename_async(lsp.PrepareRenameParams(document, use.end)) == use
    with pytest.raises(JsonRpcException, match="in use already"):
        await client.text_document_rename_async(lsp.RenameParams(document, use.end, "ex:a"))
    assert editor.apply(await client.text_document_rename_async(lsp.RenameParams(document, use.end, "b")))
    assert editor.texts["a.ttl"] == TEXT.replace("target", "b")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            HEAD + 'ex:a ex:p "😀" ; fit:pos',
            HEAD + '@prefix fit: <urn:shapefit:> .\nex:a ex:p "😀" ; fit:positive',
        ),
        ("fit", "@prefix fit: <urn:shapefit:> .\n\nfit:"),
    ],
)
async def test_completion_declares_the_prefix(start, before, after):
    editor = await start()
    editor.open("a.ttl", before)
    document = editor.document("a.ttl")
    found = await editor.client.text_document_completion_async(
        lsp.CompletionParams(document, editor.range_of("a.ttl", before).end)
    )
    first = min(found.items, key=lambda item: item.sort_text)
    editor.apply(lsp.WorkspaceEdit({document.uri: [first.text_edit, *(first.additional_text_edits or ())]}))
    assert editor.texts["a.ttl"] == after
