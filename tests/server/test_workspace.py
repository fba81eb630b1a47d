"""Graphs of several files, in buffers and on disk, through a real connection."""

from lsprotocol import types as lsp

from tests.server.editing import ORDERS, PREFIXES, PROBLEM

SHAPES = PREFIXES + '<> fit:data "orders.ttl" .\n' + PROBLEM
TARGETED = "ex:OrderShape sh:targetClass ex:Order ; sh:property [ sh:path ex:next ; sh:nodeKind sh:IRI ] .\n"


async def test_an_unsaved_buffer_wins_over_disk_until_it_is_closed(start, tmp_path):
    (tmp_path / "orders.ttl").write_text(PREFIXES + ORDERS)
    editor = await start()
    editor.open("shapes.ttl", SHAPES + TARGETED)
    assert await editor.codes("shapes.ttl") == ["fitting-available"]
    editor.open("orders.ttl")
    editor.replace("orders.ttl", "ex:next ex:done", 'ex:next ex:abort1, "soon"')
    (violation,) = await editor.diagnostics("orders.ttl")
    assert (violation.code, editor.text_at("orders.ttl", violation.range)) == ("violation", '"soon"')
    editor.replace("orders.ttl", '"soon"', "ex:step2")
    await editor.until_codes("shapes.ttl", ["no-fitting"])
    editor.close("orders.ttl")
    await editor.until_codes("shapes.ttl", ["fitting-available"])
    await editor.until_codes("orders.ttl", [])


async def test_changes_on_disk_are_noticed_without_the_editors_help(start, tmp_path):
    editor = await start("plain", root_uri=None)
    editor.open("shapes.ttl", SHAPES.replace("orders.ttl", "data/*.ttl") + TARGETED)
    assert await editor.codes("shapes.ttl") == ["annotation"] * 4
    (tmp_path / "data").mkdir()
    (tmp_path / "data/a b.ttl").write_text(PREFIXES + ORDERS + "ex:order4 a ex:Order ; ex:next 4 .")
    await editor.until_codes("shapes.ttl", ["fitting-available"])
    await editor.until_codes("data/a b.ttl", ["violation"])
    (tmp_path / "data/a b.ttl").rename(tmp_path / "data/é.ttl")
    await editor.until_codes("data/é.ttl", ["violation"])
    await editor.until_codes("data/a b.ttl", [])
    assert editor.registrations == []


async def test_a_change_that_the_editor_reports_is_seen_by_the_next_request(start, tmp_path):
    (tmp_path / "orders.ttl").write_text(PREFIXES + ORDERS)
    editor = await start()
    editor.open("shapes.ttl", SHAPES)
    await editor.diagnostics("shapes.ttl")
    assert [each.method for each in editor.registrations] == [lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES]
    (tmp_path / "orders.ttl").unlink()
    deleted = lsp.FileEvent(editor.uri("orders.ttl"), lsp.FileChangeType.Deleted)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([deleted]))
    assert await editor.request("shapefit/problems", {"uri": editor.uri("shapes.ttl")}) == []


async def test_a_data_file_is_checked_and_marked_for_a_closed_file_that_uses_it(start, tmp_path):
    (tmp_path / "shapes.ttl").write_text(SHAPES + TARGETED)
    editor = await start()
    data = PREFIXES + ORDERS + "ex:order4 a ex:Order ; ex:next 4 ."
    editor.open("orders.ttl", data)
    assert await editor.codes("orders.ttl") == ["violation"]
    await editor.choose("orders.ttl", "ex:order4", "negative example of ex:Aborted")
    await editor.choose("orders.ttl", "ex:abort1", "positive example of a new shape")
    assert "fit:negative ex:order3, ex:order4 ." in editor.texts["shapes.ttl"]
    assert (
        'ex:AbortShape\n    fit:language "SHACL" ;\n    fit:positive ex:abort1 .'
        in editor.texts["shapes.ttl"]
    )
    assert editor.texts["orders.ttl"] == data


async def test_data_cannot_leave_the_workspace(start, tmp_path):
    (tmp_path / "inside").mkdir()
    (tmp_path / "orders.ttl").write_text(PREFIXES + ORDERS)
    (tmp_path / "inside/link.ttl").symlink_to(tmp_path / "orders.ttl")
    editor = await start(root_uri=editor_folder(tmp_path / "inside").uri)
    editor.open("inside/shapes.ttl", SHAPES.replace('"orders.ttl"', '"../orders.ttl", "link.ttl"'))
    up, link, *absent = await editor.diagnostics("inside/shapes.ttl")
    assert "outside the workspace" in up.message
    assert "outside the workspace" in link.message
    assert len(absent) == 3

    event = lsp.WorkspaceFoldersChangeEvent([editor_folder(tmp_path)], [])
    editor.client.workspace_did_change_workspace_folders(lsp.DidChangeWorkspaceFoldersParams(event))
    await editor.until_codes("inside/shapes.ttl", ["fitting-available"])


async def test_buffers_that_are_no_local_file_keep_their_uris(start):
    editor = await start()
    for uri in ("untitled:Untitled-1", "file:///c%3A/My%20Shapes/a.ttl", "file://host/share/a.ttl"):
        editor.open(uri, "\ufeff" + PREFIXES + PROBLEM + ORDERS)
        assert await editor.codes(uri) == ["fitting-available"]
        await editor.choose(uri, "ex:Aborted", "smallest")
        assert await editor.codes(uri) == []


async def test_a_file_that_is_open_under_two_names_keeps_two_texts(start, tmp_path):
    editor = await start()
    editor.open("a.ttl", PREFIXES + PROBLEM + ORDERS)
    (tmp_path / "b.ttl").symlink_to(tmp_path / "a.ttl")
    editor.open("b.ttl")
    editor.replace("b.ttl", "ex:done", "ex:abort1")
    assert await editor.codes("b.ttl") == ["no-fitting"]
    assert await editor.codes("a.ttl") == ["fitting-available"]


async def test_a_closed_file_is_named_by_way_of_the_editors_own_folder(start, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "real/orders.ttl").write_text(PREFIXES + ORDERS + "ex:order4 a ex:Order ; ex:next 4 .")
    (tmp_path / "link").symlink_to(tmp_path / "real")
    editor = await start(root_uri=(tmp_path / "link").as_uri())
    editor.open("link/shapes.ttl", SHAPES + TARGETED)
    await editor.until_codes("link/orders.ttl", ["violation"])
    assert set(editor.published) == {editor.uri("link/shapes.ttl"), editor.uri("link/orders.ttl")}


def editor_folder(path):
    return lsp.WorkspaceFolder(path.as_uri(), path.name)
