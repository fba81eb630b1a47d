"""Code actions."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from lsprotocol import types as lsp

from shapefit_server.features.action import Action
from shapefit_server.features.catching import catching_actions
from shapefit_server.features.class_shape import class_actions
from shapefit_server.features.enlisting import enlisting_actions, manifest_fixes
from shapefit_server.features.insert import insert_actions
from shapefit_server.features.mark import mark_actions
from shapefit_server.features.quick_fixes import quick_fixes
from shapefit_server.features.refusal import RefusalError
from shapefit_server.features.repair import repair_actions
from shapefit_server.features.stores import offers_with_stores, refresh_actions
from shapefit_server.features.targets import target_actions
from shapefit_server.features.violations import violation_actions
from shapefit_server.protocol.calls import command_of
from shapefit_server.protocol.capabilities import can_ask, capability
from shapefit_server.protocol.conformance import takes_action_literals
from shapefit_server.protocol.fallbacks import for_editor
from shapefit_server.protocol.server import Server
from shapefit_server.protocol.view import View

_KINDS = [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite]
#: The corrections in a file of data need no store, and do not wait longer for one.
_SECONDS_IN_CASES = 3.0


def register(server: Server) -> None:
    @server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(code_action_kinds=_KINDS))
    async def code_actions(params: lsp.CodeActionParams) -> Any:
        uri, snapshot = params.text_document.uri, await server.session.current()
        if manifest := snapshot.open_manifest(uri):
            view = View(snapshot, manifest.source.name, server.client_capabilities)
            return _manifest_actions(view, params) if takes_action_literals(view.capabilities) else []
        return await server.work_on(uri, lambda view: for_editor(view, _code_actions(view, params)))


def _manifest_actions(view: View, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    start, end = view.position(params.range.start), view.position(params.range.end)
    return _asked_for(view, params, (manifest_fixes(view.snapshot, view.file, start, end), ()))


def _code_actions(view: View, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    snapshot, file, effort = view.snapshot, view.file, view.effort
    start, end = view.position(params.range.start), view.position(params.range.end)
    patience = effort.at_most(_SECONDS_IN_CASES) if snapshot.studies[file].frame.is_case else effort
    with_stores = partial(offers_with_stores, snapshot, file, patience.budget())
    fixes = chain(
        with_stores(repair_actions(snapshot, file, start, effort)),
        violation_actions(snapshot, file, start, end, effort),
        with_stores(insert_actions(snapshot, file, start, effort)),
        quick_fixes(snapshot, file, start, end, effort),
        with_stores(target_actions(snapshot, file, start, effort)),
        enlisting_actions(snapshot, file, start),
        catching_actions(snapshot, file, start, effort),
    )
    rewrites = chain(
        with_stores(class_actions(snapshot, file, start, effort)),
        with_stores(mark_actions(snapshot, file, start)),
        refresh_actions(snapshot, file),
    )
    return _asked_for(view, params, (fixes, rewrites))


def _asked_for(
    view: View, params: lsp.CodeActionParams, of_each_kind: Iterable[Iterable[Action]]
) -> list[lsp.CodeAction]:
    """The actions come from generators, so a kind that is not asked for costs nothing."""
    by_kind = zip(_KINDS, of_each_kind, strict=True)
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
    for action in sorted(actions, key=lambda action: action.replacing is not None):
        converted = lsp.CodeAction(action.title, kind)
        if action.finding:
            converted.diagnostics = [view.diagnostic(action.finding)]
        if action.command:
            converted.command = command_of(view, action.title, action.command)
        elif action.refusal:
            converted.disabled = lsp.CodeActionDisabled(action.refusal)
        elif action.replacing and can_ask(view.capabilities):
            converted.command = command_of(view, action.title, action.replacing)
        else:
            try:
                converted.edit = view.workspace_edit(action.replacements)
            except RefusalError as refusal:
                converted.disabled = lsp.CodeActionDisabled(str(refusal))
        if can_disable or not converted.disabled:
            yield converted
