"""What the editor can do."""

from typing import Any

from lsprotocol import types as lsp


def capability(capabilities: lsp.ClientCapabilities, path: str) -> Any:
    """The value at a dotted `path` of attribute names. None where the editor says nothing."""
    value: Any = capabilities
    for name in path.split("."):
        value = value and getattr(value, name)
    return value


def can_ask(capabilities: lsp.ClientCapabilities) -> bool:
    """Whether it says that it shows a message with buttons."""
    return capability(capabilities, "window.show_message") is not None
