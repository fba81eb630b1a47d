"""After any changes, the diagnostics are those of a fresh start, and unaffected work is not done again."""

import itertools
import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from shapefit_core.rdf.graph.column import MANY_NODES
from shapefit_core.rdf.graph.graph import Graph
from shapefit_server.features.diagnostics import diagnostics
from shapefit_server.features.lenses import lenses
from shapefit_server.features.overview import status
from shapefit_server.workspace import analysis, changes, questions
from shapefit_server.workspace.columns import to_code_units
from shapefit_server.workspace.effort import Effort, SupersededError
from shapefit_server.workspace.reads import WatchedGraph
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.editing import EFFORT, ORDERS, PREFIXES, PROBLEM, opened

R, END = "<urn:r>", "<urn:end>"
FILES = {
    "main.ttl": PREFIXES
    + """<> fit:data "data*.ttl" .
ex:P fit:positive ex:a ; fit:negative ex:b .
ex:Q fit:positive ex:b, ex:c ; fit:negative ex:a ; fit:language "EL" .
ex:R fit:positive ex:c ; fit:negative ex:b, ex:d ; fit:language "SHACL" .
ex:T fit:positive ex:c .
ex:W fit:positive ex:a ; fit:negative ex:d ; sh:property [ sh:path ex:r ; sh:node ex:S ; sh:minCount 1 ] .
ex:S a sh:NodeShape ; sh:targetClass ex:A ; sh:property [ sh:path ex:r ; sh:class ex:B ] .
ex:a ex:r ex:b . ex:c ex:s "🚀" .
""",
    "data.ttl": PREFIXES + "ex:b ex:r ex:c .\nex:c a ex:A ; ex:r ex:d .\nex:d a ex:B ; ex:s ex:a .\n",
    "data2.ttl": PREFIXES + "ex:d ex:r [ a ex:A ] .\n",
}
nodes, names = st.sampled_from(["ex:a", "ex:b", "ex:c", "ex:d", "ex:e"]), st.sampled_from(sorted(FILES))
classes, shapes = st.sampled_from(["ex:A", "ex:B", "ex:S"]), st.sampled_from(["ex:P", "ex:Q", "ex:S", "ex:T"])
facts = st.one_of(
    st.tuples(nodes, st.sampled_from(["ex:r", "ex:s"]), nodes),
    st.tuples(nodes, st.sampled_from(["ex:r", "ex:t"]), st.sampled_from(["1", "[ a ex:B ]", "[]"])),
    st.tuples(nodes, st.just("a"), classes),
)
others = st.one_of(
    st.tuples(classes, st.just("rdfs:subClassOf"), classes),
    st.tuples(shapes, st.sampled_from(["fit:positive", "fit:negative", "sh:targetNode"]), nodes),
    st.tuples(shapes, st.sampled_from(["sh:node", "sh:not", "fit:ignore", "fit:helperOf"]), shapes),
    st.tuples(shapes, st.just("fit:allow"), st.sampled_from(['"values"', '"counts"'])),
    st.tuples(st.just("<>"), st.just("fit:semantics"), st.sampled_from(['"stable"', '"supported"'])),
    st.tuples(st.just("<>"), st.just("fit:data"), st.sampled_from(['"main.ttl"', '"data2.ttl"'])),
)
statements = st.one_of(facts, facts, others).map(lambda terms: " ".join(terms) + " .\n")
scraps = st.text('.;"<[]# \n🚀a:', max_size=2)


def diagnosed(snapshot):
    analysis.run(analysis.verdicts(snapshot, EFFORT))
    return diagnostics(snapshot), {file: status(snapshot, file) for file in snapshot.buffers}


class Editing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(mkdtemp()).resolve()
        for name, text in FILES.items():
            (self.folder / name).write_bytes(text.encode())
        self.texts = {"main.ttl": FILES["main.ttl"], "data.ttl": FILES["data.ttl"]}
        self.settings = Settings(EFFORT.seconds)
        self.snapshot = self.fresh_start()

    def teardown(self):
        shutil.rmtree(self.folder)

    def fresh_start(self):
        snapshot = changes.with_folders(Snapshot(self.settings), [self.folder.as_uri()])
        for name, text in self.texts.items():
            snapshot = changes.opened(snapshot, self.uri(name), 1, text)
        return changes.loaded(changes.surveyed(snapshot))

    def uri(self, name):
        return (self.folder / name).as_uri()

    def edit(self, name, start, end, text):
        document = self.snapshot.document(str(self.folder / name))
        between = [to_code_units(document, document.position(offset), "utf-16") for offset in (start, end)]
        self.snapshot = changes.loaded(changes.edited(self.snapshot, self.uri(name), 2, text, between))
        self.texts[name] = self.texts[name][:start] + text + self.texts[name][end:]

    @precondition(lambda self: self.texts)
    @rule(
        data=st.data(),
        new=st.lists(statements | st.just(""), min_size=1, max_size=3),
        polls=st.integers(0, 9),
    )
    def edit_lines(self, data, new, polls):
        for statement in new:
            name = data.draw(st.sampled_from(sorted(self.texts)))
            text = self.texts[name]
            starts = [
                at + 1 for at, character in enumerate(text) if character == "\n" and at >= len(PREFIXES) - 1
            ]
            start = data.draw(st.sampled_from(starts or [len(text)]))
            self.edit(name, start, start if statement else text.find("\n", start) + 1 or start, statement)
            self.work_until_superseded(polls)

    @precondition(lambda self: self.texts)
    @rule(data=st.data(), text=scraps, length=st.integers(0, 3), undo=st.booleans())
    def type_anywhere(self, data, text, length, undo):
        name = data.draw(st.sampled_from(sorted(self.texts)))
        start = data.draw(st.integers(0, len(self.texts[name])))
        old = self.texts[name][start : start + length]
        self.edit(name, start, start + len(old), text)
        if undo:
            self.equals_a_fresh_start()
            self.edit(name, start, start + len(text), old)

    @rule(name=names)
    def open_or_close(self, name):
        path = self.folder / name
        if self.texts.pop(name, None) is None:
            self.texts[name] = path.read_bytes().decode() if path.exists() else FILES[name]
            snapshot = changes.opened(self.snapshot, self.uri(name), 1, self.texts[name])
        else:
            snapshot = changes.closed(self.snapshot, self.uri(name))
        self.snapshot = changes.loaded(changes.surveyed(snapshot))

    @rule(name=names, addition=st.none() | statements)
    def write_or_delete(self, name, addition):
        (self.folder / name).unlink(missing_ok=True)
        if addition:
            (self.folder / name).write_bytes((self.texts.get(name, FILES[name]) + addition).encode())
        self.snapshot = changes.loaded(changes.surveyed(self.snapshot))

    @rule(language=st.sampled_from([None, "EL", "ELI*", "SHACL"]))
    def configure(self, language):
        self.settings = replace(self.settings, language=language)
        self.snapshot = changes.configured(self.snapshot, self.settings)

    def work_until_superseded(self, polls):
        counter = itertools.count()

        def poll():
            if next(counter) == polls:
                raise SupersededError
            return False

        analysis.run(analysis.verdicts(self.snapshot, Effort(EFFORT.seconds, poll)))

    @invariant()
    def equals_a_fresh_start(self):
        assert {Path(f).name: buffer.source.text for f, buffer in self.snapshot.buffers.items()} == self.texts
        assert diagnosed(self.snapshot) == diagnosed(self.fresh_start())


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=settings().max_examples // 4, stateful_step_count=10)


@pytest.mark.parametrize("more", ["fit:negative ex:b", 'fit:negative ex:b ; fit:language "SHACL"', ""])
@given(st.sets(facts, max_size=6), st.lists(facts, min_size=6, max_size=6))
@settings(max_examples=settings().max_examples // 2)
def test_an_answer_that_outlives_a_changed_triple_is_still_right(more, stated, toggled):
    """The edits above seldom leave an answer standing. These nearly always could."""

    def text():
        lines = [f"ex:P fit:positive ex:a ; {more} . ex:a a ex:A . ex:b a ex:A ."]
        return PREFIXES + "\n".join(lines + [" ".join(fact) + " ." for fact in sorted(stated)])

    def shown(snapshot):
        verdicts = diagnosed(snapshot)
        analysis.run(itertools.islice(analysis.extras(snapshot, EFFORT), 1))
        return verdicts, lenses(snapshot, "untitled:a")

    def fresh_start():
        return changes.loaded(changes.opened(Snapshot(), "untitled:a", 1, text()))

    stated = set(stated)
    snapshot = fresh_start()
    shown(snapshot)
    for fact in toggled:
        stated ^= {fact}
        snapshot = changes.edited(snapshot, "untitled:a", 2, text(), None)
        assert shown(snapshot) == shown(fresh_start())


@pytest.mark.parametrize("count", [5, MANY_NODES + 1])
@pytest.mark.parametrize(
    "read",
    [
        lambda graph, nodes: graph.column(R, nodes),
        lambda graph, nodes: graph.predicates_at(nodes),
        lambda graph, _: graph.column(R, [graph.table.numbers[END]], inverse=True),
        lambda graph, _: graph.subjects_of(R),
        lambda graph, nodes: [graph.neighbours_by(R)[node] for node in nodes],
    ],
)
def test_reading_many_nodes_at_once_is_noted_too(read, count):
    names = [f"<urn:n{n}>" for n in range(count)]
    graph = WatchedGraph(Graph.of((name, R, END) for name in names), lambda: None)
    read(graph, [graph.table.numbers[name] for name in names])
    assert graph.reads.include_any([(names[-1], R, END)])
    assert not graph.reads.include_any([("<urn:x>", "<urn:y>", "<urn:z>")])


def test_unmarked_nodes_that_change_the_likeliest_reason_are_watched(tmp_path):
    text = f'{PREFIXES}ex:P fit:language "SHACL" ; fit:positive ex:a ; fit:negative ex:b .\n'
    text += "ex:a a ex:A ; ex:r 1 ; ex:s 1 . ex:b a ex:A ; ex:r 1, 2 ; ex:s 1, 2 .\n"
    snapshot, file, _ = opened(tmp_path, text)
    for peer, meant in [("", "r"), ("ex:r 1, 2 ; ex:s 1", "s"), ("ex:r 1 ; ex:s 1, 2", "r")]:
        new = text + f"ex:c a ex:A ; {peer} ." * bool(peer)
        snapshot = changes.edited(snapshot, snapshot.uri(file), 2, new, None)
        assert f"at most one ex:{meant}." in diagnosed(snapshot)[0][file][0].message


@pytest.mark.parametrize(
    ("old", "new", "redone"),
    [
        ("ex:tom ex:next ex:ann", "ex:tom ex:next ex:bob", ["Friend"]),
        ("ex:step2 ex:next ex:abort2", "ex:step2 ex:next ex:abort1", ["Aborted"]),
        ("fit:negative ex:ann", "fit:negative ex:ann, ex:sue", ["Friend"]),
        ("ex:sue ex:next ex:joe", "ex:sue ex:next ex:jim", []),
        ("ex:Aborted", "# A comment\nex:Aborted", []),
        ("ex:sue ex:next", "ex:sue ex:newPredicate", ["Aborted", "Friend"]),
    ],
)
def test_an_edit_redoes_only_the_problems_that_it_can_affect(tmp_path, old, new, redone):
    friends = "ex:Friend fit:positive ex:tom ; fit:negative ex:ann .\n"
    friends += "ex:tom ex:next ex:ann . ex:ann a ex:Person . ex:sue ex:next ex:joe .\n"
    text = PREFIXES + PROBLEM + ORDERS + friends
    before, file, _ = opened(tmp_path, text)
    diagnosed(before)
    study = changes.edited(before, before.buffers[file].uri, 2, text.replace(old, new), None).studies[file]
    unknown = [problem.shape for problem in study.problems if not questions.standing(study, problem).is_final]
    assert unknown == [f"<http://example.org/{name}>" for name in redone]
