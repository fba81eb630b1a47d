"""How the text looks: formatting, and semantic tokens."""

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Position
from shapefit_server.features.formatting import formatting
from shapefit_server.features.highlighting import Style, highlights
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View

_TOKEN_TYPES: dict[Style, str] = {
    "prefix": "namespace",
    "shape": "interface",
    "class": "class",
    "datatype": "type",
    "predicate": "property",
    "node": "variable",
    "keyword": "keyword",
    "string": "string",
    "number": "number",
    "comment": "comment",
}
_NUMBERS = {style: number for number, style in enumerate(_TOKEN_TYPES)}
_WIDEST_INDENT = 16


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_FORMATTING)(_format)
    server.answer(lsp.TEXT_DOCUMENT_RANGE_FORMATTING)(_format)
    legend = lsp.SemanticTokensLegend(list(_TOKEN_TYPES.values()), [])
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(_tokens)
    server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, legend)(_tokens)


def _format(
    view: View, params: lsp.DocumentFormattingParams | lsp.DocumentRangeFormattingParams
) -> list[lsp.TextEdit]:
    options = params.options
    indent = " " * min(max(options.tab_size, 1), _WIDEST_INDENT) if options.insert_spaces else "\t"
    return list(
        map(view.text_edit, formatting(view.snapshot.document(view.file), indent, _range(view, params)))
    )


def _tokens(
    view: View, params: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
) -> lsp.SemanticTokens:
    data: list[int] = []
    last_line = last_column = 0
    for line, column, length, style in highlights(view.snapshot, view.file, _range(view, params)):
        data += (
            line - last_line,
            column - (last_column if line == last_line else 0),
            length,
            _NUMBERS[style],
            0,
        )
        last_line, last_column = line, column
    return lsp.SemanticTokens(data)


def _range(view: View, params: object) -> tuple[Position, Position] | None:
    given: lsp.Range | None = getattr(params, "range", None)
    return (view.position(given.start), view.position(given.end)) if given else None
