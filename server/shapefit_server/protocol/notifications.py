"""The one way out for text that an editor shows in a notification. What a file holds stays text there."""

from typing import Any

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol

from shapefit_core.common.controls import escape_controls


class PlainTextProtocol(LanguageServerProtocol):
    """Every message passes here, pygls's own too, so the code that words one need not take care."""

    def _send_data(self, data: Any) -> None:
        for part in _shown_parts(data):
            for field in ("message", "title"):
                if text := getattr(part, field, None):
                    setattr(part, field, plain_text(text))
        super()._send_data(data)


def plain_text(text: str) -> str:
    """VS Code makes a link of `[label](command:…)` and has no escape for it, so a space breaks it up."""
    return escape_controls(text).replace("](", "] (")


def _shown_parts(message: object) -> list[object]:
    match message:
        case lsp.ShowMessageNotification(params=params):
            return [params]
        case lsp.ShowMessageRequest(params=question):
            return [question, *(question.actions or ())]
        case lsp.ProgressNotification(params=progress):
            return [progress.value]
        case lsp.ResponseErrorMessage(error=error) | {"error": error}:
            return [error]
    return []
