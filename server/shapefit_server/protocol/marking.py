"""The command that marks a node as an example."""

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term
from shapefit_server.features.action import MARKS
from shapefit_server.features.cursor import node_at
from shapefit_server.features.mark import marking
from shapefit_server.features.outliers import answering
from shapefit_server.features.refusal import RefusalError
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import apply_edit, offer
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View


def register(server: Server) -> None:
    offer(server, "mark", _mark)


async def _mark(server: Server, arguments: Arguments) -> bool:
    mark, shape, name = arguments.choice("mark", MARKS), arguments.term("shape"), arguments.text("name")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        node = arguments.term("node") or _node_at(view, view.position(arguments.position()))
        file = view.file_of(arguments.text("problemUri"))
        if class_ := arguments.term("class"):
            found = answering(view.snapshot, file, node, mark, arguments.shape(), class_, view.effort)
            return view.workspace_edit(found), None
        return view.workspace_edit(marking(view.snapshot, file, node, mark, shape, name)), None

    return await apply_edit(server, arguments.uri, "Marking", edit)


def _node_at(view: View, position: Position) -> Term:
    found = node_at(view.snapshot, view.file, position)
    if found is None:
        raise RefusalError("Put the cursor on a subject or an object, in a statement that has no error.")
    return found[0]
