"""The commands that write a shape, or explain one."""

from lsprotocol import types as lsp

from shapefit_core.rdf.vocabulary import SH
from shapefit_core.solving.answer import GOALS
from shapefit_server.features.action import AddTarget, Insert
from shapefit_server.features.class_shape import inference
from shapefit_server.features.insert import insertion
from shapefit_server.features.overview import explanation
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.targets import targeting
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import apply_edit, offer
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View

_TARGETS = ("targetClass", "targetSubjectsOf", "targetObjectsOf")


def register(server: Server) -> None:
    offer(server, "insert", _insert)
    offer(server, "infer", _infer)
    offer(server, "target", _target)
    offer(server, "explain", _explain)


async def _insert(server: Server, arguments: Arguments) -> bool:
    command = Insert(arguments.shape(), arguments.choice("goal", GOALS), arguments.flag("replace"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, str | None]:
        found = insertion(view.snapshot.studies[view.file], command, view.effort)
        if not found.replacements:
            raise RefusalError("The shape is already written so.")
        return view.workspace_edit(found.replacements), found.warning

    return await apply_edit(server, arguments.uri, "Fitting", edit)


async def _infer(server: Server, arguments: Arguments) -> bool:
    class_ = arguments.iri("class")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(inference(view.snapshot, view.file, class_, view.effort)), None

    return await apply_edit(server, arguments.uri, "Inferring", edit)


async def _target(server: Server, arguments: Arguments) -> bool:
    command = AddTarget(arguments.shape(), SH[arguments.choice("kind", _TARGETS)], arguments.iri("value"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(targeting(view.snapshot.studies[view.file], command)), None

    return await apply_edit(server, arguments.uri, "Adding a target", edit)


async def _explain(server: Server, arguments: Arguments) -> None:
    shape = arguments.shape()
    if text := await server.work_on(arguments.uri, lambda view: explanation(view.snapshot, view.file, shape)):
        server.show(text, lsp.MessageType.Info)
