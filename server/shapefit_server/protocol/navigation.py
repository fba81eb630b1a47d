"""What Turtle authors expect of any editor: completion, definition, references, rename, symbols, folding."""

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Location, Replacement
from shapefit_server.features.completion import Suggestion, completions
from shapefit_server.features.definition import definition
from shapefit_server.features.folding import folds
from shapefit_server.features.references import references
from shapefit_server.features.rename import name_to_rename, rename
from shapefit_server.features.symbols import Symbol, outline, search
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View

_COMPLETION_KINDS = {
    "shape": lsp.CompletionItemKind.Interface,
    "class": lsp.CompletionItemKind.Class,
    "predicate": lsp.CompletionItemKind.Field,
    "node": lsp.CompletionItemKind.Variable,
    "prefix": lsp.CompletionItemKind.Module,
    "file": lsp.CompletionItemKind.File,
    "folder": lsp.CompletionItemKind.Folder,
    "keyword": lsp.CompletionItemKind.Keyword,
}
_SYMBOL_KINDS = {
    "shape": lsp.SymbolKind.Interface,
    "class": lsp.SymbolKind.Class,
    "predicate": lsp.SymbolKind.Field,
    "node": lsp.SymbolKind.Variable,
    "graph": lsp.SymbolKind.Namespace,
}


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions([":", "@", '"', "/"]))(_complete)
    server.answer(lsp.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.answer(lsp.TEXT_DOCUMENT_REFERENCES)(_references)
    server.answer(lsp.TEXT_DOCUMENT_PREPARE_RENAME)(_prepare_rename)
    server.answer(lsp.TEXT_DOCUMENT_RENAME)(_rename)
    server.answer(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.answer(lsp.TEXT_DOCUMENT_FOLDING_RANGE)(_folds)

    @server.feature(lsp.WORKSPACE_SYMBOL)
    async def _(params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation] | None:
        # The search covers all graphs, so the view of any open file will do.
        buffer = next(iter((await server.session.current()).buffers.values()), None)
        return buffer and await server.work_on(
            buffer.uri, lambda view: [_flat(view, symbol) for symbol in search(view.snapshot, params.query)]
        )


def _complete(view: View, params: lsp.CompletionParams) -> lsp.CompletionList:
    typed, suggestions = completions(view.snapshot, view.file, view.position(params.position))
    items = [_completion_item(view, typed, each, rank) for rank, each in enumerate(suggestions)]
    return lsp.CompletionList(is_incomplete=True, items=items)


def _completion_item(view: View, typed: Location, suggestion: Suggestion, rank: int) -> lsp.CompletionItem:
    text, declaration = suggestion.text, suggestion.declaration
    # Two edits may not start at the same place, as they would at the top of a file.
    if declaration and declaration.location.start == typed.start:
        text, declaration = declaration.text + text, None
    return lsp.CompletionItem(
        suggestion.text,
        kind=_COMPLETION_KINDS[suggestion.kind],
        detail=suggestion.detail or suggestion.meaning or None,
        documentation=suggestion.meaning if suggestion.detail and suggestion.meaning else None,
        sort_text=f"{rank:03}",
        text_edit=view.text_edit(Replacement(typed, text)),
        additional_text_edits=[view.text_edit(declaration)] if declaration else None,
    )


def _definition(view: View, params: lsp.DefinitionParams) -> list[lsp.Location]:
    return list(map(view.location, definition(view.snapshot, view.file, view.position(params.position))))


def _references(view: View, params: lsp.ReferenceParams) -> list[lsp.Location]:
    position, with_definitions = view.position(params.position), params.context.include_declaration
    return list(map(view.location, references(view.snapshot, view.file, position, with_definitions)))


def _prepare_rename(view: View, params: lsp.PrepareRenameParams) -> lsp.Range:
    return view.range(name_to_rename(view.snapshot, view.file, view.position(params.position)))


def _rename(view: View, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    return view.workspace_edit(
        rename(view.snapshot, view.file, view.position(params.position), params.new_name)
    )


def _outline(view: View, _params: object) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    symbols, text_document = outline(view.snapshot, view.file), view.capabilities.text_document
    support = text_document and text_document.document_symbol
    if not support or not support.hierarchical_document_symbol_support:
        return [_flat(view, each) for symbol in symbols for each in (symbol, *symbol.children)]
    return [_nested(view, symbol) for symbol in symbols]


def _nested(view: View, symbol: Symbol) -> lsp.DocumentSymbol:
    return lsp.DocumentSymbol(
        symbol.name,
        _SYMBOL_KINDS[symbol.kind],
        view.range(symbol.extent),
        view.range(symbol.location),
        symbol.detail or None,
        children=[_nested(view, child) for child in symbol.children] or None,
    )


def _flat(view: View, symbol: Symbol) -> lsp.SymbolInformation:
    return lsp.SymbolInformation(view.location(symbol.extent), symbol.name, _SYMBOL_KINDS[symbol.kind])


def _folds(view: View, _params: object) -> list[lsp.FoldingRange]:
    found = folds(view.snapshot.document(view.file))
    return [lsp.FoldingRange(first, last, kind=kind) for first, last, kind in found]
