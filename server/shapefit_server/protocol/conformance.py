"""Where pygls departs from the specification of LSP."""

from collections.abc import Generator
from enum import Enum, EnumType
from typing import Any

from cattrs import Converter
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
from pygls.protocol import default_converter, lsp_method
from pygls.protocol.json_rpc import RPCMessage

from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.notifications import PlainTextProtocol


class ConformingProtocol(PlainTextProtocol):
    _is_initialized = False

    def handle_message(self, message: RPCMessage) -> None:
        """Raises `JsonRpcException` for a message that comes out of turn."""
        method = getattr(message, "method", None)
        if method is not None and method != lsp.EXIT:
            if self._shutdown:
                raise JsonRpcInvalidRequest("The server has been shut down.")
            if self._is_initialized and method == lsp.INITIALIZE:
                raise JsonRpcInvalidRequest("The server has been initialized already.")
            if not self._is_initialized and method != lsp.INITIALIZE:
                raise JsonRpcException("Send initialize first.", lsp.ErrorCodes.ServerNotInitialized)
        super().handle_message(message)

    @lsp_method(lsp.INITIALIZE)
    def lsp_initialize(self, params: lsp.InitializeParams) -> Generator[Any, Any, lsp.InitializeResult]:
        result: lsp.InitializeResult = yield from super().lsp_initialize(params)
        if not takes_action_literals(params.capabilities):
            result.capabilities.code_action_provider = True
        self._is_initialized = True
        return result

    @lsp_method(lsp.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: lsp.ExecuteCommandParams) -> Any:  # type: ignore[override]
        """pygls runs a command in a task of its own, which goes on when the request is cancelled."""
        if params.command not in self.fm.commands:
            raise JsonRpcInvalidParams(f"There is no command {params.command}.")
        return await self.fm.commands[params.command](*params.arguments or ())


def takes_action_literals(capabilities: lsp.ClientCapabilities) -> bool:
    return capability(capabilities, "text_document.code_action.code_action_literal_support") is not None


def tolerant_converter() -> Converter:
    """It keeps a value that an enumeration lacks, since later versions of the protocol add some."""

    def member(value: object, kind: type[Enum]) -> object:
        return next((each for each in kind if each.value == value), value)

    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(lsp).values():
        if isinstance(kind, EnumType):
            converter.register_structure_hook(kind, member)
    return converter
