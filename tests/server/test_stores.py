"""A project whose data is in a store."""

import asyncio
import threading

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pyoxigraph import RdfFormat

from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.lenses import hints, lenses
from shapefit_server.features.overview import explanation, summaries
from shapefit_server.features.proofreading import with_slips
from shapefit_server.features.testing import groups_of_tests
from shapefit_server.workspace import analysis
from shapefit_server.workspace.settings import Settings, read_settings
from tests.files import project_of
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM
from tests.server.test_projects import retyped, with_open, write
from tests.store import faults
from tests.store.servers import Faulty

MORE = """\
ex:order4 a ex:Order ; rdfs:label "Fourth" ; ex:next ex:step4 .
ex:step4 ex:next ex:step5 .
ex:step5 ex:next ex:abort1 .
"""
NAMED = "ex:Named sh:targetClass ex:Order ; sh:property [ sh:path rdfs:label ; sh:minCount 1 ] .\n"
CHECK = '[[check]]\nshapes = ["shapes.ttl"]\n'
MARKS = "marks.ttl"


@pytest.fixture(params=["", CHECK], ids=["alone", "with shapes"])
def store(request, tmp_path):
    with Faulty(PREFIXES + ORDERS + MORE) as server:
        manifest = f'endpoint = "{server.url}"\nexamples = "{MARKS}"\n{request.param}'
        write(
            tmp_path, {"shapefit.toml": manifest, "shapes.ttl": PREFIXES + NAMED, MARKS: PREFIXES + PROBLEM}
        )
        server.allowed = {"allowedEndpoints": [server.url]}
        yield server


async def opened(start, settings):
    editor = await start(settings=settings)
    editor.open(MARKS)
    return editor


def lens(found, title):
    return next(each.command for each in found if title in each.command.title)


def configure(editor, settings):
    editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams(settings))


async def test_nothing_is_asked_until_the_user_allows_that_very_url(start, store):
    editor = await opened(start, {"allowedEndpoints": [store.url + "/other", store.url[:-1]]})
    [note] = await editor.until_codes("shapefit.toml", ["store"])
    assert "allowedEndpoints" in note.message
    assert set(await editor.codes(MARKS)) == {"annotation"}
    await editor.hover(MARKS, "ex:order1")
    await editor.actions(MARKS, "ex:order1")
    assert ([each.url for each in editor.waiting_stores], store.seen) == ([store.url], [])

    configure(editor, store.allowed)
    await editor.until_codes(MARKS, ["fitting-available"])
    await editor.until_codes("shapefit.toml", [])
    assert editor.waiting_stores == []

    configure(editor, {"allowedEndpoints": []})
    await editor.until_codes("shapefit.toml", ["store"])
    store.seen.clear()
    editor.replace(MARKS, "ex:order2", "ex:order4")
    assert set(await editor.codes(MARKS)) == {"annotation"}
    assert store.seen == []


async def test_a_shape_is_learned_explained_written_and_repaired(start, store):
    editor = await opened(start, store.allowed)
    found = await editor.lenses(MARKS, "Insert")
    assert "ex:next*" in lens(found, "Insert").title
    assert lens(found, f"Data from {store.url}, last read at")
    assert "`ex:step2 ex:next ex:abort2`" in (await editor.hover(MARKS, "ex:Aborted")).contents.value
    assert "Classes: `ex:Order`" in (await editor.hover(MARKS, "ex:order3")).contents.value
    assert "ex:order1" in (await editor.request("shapefit/picture", {"uri": editor.uri(MARKS)})).svg

    await editor.choose(MARKS, "ex:Aborted", "Insert the smallest")
    await editor.lenses(MARKS, "✓ passes its 3 examples")
    editor.replace(MARKS, "fit:negative ex:order3", "fit:negative ex:order3, ex:step2")
    assert await editor.codes(MARKS) == ["example-mismatch"]
    await editor.choose(MARKS, "ex:Aborted", "Repair")
    await editor.lenses(MARKS, "✓ passes its 4 examples")


async def test_a_node_of_the_store_is_marked_and_a_class_gets_its_shape(start, store):
    editor = await opened(start, store.allowed)
    editor.replace(MARKS, "ex:Aborted", "ex:notes rdfs:seeAlso ex:order4, ex:Abort .\nex:Aborted")
    assert "Fourth" in (await editor.hover(MARKS, "ex:order4")).contents.value
    await editor.choose(MARKS, "ex:order4", "Mark ex:order4 as a positive example of ex:Aborted")
    assert "ex:order1, ex:order2, ex:order4" in editor.texts[MARKS]
    store.store.load(
        PREFIXES + "".join(f"ex:abort{n} a ex:Abort ; ex:code {n} .\n" for n in range(9)), RdfFormat.TURTLE
    )
    await editor.command("refresh")
    await editor.choose(MARKS, "ex:Abort ", "Write the shape of ex:Abort, inferred from its instances")
    assert "sh:path ex:code" in editor.texts[MARKS]


async def test_an_example_that_the_store_lacks_is_a_mistake_and_gets_no_verdict(start, store):
    editor = await opened(start, store.allowed)
    editor.replace(MARKS, "ex:order3", "ex:odrer3")
    [mistake] = await editor.until_codes(MARKS, ["annotation"])
    assert "Did you mean ex:order3?" in mistake.message
    await editor.choose(MARKS, "ex:odrer3", "Change to ex:order3")
    assert await editor.codes(MARKS) == ["fitting-available"]


async def test_replies_are_kept_until_the_store_is_read_again(start, store):
    editor = await opened(start, store.allowed)
    await editor.lenses(MARKS, "conform?")
    store.store.load(PREFIXES + 'ex:order3 rdfs:label "Third" .', RdfFormat.TURTLE)
    editor.replace(MARKS, "ex:Aborted", "# A comment\nex:Aborted")
    assert "Third" not in (await editor.hover(MARKS, "ex:order3")).contents.value
    await editor.choose(MARKS, "ex:Aborted", "Read the store again")
    assert "Third" in (await editor.hover(MARKS, "ex:order3")).contents.value


async def test_a_refused_login_is_said_once_tried_once_and_changes_no_file(start, store):
    store.fault = faults.status(401, body=b"secret")
    editor = await opened(start, store.allowed | {"endpointHeaders": {store.url: {"X-Key": "secret"}}})
    [said] = await editor.until_codes(MARKS, ["store"])
    assert "refuses the login" in said.message
    editor.replace(MARKS, "ex:order2", "ex:order4")
    assert await editor.codes(MARKS) == ["store"]
    assert "refuses the login" in (await editor.hover(MARKS, "ex:order4")).contents.value
    assert [each.title for each in await editor.actions(MARKS, "ex:order4")] == ["Read the store again"]
    with pytest.raises(JsonRpcException, match="refuses the login"):
        await editor.command(
            "insert", uri=editor.uri(MARKS), shape="http://example.org/Aborted", goal="smallest"
        )
    assert editor.versions[MARKS] == 2
    assert [headers["X-Key"] for headers in store.seen] == ["secret"]
    assert "secret" not in repr(editor.published)

    store.fault = lambda reply: None
    await editor.run(lens(await editor.lenses(MARKS, "refuses the login"), "Read the store again"))
    await editor.until_codes(MARKS, ["fitting-available"])


async def test_a_store_that_keeps_silent_holds_up_nothing_else(start, store):
    may_answer = threading.Event()
    store.fault = lambda reply: may_answer.wait()
    editor = await opened(start, store.allowed | {"timeLimit": 60})
    try:
        await editor.until(lambda: store.seen)
        assert "waiting for the store" in (await editor.hover(MARKS, "ex:order1")).contents.value
        assert lens(await editor.lenses(MARKS, "searching…"), "not read yet")
        editor.open("other.ttl", PREFIXES + ORDERS + PROBLEM)
        await editor.until_codes("other.ttl", ["unchecked", "fitting-available"])
    finally:
        may_answer.set()
    await editor.until_codes(MARKS, ["fitting-available"])


async def test_a_command_that_is_under_way_sends_nothing_once_consent_is_withdrawn(start, store):
    editor = await opened(start, store.allowed | {"timeLimit": 60})
    await editor.lenses(MARKS, "conform?")
    store.seen.clear()
    may_answer = threading.Event()

    def asks_for_a_retry(reply):
        may_answer.wait()
        reply.status = 429

    store.fault = asks_for_a_retry
    arguments = {"uri": editor.uri(MARKS), "class": "http://example.org/Abort"}
    command = asyncio.ensure_future(editor.command("infer", **arguments))
    try:
        await editor.until(lambda: store.seen)
        configure(editor, {"allowedEndpoints": []})
        await editor.until_codes("shapefit.toml", ["store"])
    finally:
        may_answer.set()
    with pytest.raises(JsonRpcException, match="settings have changed"):
        await command
    assert len(store.seen) == 1


async def test_the_prefix_of_the_type_predicate_is_followed_as_it_is_typed(start, tmp_path):
    with Faulty(PREFIXES + ORDERS.replace(" a ", " ex:is ")) as store:
        manifest = f'endpoint = "{store.url}"\nexamples = "{MARKS}"\ntype-predicate = "p:is"\n'
        write(tmp_path, {"shapefit.toml": manifest, MARKS: PREFIXES + PROBLEM})
        editor = await opened(start, {"allowedEndpoints": [store.url]})
        [said] = await editor.until_codes(MARKS, ["store"])
        assert "'p:is' is neither" in said.message
        editor.replace(MARKS, "@prefix sh:", "@prefix p: <urn:other:> .\n@prefix sh:")
        [before] = await editor.diagnostics(MARKS)
        assert before.code == "fitting-available" and "Abort." not in before.message
        editor.replace(MARKS, "urn:other:", "http://example.org/")
        [found] = await editor.diagnostics(MARKS)
        assert "p:next steps to a p:Abort." in found.message


@pytest.fixture
def with_files(tmp_path):
    """Beside a store in which only the first order has a label."""
    with Faulty(PREFIXES + ORDERS + 'ex:order1 rdfs:label "First" .') as server:
        top = f'endpoint = "{server.url}"\nexamples = "{MARKS}"\n'
        write(
            tmp_path,
            {
                "shapefit.toml": f'{top}{CHECK}data = ["data*.ttl"]\ninvalid = ["bad.ttl"]\n',
                "shapes.ttl": PREFIXES + NAMED,
                MARKS: PREFIXES + PROBLEM,
                "data.ttl": PREFIXES + 'ex:new a ex:Order ; rdfs:label "New" .\n',
                "bad.ttl": PREFIXES + "ex:bare a ex:Order .\n",
            },
        )
        server.allowed = {"allowedEndpoints": [server.url]}
        yield server


@pytest.mark.parametrize("profile", ["visual-studio-code", "plain"])
async def test_a_data_file_keeps_its_hovers_and_fixes_while_the_store_fails(start, with_files, profile):
    with_files.fault = faults.status(401)
    editor = await start(profile, settings=with_files.allowed)
    editor.open("data.ttl", PREFIXES + 'ex:new a ex:Order ; rdfs:lable "New" .\n')
    await editor.until_codes(MARKS, ["store"])
    said = (await editor.hover("data.ttl", "ex:new")).contents.value
    assert "Does not conform to" in said and "refuses the login" in said
    await editor.choose("data.ttl", "ex:new", "Add rdfs:label")
    assert "violation" not in await editor.codes("data.ttl")


async def test_a_hover_in_a_data_file_agrees_with_its_diagnostics(start, with_files):
    editor = await opened(start, with_files.allowed)
    editor.open("data2.ttl", PREFIXES + "ex:order1 a ex:Order .\n")
    await editor.until_codes("data2.ttl", ["violation"])
    assert "Does not conform to" in (await editor.hover("data2.ttl", "ex:order1")).contents.value


async def test_to_open_an_invalid_file_changes_no_verdict_on_the_store(start, with_files):
    editor = await start(settings=with_files.allowed)
    editor.open("bad.ttl", PREFIXES + "ex:done a ex:Abort .\nex:bare a ex:Order .\n")
    editor.open(MARKS)
    [found] = await editor.diagnostics(MARKS)
    assert "ex:next steps to an ex:Abort. This fits the examples of ex:Aborted (smallest" in found.message


async def test_a_repair_for_an_example_in_the_store_names_the_invalid_file_that_it_admits(start, with_files):
    editor = await start(settings=with_files.allowed)
    editor.open(MARKS, PREFIXES + "ex:Named fit:positive ex:order3 .\n")
    assert await editor.codes(MARKS) == ["example-mismatch"]
    action = await editor.choose(MARKS, "ex:Named", "Repair")
    assert "the invalid bad.ttl would pass" in action.title


@pytest.mark.parametrize("keeps_example", [True, False])
async def test_an_invalid_file_is_caught_only_if_the_examples_in_the_store_still_pass(
    start, with_files, keeps_example
):
    if not keeps_example:
        with_files.store.load(PREFIXES + 'ex:order1 rdfs:label "Erste" .', RdfFormat.TURTLE)
    editor = await start(settings=with_files.allowed)
    editor.open(MARKS, PREFIXES + "ex:Named fit:positive ex:order1 .\n")
    editor.open("bad.ttl", PREFIXES + 'ex:twice a ex:Order ; rdfs:label "One", "Two" .\n')
    assert await editor.codes("bad.ttl") == ["uncaught"]
    if keeps_example:
        await editor.choose("bad.ttl", "ex:twice", "Learn the constraint")
        assert "sh:maxCount 1" in editor.texts["shapes.ttl"]
    else:
        with pytest.raises(JsonRpcException, match="ex:Named in the store would no longer pass"):
            await editor.choose("bad.ttl", "ex:twice", "Learn the constraint")


def test_a_wait_for_the_store_holds_up_no_other_project(tmp_path, store):
    may_answer, path = threading.Event(), tmp_path / MARKS
    store.fault = lambda reply: may_answer.wait()
    waiting = threading.Thread(target=lambda: project_of(path).with_store(store.endpoint).annotations)
    waiting.start()
    try:
        while not store.seen:
            waiting.join(0.01)
        assert project_of(path).annotations.names
        assert waiting.is_alive()
    finally:
        may_answer.set()
        waiting.join()


def analysed(snapshot):
    for jobs in (analysis.verdicts, analysis.closed_verdicts, analysis.extras):
        analysis.run(jobs(snapshot, EFFORT))
    return snapshot


def all_that_is_shown(snapshot, file):
    return [
        *with_slips(snapshot, diagnostics(snapshot))[file],
        *lenses(snapshot, file),
        *hints(snapshot, file),
        *summaries(snapshot, file),
        *groups_of_tests(snapshot),
        explanation(snapshot, file, "<http://example.org/Aborted>"),
    ]


def test_only_the_background_work_reads_and_not_again_after_an_edit_that_changes_nothing(tmp_path, store):
    path = tmp_path.resolve() / MARKS
    snapshot = with_open(path.parent, MARKS, "shapes.ttl", settings=read_settings(store.allowed)[0])
    all_that_is_shown(snapshot, str(path))
    assert store.seen == []
    analysed(snapshot)
    store.seen.clear()
    snapshot = analysed(retyped(snapshot, path, "ex:Aborted", "# A comment\nex:Aborted"))
    assert "fitting-available" in repr(all_that_is_shown(snapshot, str(path)))
    assert store.seen == []


@pytest.mark.parametrize("fault", faults.PARTIAL.values(), ids=list(faults.PARTIAL))
@pytest.mark.parametrize("store", [CHECK], indirect=True)
def test_a_partial_reply_gives_no_wrong_verdict(tmp_path, store, fault):
    store.fault = lambda reply: reply.number > 1 and fault(reply)
    path = tmp_path.resolve() / MARKS
    snapshot = analysed(with_open(path.parent, MARKS, settings=read_settings(store.allowed)[0]))
    [summary] = summaries(snapshot, str(path))
    [finding] = (each for each in diagnostics(snapshot)[str(path)] if each.code != "unused-prefix")
    if summary.fitting == "exists":
        assert "ex:next*" in summary.text
    else:
        assert summary.fitting == "unknown"
        assert {"undecided": "only part of a reply", "store": "HTTP 500"}[finding.code] in finding.message


def test_files_outside_the_project_never_meet_its_store(tmp_path, store):
    write(tmp_path, {"other.ttl": PREFIXES + ORDERS + PROBLEM, MARKS: ""})
    analysed(with_open(tmp_path.resolve(), "other.ttl", settings=read_settings(store.allowed)[0]))
    assert store.seen == []


@pytest.mark.parametrize(
    "values",
    [
        {"allowedEndpoints": "http://secret.example/"},
        {"endpointHeaders": {"Authorization": "secret"}},
        {"endpointHeaders": {"http://example.org/": {"X-Key": "secret\n"}}},
    ],
)
def test_a_bad_setting_is_not_quoted(values):
    settings, [complaint] = read_settings(values)
    assert settings == Settings()
    assert "secret" not in complaint
