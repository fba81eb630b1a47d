"""Features without a protocol: files in a folder, a cursor at `$0`, and the text after an edit."""

from pathlib import Path
from typing import NamedTuple

from shapefit_core.rdf.findings import Position
from shapefit_server.workspace import analysis, changes
from shapefit_server.workspace.effort import Effort
from shapefit_server.workspace.snapshot import Snapshot

PREFIXES = """\
@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .

"""
ORDERS = """\
ex:order1 a ex:Order ; ex:next ex:abort1 .
ex:order2 a ex:Order ; ex:next ex:step2 .
ex:step2 ex:next ex:abort2 .
ex:order3 a ex:Order ; ex:next ex:done .
ex:abort1 a ex:Abort .
ex:abort2 a ex:Abort .
"""
PROBLEM = """\
ex:Aborted
    fit:positive ex:order1, ex:order2 ;
    fit:negative ex:order3 .
"""
EFFORT = Effort(60)


class Cursor(NamedTuple):
    snapshot: Snapshot
    file: str
    position: Position

    def text_of(self, location):
        document = self.snapshot.document(location.file)
        return document.slice(document.offset(location.start), document.offset(location.end))


def opened(folder, text, suffix=".ttl", **files):
    """`text` is open as the file main. Each further keyword is the name of another Turtle file, on disk."""
    for name, content in files.items():
        (folder / f"{name}.ttl").write_bytes(content.encode())
    path = folder.resolve() / f"main{suffix}"
    path.write_bytes(text.replace("$0", "").encode())
    snapshot = changes.with_folders(Snapshot(encoding="utf-32"), [folder.as_uri()])
    snapshot = changes.opened(snapshot, path.as_uri(), 1, text.replace("$0", ""))
    snapshot = changes.loaded(changes.surveyed(snapshot))
    return Cursor(snapshot, str(path), snapshot.document(str(path)).position(max(0, text.find("$0"))))


def analysed(folder, text, **files):
    """Like `opened`, once the background work is done."""
    at = opened(folder, text, **files)
    for jobs in (analysis.verdicts, analysis.extras):
        analysis.run(jobs(at.snapshot, EFFORT))
    return at


def applied(at, replacements):
    """The new text of each changed file, by its name without the extension."""
    by_file = {}
    for replacement in replacements:
        by_file.setdefault(replacement.location.file, []).append(replacement)
    return {
        Path(file).stem: at.snapshot.document(file).replaced(some)[0].text for file, some in by_file.items()
    }


def check(folder, feature, before, after, **files):
    """The replacements that `feature` gives at the cursor turn `before` into `after`, or there are none."""
    at = opened(folder, before, **files)
    assert applied(at, feature(*at) or ()) == ({} if after is None else {"main": after})
