"""After any changes to a project, shapefit.toml included, the diagnostics are those of a fresh start."""

import shutil
from pathlib import Path
from tempfile import mkdtemp

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from shapefit_core.checking.suites import run_suites
from shapefit_core.common.budget import Budget
from shapefit_core.manifest.basis import Basis
from shapefit_core.manifest.reading import read_manifest
from shapefit_server.features.enlisting import unchecked
from shapefit_server.workspace import changes
from shapefit_server.workspace.settings import Settings
from shapefit_server.workspace.snapshot import Snapshot
from tests.server.editing import EFFORT, PREFIXES
from tests.server.test_projects import all_findings, write

TOML = "shapefit.toml"
FILES = {
    TOML: 'examples = "marks.ttl"\n[[check]]\nshapes = ["shapes*.ttl"]\nvocabulary = ["terms.ttl"]\n'
    'data = ["data*.ttl"]\ninvalid = ["bad.ttl"]\n',
    "shapes.ttl": PREFIXES + "ex:S sh:targetClass ex:A ; sh:property [ sh:path ex:r ; sh:class ex:B ] .\n"
    "ex:W sh:targetSubjectsOf ex:s ; sh:severity sh:Warning ; sh:class ex:B .\n",
    "terms.ttl": PREFIXES + "ex:t a ex:B .\nex:u a ex:A ; ex:r ex:u .\n",
    "marks.ttl": PREFIXES + "ex:P fit:positive ex:a ; fit:negative ex:c .\n",
    "data1.ttl": PREFIXES + "ex:a a ex:A ; ex:r ex:t .\nex:a ex:r ex:b .\n",
    "data2.ttl": PREFIXES + "ex:b a ex:B .\nex:b ex:s [] .\n",
    "bad.ttl": PREFIXES + "ex:c a ex:A .\nex:c ex:s ex:a .\n",
    "other.ttl": PREFIXES + "ex:d a ex:A ; ex:r ex:c .\n",
}
names, nodes = st.sampled_from(sorted(FILES)), st.sampled_from(["ex:a", "ex:b", "ex:c", "ex:t", "ex:u"])
facts = st.tuples(nodes, st.sampled_from(["a ex:A", "a ex:B", "a ex:C", "ex:r ex:b", "ex:r ex:t", "ex:s 1"]))
TURTLE = [
    "ex:C rdfs:subClassOf ex:A .",
    "ex:S sh:property [ sh:path ex:r ; sh:minCount 1 ] .",
    "ex:S sh:targetNode ex:b .",
    'ex:S sh:minCount "x" .',
    "ex:S fit:positive ex:b .",
    "ex:P fit:negative ex:b .",
    '<> fit:data "other.ttl" .',
    '<> fit:data "data*.ttl" .',
    "<> <http://www.w3.org/2002/07/owl#imports> <urn:other> .",
    "ex:a ex:r",
]
TOML_LINES = [
    "merge = true",
    'fail-on = "violation"',
    'language = "EL"',
    'semantics = "supported"',
    '[[check]]\nshapes = ["shapes.ttl"]\ndata = ["*.ttl"]',
    '[[check]]\ndata = ["shapes.ttl"]\ninvalid = ["data1.ttl"]',
    '[local]\n"urn:other" = "other.ttl"',
    'data = ["',
    "shape = 1",
]
turtle_lines = facts.map(lambda terms: " ".join(terms) + " .") | st.sampled_from(TURTLE)


def seen(snapshot):
    hints = [unchecked(snapshot, file) for file in sorted(snapshot.buffers)]
    return all_findings(snapshot), hints, [(each.file, each.is_caught) for each in snapshot.invalid_files()]


class Following(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(mkdtemp()).resolve()
        write(self.folder, FILES)

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(first=st.sets(names, min_size=1))
    def start(self, first):
        self.texts = {name: FILES[name] for name in sorted(first)}
        self.snapshot = self.fresh_start()

    def fresh_start(self):
        snapshot = changes.with_folders(Snapshot(Settings(EFFORT.seconds)), [self.folder.as_uri()])
        for name, text in self.texts.items():
            snapshot = changes.opened(snapshot, (self.folder / name).as_uri(), 1, text)
        return changes.loaded(changes.surveyed(snapshot))

    def changed(self, data, name, text):
        """With a line more, or one fewer."""
        lines = text.splitlines(keepends=True)
        first = 0 if name == TOML else PREFIXES.count("\n")
        at = data.draw(st.integers(first, len(lines)))
        new = data.draw(st.none() | (st.sampled_from(TOML_LINES) if name == TOML else turtle_lines))
        lines[at : at + (new is None)] = [f"{new}\n"] if new else []
        return "".join(lines)

    @precondition(lambda self: self.texts)
    @rule(data=st.data(), count=st.integers(1, 3))
    def edit(self, data, count):
        for _ in range(count):
            name = data.draw(st.sampled_from(sorted(self.texts)))
            self.texts[name] = text = self.changed(data, name, self.texts[name])
            self.snapshot = changes.edited(self.snapshot, (self.folder / name).as_uri(), 2, text, None)
        self.snapshot = changes.loaded(self.snapshot)

    @rule(name=names)
    def open_or_close(self, name):
        path = self.folder / name
        if self.texts.pop(name, None) is None:
            self.texts[name] = path.read_bytes().decode() if path.exists() else FILES[name]
            snapshot = changes.opened(self.snapshot, path.as_uri(), 1, self.texts[name])
        else:
            snapshot = changes.closed(self.snapshot, path.as_uri())
        self.snapshot = changes.loaded(changes.surveyed(snapshot))

    @rule(data=st.data(), name=names, deletes=st.sampled_from([False, False, True]))
    def write_or_delete(self, data, name, deletes):
        (self.folder / name).unlink(missing_ok=True)
        if not deletes:
            write(self.folder, {name: self.changed(data, name, self.texts.get(name, FILES[name]))})
        self.snapshot = changes.loaded(changes.surveyed(self.snapshot))

    @invariant()
    def equals_a_fresh_start(self):
        assert seen(self.snapshot) == seen(self.fresh_start())

    @invariant()
    def agrees_with_the_command_line(self):
        all_findings(self.snapshot)
        for path, roster in self.snapshot.rosters.items():
            manifest = (
                roster.manifest
                if TOML in self.texts
                else read_manifest(path, str(path), None, roster.unsaved)
            )
            bases = [
                Basis(manifest, each, self.snapshot.read, None, roster.unsaved) for each in manifest.suites
            ]
            for docket, suite in zip(roster.dockets, run_suites(bases, Budget).suites, strict=True):
                for each in filter(lambda each: each.report, suite.cases):
                    assert self.snapshot.known_study(docket, each.case).conforms == each.conforms


TestFollowing = Following.TestCase
TestFollowing.settings = settings(max_examples=settings().max_examples // 4, stateful_step_count=8)
