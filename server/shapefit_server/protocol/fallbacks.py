"""Plainer forms of answers, for editors that do not declare the richer ones."""

import re
from typing import Any

from lsprotocol import types as lsp

from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.conformance import takes_action_literals
from shapefit_server.protocol.view import View

#: All the markup that `features/markdown.py` writes. Each alternative captures the text that it stands for.
_MARKUP = re.compile(
    r"""
      ^(?P<fence>`{3,})\w*\n (?P<block>(?s:.*?)) \n(?P=fence)$
    | \\(?P<escaped>.)
    | (?P<ticks>`+) (?P<code>.+?) (?<!`)(?P=ticks)(?!`)
    | \[(?=`) | \]\(<[^>]*>\) | \*\*
    """,
    re.VERBOSE | re.MULTILINE,
)


def for_editor(view: View, answer: Any) -> Any:
    match answer:
        case lsp.Hover(contents=lsp.MarkupContent(value=markdown)) if not _takes_markdown(view):
            text = _MARKUP.sub(_unmarked, markdown)
            return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, text), answer.range)
        case [lsp.CodeAction(), *_] if not takes_action_literals(view.capabilities):
            return [each.command or _applying(view, each) for each in answer if each.command or each.edit]
    return answer


def versions(view: View) -> dict[str, int]:
    return {buffer.uri: buffer.version for buffer in view.snapshot.buffers.values()}


def _takes_markdown(view: View) -> bool:
    return lsp.MarkupKind.Markdown in (
        capability(view.capabilities, "text_document.hover.content_format") or ()
    )


def _unmarked(found: re.Match[str]) -> str:
    if code := found["code"]:
        return code[1:-1] if "`" in code else code
    return found["block"] or found["escaped"] or ""


def _applying(view: View, action: lsp.CodeAction) -> lsp.Command:
    argument = {"uri": view.uri(view.file), "edit": action.edit, "versions": versions(view)}
    return lsp.Command(action.title, "shapefit.apply", arguments=[argument])
