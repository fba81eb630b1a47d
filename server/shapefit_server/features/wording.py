"""Phrases that several features share."""

from pathlib import PurePath

from shapefit_core.problems.answer import Result
from shapefit_core.rdf.dataset import Dataset
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.render.formula import formula


def short_formula(result: Result, prefixes: Prefixes, most: int = 80) -> str:
    text = formula(result, prefixes)
    return text if len(text) <= most else f"{text[: most - 1].rstrip()}…"


def provisional_note(dataset: Dataset) -> str:
    """Empty if all of the graph could be read. It names no line, as that would change with each edit."""
    files = [source.name for source in dataset.sources if source.errors]
    files += [remark.file for remark in dataset.remarks if remark.severity == "error"]
    if not files:
        return ""
    return (
        f"Provisional: part of the graph is unreadable until the error in {PurePath(files[0]).name} is fixed."
    )


def hedged(text: str, dataset: Dataset) -> str:
    return text if dataset.is_complete else f"{text} (provisional)"
