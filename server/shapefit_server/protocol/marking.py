"""The command that marks a node as an example, and the requests that let an editor ask the user first."""

from functools import partial
from typing import Any

from lsprotocol import types as lsp

from shapefit_core.rdf.terms import Term, iri_text
from shapefit_server.features.action import MARKS
from shapefit_server.features.cursor import node_at
from shapefit_server.features.mark import homes_for, marking
from shapefit_server.features.markable import markable_shapes
from shapefit_server.features.outliers import answering
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.words import shape_name
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import apply_edit, offer
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View


def register(server: Server) -> None:
    offer(server, "mark", _mark)

    @server.feature("shapefit/markable")
    async def shapes(params: Any) -> list[dict[str, object]]:
        arguments = Arguments(params)
        markable = partial(_markable, arguments=arguments)
        return await server.work_on(arguments.uri, lambda view: view.with_stores(markable)) or []

    @server.feature("shapefit/homes")
    async def homes(params: Any) -> list[dict[str, object]]:
        arguments = Arguments(params)
        return await server.work_on(arguments.uri, lambda view: _homes(view, arguments)) or []


async def _mark(server: Server, arguments: Arguments) -> bool:
    mark, shape, name = arguments.choice("mark", MARKS), arguments.term("shape"), arguments.text("name")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        node, file = _node(view, arguments), view.file_of(arguments.text("problemUri"))
        if class_ := arguments.term("class"):
            found = answering(view.snapshot, file, node, mark, arguments.shape(), class_, view.effort)
        else:
            found = marking(view.snapshot, file, node, mark, shape, name, arguments.text("file"))
        return view.workspace_edit(found), None

    return await apply_edit(server, arguments.uri, "Marking", edit)


def _markable(view: View, arguments: Arguments) -> list[dict[str, object]]:
    node = _node(view, arguments)
    return [
        {
            "shape": iri_text(each.shape),
            "name": shape_name(each.shape, each.study.project.prefixes),
            "problemUri": view.uri(each.study.file) if each.has_examples else None,
            "marks": each.marks,
            "targetsIt": each.targets_it,
        }
        for each in markable_shapes(view.snapshot, view.file, node)
    ]


def _homes(view: View, arguments: Arguments) -> list[dict[str, object]]:
    return [
        {"uri": view.uri(home.file), "name": home.name, "isNew": home.opening is not None}
        for home in homes_for(view.snapshot, view.file, arguments.term("shape"))
    ]


def _node(view: View, arguments: Arguments) -> Term:
    if node := arguments.term("node"):
        return node
    found = node_at(view.snapshot, view.file, view.position(arguments.position()))
    if found is None:
        raise RefusalError("Put the cursor on a subject or an object, in a statement that has no error.")
    return found[0]
