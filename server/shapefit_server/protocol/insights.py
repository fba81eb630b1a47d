"""What the editor shows without changing anything: hovers, lenses, hints, problems and pictures."""

from functools import partial
from typing import Any

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Location
from shapefit_core.rdf.terms import iri_text
from shapefit_server.features.hover import hover
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.overview import summaries
from shapefit_server.features.picture import picture
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import command_of
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_HOVER)(_hover)
    server.answer(lsp.TEXT_DOCUMENT_CODE_LENS)(_code_lenses)
    server.answer(lsp.TEXT_DOCUMENT_INLAY_HINT)(_inlay_hints)

    @server.feature("shapefit/problems")
    async def problems(params: Any) -> list[dict[str, object]]:
        return await server.work_on(Arguments(params).uri, _problems) or []

    @server.feature("shapefit/picture")
    async def draw(params: Any) -> dict[str, object] | None:
        arguments = Arguments(params)
        drawing = partial(_picture, arguments=arguments)
        return await server.work_on(arguments.uri, lambda view: view.with_stores(drawing))


def _hover(view: View, params: lsp.HoverParams) -> lsp.Hover | None:
    def address(location: Location) -> str:
        start = view.range(location).start
        return f"{view.uri(location.file)}#L{start.line + 1},{start.character + 1}"

    found = hover(view.snapshot, view.file, view.position(params.position), view.effort, address)
    if found is None:
        return None
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, found.markdown), view.range(found.location))


def _code_lenses(view: View, _: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    return [
        lsp.CodeLens(view.range(lens.location), command_of(view, lens.title, lens.command))
        for lens in lenses(view.snapshot, view.file)
    ]


def _inlay_hints(view: View, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    return [
        lsp.InlayHint(
            view.range(hint.location).end,
            [lsp.InlayHintLabelPart(hint.title, command=command_of(view, hint.title, hint.command))],
            padding_left=True,
        )
        for hint in hints(view.snapshot, view.file)
        if params.range.start.line <= hint.location.end.line <= params.range.end.line
    ]


def _problems(view: View) -> list[dict[str, object]]:
    return [
        {
            "shape": iri_text(shape),
            "name": name,
            "location": view.location(at),
            "fitting": fitting,
            "text": text,
            "fails": fails,
        }
        for shape, name, at, fitting, text, fails in summaries(view.snapshot, view.file)
    ]


def _picture(view: View, arguments: Arguments) -> dict[str, object] | None:
    position = view.position(arguments.position()) if arguments.has_position else None
    found = picture(view.snapshot, view.file, arguments.term("shape"), position, view.effort)
    if found is None:
        return None
    shape, name, drawn = found
    links = {key: view.location(location) for key, location in drawn.links.items()}
    return {"shape": iri_text(shape), "name": name, "svg": drawn.svg, "links": links}
