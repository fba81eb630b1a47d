"""Slips that break nothing: misspelt terms, unused prefixes, and data that nothing validates."""

from collections.abc import Mapping
from itertools import islice

from shapefit_core.rdf.findings import Finding, Location
from shapefit_server.features.enlisting import unchecked
from shapefit_server.features.misspellings import misspellings
from shapefit_server.features.unused_prefixes import unused_prefixes
from shapefit_server.workspace.snapshot import Snapshot

#: A longer file is not written by hand, and its other diagnostics would have to wait.
MOST_CHARACTERS = 4 << 20
#: Of each kind.
MOST_SLIPS = 200


def slips(snapshot: Snapshot, file: str) -> list[Finding]:
    document = snapshot.document(file)
    if document.length > MOST_CHARACTERS:
        return []
    misspelt = misspellings(document, snapshot.datasets_holding(file))
    return [*unused_prefixes(document, MOST_SLIPS), *islice(misspelt, MOST_SLIPS)]


def with_slips(snapshot: Snapshot, by_file: Mapping[str, list[Finding]]) -> dict[str, list[Finding]]:
    """Those of the open files join their diagnostics, but for a term that is said to be ignored already."""
    joined = dict(by_file)
    for file in snapshot.buffers.keys() & snapshot.studies.keys():
        taken = {finding.location for finding in by_file[file] if finding.code == "ignored"}
        more = [slip for slip in slips(snapshot, file) if slip.location not in taken]
        more += filter(None, [unchecked(snapshot, file)])
        joined[file] = sorted([*by_file[file], *more], key=lambda finding: finding.location or Location(file))
    return joined
