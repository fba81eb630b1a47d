"""Keeping the snapshot in step with the editor's buffers and the disk."""

import asyncio
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from lsprotocol import types as lsp

from shapefit_core.rdf.files.uris import path_to_uri
from shapefit_core.rdf.findings import Position
from shapefit_server.protocol.capabilities import capability
from shapefit_server.protocol.configuration import configure
from shapefit_server.protocol.server import Server
from shapefit_server.workspace import changes

_SECONDS_BETWEEN_SURVEYS = 1.0
#: In a large workspace surveys become rarer, so that they take no more than this share of the time.
_SURVEY_SHARE = 0.02
#: Stands in for an empty list of changes, which still brings a new version.
_NO_CHANGE = lsp.TextDocumentContentChangePartial(lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0)), "")
_WATCHED = "**/*.{ttl,shacl,nt,trig,nq,TTL,SHACL,NT,TRIG,NQ,jsonld,rdf,owl,toml}"


def register(server: Server) -> None:
    _register_buffers(server)
    session = server.session

    @server.feature(lsp.INITIALIZE)
    def initialize(params: lsp.InitializeParams) -> None:
        encoding = lsp.PositionEncodingKind(server.workspace.position_encoding).value
        session.change(lambda snapshot: replace(snapshot, encoding=encoding))
        session.change(partial(changes.with_folders, added=_folders(params)))
        session.change(changes.surveyed)
        configure(server, params.initialization_options)
        server.has_started.set()

    @server.feature(lsp.INITIALIZED)
    def initialized(_: lsp.InitializedParams) -> None:
        if capability(server.client_capabilities, "workspace.did_change_watched_files.dynamic_registration"):
            options = lsp.DidChangeWatchedFilesRegistrationOptions([lsp.FileSystemWatcher(_WATCHED)])
            watching = lsp.Registration("watch", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            server.client_register_capability(lsp.RegistrationParams([watching]))

    @server.feature(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def change_folders(params: lsp.DidChangeWorkspaceFoldersParams) -> None:
        added, removed = ([f.uri for f in folders] for folders in (params.event.added, params.event.removed))
        session.change(partial(changes.with_folders, added=added, removed=removed))
        session.change(changes.surveyed)

    for method in (lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, lsp.TEXT_DOCUMENT_DID_SAVE):
        server.feature(method)(lambda _: session.change(changes.surveyed))


async def watch_disk(server: Server) -> None:
    """Not every editor reports changes on disk, and none does outside its folders."""
    while True:
        snapshot, start = await server.session.current(), time.monotonic()
        is_in_use = snapshot.buffers or snapshot.rosters
        if is_in_use and await asyncio.to_thread(changes.disk_now, snapshot) != snapshot.disk:
            server.session.change(changes.surveyed)
        await asyncio.sleep(max(_SECONDS_BETWEEN_SURVEYS, (time.monotonic() - start) / _SURVEY_SHARE))


def _register_buffers(server: Server) -> None:
    session = server.session

    def did_open(params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        session.change(
            partial(
                changes.opened, uri=item.uri, version=item.version, text=item.text, language=item.language_id
            ),
            item.uri,
        )
        session.change(changes.surveyed)

    def did_change(params: lsp.DidChangeTextDocumentParams) -> None:
        uri, version = params.text_document.uri, params.text_document.version
        for event in params.content_changes or [_NO_CHANGE]:
            between = None
            if isinstance(event, lsp.TextDocumentContentChangePartial):
                start, end = event.range.start, event.range.end
                between = Position(start.line, start.character), Position(end.line, end.character)
            session.change(
                partial(changes.edited, uri=uri, version=version, text=event.text, between=between), uri
            )

    def did_close(params: lsp.DidCloseTextDocumentParams) -> None:
        session.change(partial(changes.closed, uri=params.text_document.uri))
        session.change(changes.surveyed)

    # These take the place of pygls's handlers, whose own copy of a text costs a pass over it per edit.
    server.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_OPEN, did_open)
    server.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_CHANGE, did_change)
    server.protocol.fm.add_builtin_feature(lsp.TEXT_DOCUMENT_DID_CLOSE, did_close)


def _folders(params: lsp.InitializeParams) -> list[str]:
    if params.workspace_folders:
        return [folder.uri for folder in params.workspace_folders]
    if params.root_uri:
        return [params.root_uri]
    return [path_to_uri(Path(params.root_path))] if params.root_path else []
