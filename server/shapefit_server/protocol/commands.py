"""The commands that actions, lenses and editors can run."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term, iri_text, split_iri
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.solving.answer import GOALS
from shapefit_server.features.action import MARKS, AddTarget, Command, Explain, Infer, Insert, SetMark
from shapefit_server.features.class_shape import inference
from shapefit_server.features.cursor import node_at
from shapefit_server.features.insert import insertion
from shapefit_server.features.mark import marking
from shapefit_server.features.outliers import answering
from shapefit_server.features.overview import explanation
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.targets import targeting
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.server import PATIENCE_SECONDS, Server, refused
from shapefit_server.protocol.view import View
from shapefit_server.workspace import changes

_TARGETS = ("targetClass", "targetSubjectsOf", "targetObjectsOf")


def register(server: Server) -> None:
    def offer(name: str, run: Callable[[Server, Arguments], Awaitable[object]]) -> None:
        @server.command(f"shapefit.{name}")
        async def command(*given: Any) -> object:
            return await run(server, Arguments(*given))

    offer("mark", _mark)
    offer("insert", _insert)
    offer("infer", _infer)
    offer("target", _target)
    offer("explain", _explain)


def command_of(view: View, title: str, command: Command | None) -> lsp.Command:
    if command is None:
        return lsp.Command(title, "")
    name, argument = _spelled(command)
    return lsp.Command(title, f"shapefit.{name}", arguments=[{"uri": view.uri(view.file), **argument}])


def _spelled(command: Command) -> tuple[str, Mapping[str, object]]:
    match command:
        case Insert(shape, goal, replace):
            return "insert", {"shape": iri_text(shape), "goal": goal, "replace": replace}
        case SetMark(shape, node, mark, class_):
            among = {"class": iri_text(class_)} if class_ else {}
            return "mark", {"shape": iri_text(shape), "node": iri_text(node), "mark": mark, **among}
        case Infer(class_):
            return "infer", {"class": iri_text(class_)}
        case AddTarget(shape, parameter, value):
            kind = split_iri(parameter)[1]
            return "target", {"shape": iri_text(shape), "kind": kind, "value": iri_text(value)}
        case Explain(shape):
            return "explain", {"shape": iri_text(shape)}


async def _mark(server: Server, arguments: Arguments) -> bool:
    mark, shape, name = arguments.choice("mark", MARKS), arguments.term("shape"), arguments.text("name")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        node = arguments.term("node") or _node_at(view, view.position(arguments.position()))
        file = view.file_of(arguments.text("problemUri"))
        if class_ := arguments.term("class"):
            found = answering(view.snapshot, file, node, mark, arguments.shape(), class_, view.effort)
            return view.workspace_edit(found), None
        return view.workspace_edit(marking(view.snapshot, file, node, mark, shape, name)), None

    return await _apply(server, arguments.uri, "Marking", edit)


async def _insert(server: Server, arguments: Arguments) -> bool:
    command = Insert(arguments.shape(), arguments.choice("goal", GOALS), arguments.flag("replace"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, str | None]:
        found = insertion(view.snapshot.studies[view.file], command, view.effort)
        if not found.replacements:
            raise RefusalError("The shape is already written so.")
        return view.workspace_edit(found.replacements), found.warning

    return await _apply(server, arguments.uri, "Fitting", edit)


async def _infer(server: Server, arguments: Arguments) -> bool:
    class_ = arguments.iri("class")

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(inference(view.snapshot, view.file, class_, view.effort)), None

    return await _apply(server, arguments.uri, "Inferring", edit)


async def _target(server: Server, arguments: Arguments) -> bool:
    command = AddTarget(arguments.shape(), SH[arguments.choice("kind", _TARGETS)], arguments.iri("value"))

    def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
        return view.workspace_edit(targeting(view.snapshot.studies[view.file], command)), None

    return await _apply(server, arguments.uri, "Adding a target", edit)


async def _explain(server: Server, arguments: Arguments) -> None:
    shape = arguments.shape()
    if text := await server.work_on(arguments.uri, lambda view: explanation(view.snapshot, view.file, shape)):
        server.show(text, lsp.MessageType.Info)


def _node_at(view: View, position: Position) -> Term:
    found = node_at(view.snapshot, view.file, position)
    if found is None:
        raise RefusalError("Put the cursor on a subject or an object, in a statement that has no error.")
    return found[0]


async def _apply(
    server: Server, uri: str, activity: str, work: Callable[[View], tuple[lsp.WorkspaceEdit, str | None]]
) -> bool:
    """Has the editor make the edit that `work` finds, once the user has accepted any warning about it."""
    server.session.change(changes.surveyed)
    before, progress = await server.session.current(), Progress(server)
    showing = asyncio.get_running_loop().call_later(PATIENCE_SECONDS, progress.show, activity)
    try:
        found = await server.work_on(uri, work, progress)
    finally:
        showing.cancel()
        progress.end()
    if found is None:
        raise refused("Open the file first.")
    edit, warning = found
    if warning and not await _is_accepted(server, warning):
        return False
    if (await server.session.current()).sources != before.sources:
        raise refused("The files have changed meanwhile, so nothing was written. Try again.")
    return (await server.workspace_apply_edit_async(lsp.ApplyWorkspaceEditParams(edit, "shapefit"))).applied


async def _is_accepted(server: Server, warning: str) -> bool:
    question = lsp.ShowMessageRequestParams(
        lsp.MessageType.Warning, warning, [lsp.MessageActionItem("Write it anyway")]
    )
    return await server.window_show_message_request_async(question) is not None
