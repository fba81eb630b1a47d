"""A repair as `shapefit fit --repair` prints it, in text and in JSON."""

from shapefit_core.common.words import counted
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import Json, path_json
from shapefit_core.render.text import bullet, paragraph, section
from shapefit_core.render.words.repair import consequences
from shapefit_core.repairing.change import Change, Repair
from shapefit_core.shacl.reading.definitions import Constraint

_HEADLINES = {"passes": "passes its examples", "impossible": "cannot be repaired", "unknown": "undecided"}


def repair_text(project: Project, repair: Repair, diff: str) -> str:
    headline = (
        _HEADLINES.get(repair.status) or f"can be repaired with {counted(len(repair.changes), 'change')}"
    )
    follows = "; ".join(consequences(repair, project.prefixes))
    blocks = [
        paragraph(repair.obstacle),
        "\n".join(bullet(change.words) for change in repair.changes),
        paragraph(f"{follows[:1].upper()}{follows[1:]}." * bool(follows)),
        "\n".join(diff.expandtabs(4).splitlines()),
        *(paragraph(f"Note: {note}") for note in repair.notes),
    ]
    return f"{project.prefixes.shorten(repair.problem.shape)}: {headline}\n{section(blocks)}"


def repair_json(repair: Repair, diff: str) -> Json:
    """The entry of a problem. It has the keys that every entry has."""
    problem, effects = repair.problem, repair.effects
    return {
        "shape": iri_text(problem.shape),
        "language": problem.language,
        "semantics": problem.semantics,
        "fitting": "exists" if repair.status in ("passes", "repaired") else "unknown",
        "reason": repair.obstacle,
        "result": None,
        "notes": list(repair.notes),
        **({"store": repair.reading._asdict()} if repair.reading else {}),
        "repair": {
            "status": repair.status,
            "changes": list(map(_change_json, repair.changes)),
            "would_fail": effects and list(map(iri_text, effects.failing)),
            "would_pass": effects and list(map(iri_text, effects.passing)),
            "diff": diff,
        },
    }


def _change_json(change: Change) -> Json:
    return {
        "action": "add" if not change.is_relaxation else "relax" if change.new else "remove",
        "path": path_json(change.path),
        "component": iri_text(Constraint(change.shape, change.parameter, "").component),
        "shared_with": list(map(iri_text, change.shared_with)),
        "text": change.words,
    }
