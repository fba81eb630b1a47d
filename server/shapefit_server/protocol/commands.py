"""The commands that write a shape, repair one, or explain one."""

from lsprotocol import types as lsp

from shapefit_core.project.problem import GOALS
from shapefit_core.rdf.vocabulary import SH
from shapefit_server.features.action import AddTarget, Insert, Repair, Replace
from shapefit_server.features.class_shape import inference
from shapefit_server.features.insert import insertion, loss, replacement
from shapefit_server.features.overview import explanation
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.repair import repairing
from shapefit_server.features.targets import targeting
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.calls import apply_edit, offer
from shapefit_server.protocol.capabilities import can_ask
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View

_TARGETS = ("targetClass", "targetSubjectsOf", "targetObjectsOf")


def register(server: Server) -> None:
    offer(server, "insert", _insert)
    offer(server, "replace", _replace)
    offer(server, "repair", _repair)
    offer(server, "infer", _infer)
    offer(server, "target", _target)
    offer(server, "explain", _explain)


async def _insert(server: Server, arguments: Arguments) -> bool:
    command = Insert(arguments.shape(), arguments.choice("goal", GOALS), arguments.flag("replace"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, str | None]:
        study = view.snapshot.studies[view.file]
        found = insertion(study, command, view.effort)
        if not found.replacements:
            raise RefusalError("The shape is already written so.")
        warnings = [loss(study, command.shape) if can_ask(view.capabilities) else None, found.warning]
        return view.workspace_edit(found.replacements), " ".join(filter(None, warnings))

    return await apply_edit(server, arguments.uri, "Fitting", edit)


async def _replace(server: Server, arguments: Arguments) -> bool:
    command = Replace(arguments.shape(), arguments.text("title") or "", arguments.term("node"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, str | None]:
        study = view.snapshot.studies[view.file]
        return view.workspace_edit(replacement(study, command, view.effort)), loss(study, command.shape)

    return await apply_edit(server, arguments.uri, "Fitting", edit)


async def _repair(server: Server, arguments: Arguments) -> bool:
    command = Repair(arguments.shape(), arguments.term("node"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(repairing(view.snapshot, view.file, command, view.effort)), None

    return await apply_edit(server, arguments.uri, "Repairing", edit)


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
