"""The real graphs in which problems of the size that people type are planted."""

import json
from collections.abc import Iterator
from pathlib import Path

from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset


def planted_projects(data: Path) -> Iterator[Project]:
    """Each graph once, with its problems."""
    rows = map(json.loads, (data / "planted" / "expected.jsonl").read_text(encoding="utf-8").splitlines())
    for problems, graph in dict.fromkeys((row["problems"], row["data"]) for row in rows):
        yield Project(load_dataset([data / "planted" / problems, data / graph]))
