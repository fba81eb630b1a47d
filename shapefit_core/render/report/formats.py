"""The formats by name. Each is imported only when it is asked for."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Literal, get_args

if TYPE_CHECKING:
    from shapefit_core.checking.outcome import Outcome

Format = Literal["text", "json", "sarif", "junit", "github", "turtle", "xml", "json-ld", "nt", "n3"]

FORMATS: tuple[Format, ...] = get_args(Format)
#: These are written even for bad input, since the step that reads them would fail without a word of why.
FOR_CI = ("sarif", "junit", "github")
#: The syntaxes of the W3C report, which has a place for nothing but results.
W3C = ("turtle", "xml", "json-ld", "nt", "n3")


def rendered(outcome: Outcome, format_: Format) -> str:
    if format_ in W3C:
        from shapefit_core.render.report.w3c import render

        return render(outcome, format_)
    text: str = import_module(f"{__package__}.{format_}").render(outcome)
    return text


def rendered_in_parts(outcome: Outcome, format_: Format) -> Iterable[str]:
    """With a line end between each two, they are the whole."""
    from shapefit_core.render.report.text import parts

    return parts(outcome) if format_ == "text" else [rendered(outcome, format_)]
