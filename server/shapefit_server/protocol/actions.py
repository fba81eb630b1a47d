"""Code actions, and the commands that actions, lenses and editors can run."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

from lsprotocol import types as lsp

from shapefit_core.rdf.findings import Position
from shapefit_core.rdf.terms import Term, iri_text
from shapefit_core.solving.answer import GOALS
from shapefit_server.features.action import MARKS, Action, Command, Explain, Insert, SetMark
from shapefit_server.features.cursor import node_at
from shapefit_server.features.insert import insert_actions, insertion
from shapefit_server.features.mark import mark_actions, marking
from shapefit_server.features.overview import explanation
from shapefit_server.features.quick_fixes import quick_fixes
from shapefit_server.features.refusal import RefusalError
from shapefit_server.protocol.arguments import Arguments
from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.progress import Progress
from shapefit_server.protocol.server import PATIENCE_SECONDS, Server, refused
from shapefit_server.protocol.view import View
from shapefit_server.workspace import changes

_KINDS = [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite]


def register(server: Server) -> None:
    server.answer(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(code_action_kinds=_KINDS))(
        _code_actions
    )

    @server.command("shapefit.mark")
    async def mark(*given: Any) -> bool:
        arguments = Arguments(*given)
        mark, shape, name = arguments.choice("mark", MARKS), arguments.term("shape"), arguments.text("name")

        def edit(view: View) -> tuple[lsp.WorkspaceEdit, None]:
            node = arguments.term("node") or _node_at(view, view.position(arguments.position()))
            file = view.file_of(arguments.text("problemUri"))
            return view.workspace_edit(marking(view.snapshot, file, node, mark, shape, name)), None

        return await _apply(server, arguments.uri, "Marking", edit)

    @server.command("shapefit.insert")
    async def insert(*given: Any) -> bool:
        arguments = Arguments(*given)
        command = Insert(arguments.shape(), arguments.choice("goal", GOALS), arguments.flag("replace"))

        def edit(view: View) -> tuple[lsp.WorkspaceEdit, str | None]:
            found = insertion(view.snapshot.studies[view.file], command, view.effort)
            if not found.replacements:
                raise RefusalError("The shape is already written so.")
            return view.workspace_edit(found.replacements), found.warning

        return await _apply(server, arguments.uri, "Fitting", edit)

    @server.command("shapefit.explain")
    async def explain(*given: Any) -> None:
        arguments = Arguments(*given)
        shape = arguments.shape()
        if text := await server.work_on(
            arguments.uri, lambda view: explanation(view.snapshot, view.file, shape)
        ):
            server.show(text, lsp.MessageType.Info)


def command_of(view: View, title: str, command: Command) -> lsp.Command:
    argument: dict[str, object] = {"uri": view.uri(view.file), "shape": iri_text(command.shape)}
    match command:
        case Insert(goal=goal, replace=replace):
            argument |= {"goal": goal, "replace": replace}
            return lsp.Command(title, "shapefit.insert", arguments=[argument])
        case SetMark(node=node, mark=mark):
            argument |= {"node": iri_text(node), "mark": mark}
            return lsp.Command(title, "shapefit.mark", arguments=[argument])
        case Explain():
            return lsp.Command(title, "shapefit.explain", arguments=[argument])


def _code_actions(view: View, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    snapshot, file, effort = view.snapshot, view.file, view.effort
    start, end = view.position(params.range.start), view.position(params.range.end)
    fixes = chain(
        insert_actions(snapshot, file, start, effort), quick_fixes(snapshot, file, start, end, effort)
    )
    # These are generators, so a kind that is not asked for costs nothing.
    by_kind = zip(_KINDS, (fixes, mark_actions(snapshot, file, start)), strict=True)
    only = params.context.only
    return [
        action
        for kind, actions in by_kind
        if not only or any(f"{kind.value}.".startswith(f"{_name(asked)}.") or not asked for asked in only)
        for action in _converted(view, kind, actions)
    ]


def _name(kind: lsp.CodeActionKind | str) -> str:
    return kind.value if isinstance(kind, lsp.CodeActionKind) else kind


def _converted(view: View, kind: lsp.CodeActionKind, actions: Iterable[Action]) -> Iterator[lsp.CodeAction]:
    can_disable = capability(view.capabilities, "text_document.code_action.disabled_support")
    for action in actions:
        converted = lsp.CodeAction(action.title, kind)
        if action.finding:
            converted.diagnostics = [view.diagnostic(action.finding)]
        if action.command:
            converted.command = command_of(view, action.title, action.command)
        elif action.refusal:
            converted.disabled = lsp.CodeActionDisabled(action.refusal)
        else:
            converted.edit = view.workspace_edit(action.replacements)
        if can_disable or not action.refusal:
            yield converted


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
