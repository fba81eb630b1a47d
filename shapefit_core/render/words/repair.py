"""A repair in words: what changes, and what follows."""

from shapefit_core.common.words import counted, listed
from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.kinds.count import MinCount
from shapefit_core.project.project import Project
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.render.words.constraints import leg_text
from shapefit_core.render.words.english import reason_text
from shapefit_core.repairing.change import Change, Effects, Repair
from shapefit_core.repairing.corrections import Addition, Correction
from shapefit_core.shacl.validation.words import brief, path_text
from shapefit_core.solving.answer import Reason

_MOST_CHANGES_IN_A_TITLE = 3


def repair_title(repair: Repair, prefixes: Prefixes) -> str:
    """Such as "Require dct:publisher (3 other dcat:Dataset nodes would fail)"."""
    first, *others = dict.fromkeys(change.words for change in repair.changes)
    changes = listed(
        [first, *(words[0].lower() + words[1:] for words in others)], most=_MOST_CHANGES_IN_A_TITLE
    )
    follows = consequences(repair, prefixes)
    return changes + f" ({'; '.join(follows)})" * bool(follows)


def consequences(repair: Repair, prefixes: Prefixes) -> list[str]:
    """For other nodes, and for other shapes."""
    effects, said = repair.effects or Effects(), []
    noun = f"other {prefixes.shorten(effects.class_)} node" if effects.class_ else "other node"
    if effects.failing:
        said.append(f"{counted(len(effects.failing), noun)} would fail")
    if effects.passing:
        said.append(f"{counted(len(effects.passing), noun)} would pass")
    if effects.admitted:
        said.append(f"the invalid {listed(effects.admitted, most=3)} would pass")
    if repair.effects and not said:
        said.append("no other node is affected")
    if users := sorted({user for change in repair.changes for user in change.shared_with}):
        said.append(f"this also changes {listed(users, most=3, name=prefixes.shorten)}")
    return said


def requirement(reason: Reason, prefixes: Prefixes) -> str:
    if isinstance(reason, Candidate) and reason.test == MinCount(1) and len(reason.place) == 1:
        return f"Require {leg_text(reason.place[0], prefixes)}"
    return f"Require that {reason_text(reason, prefixes)}"


def correction_title(correction: Correction, prefixes: Prefixes) -> str:
    name = prefixes.shorten
    if not isinstance(correction, Addition):
        return f"Change {brief(name(correction.old))} to {brief(name(correction.new))}"
    value = "with a value to fill in" if correction.is_placeholder else brief(name(correction.value))
    return f"Add {name(correction.predicate)} {value}"


def constraint_name(change: Change, project: Project) -> str:
    """Such as "sh:minCount on dct:title (shapes.ttl:12:5)"."""
    name = project.prefixes.shorten
    location = change.old and project.dataset.locate(change.old.triple, "predicate")
    path = f" on {path_text(change.path, name)}" if change.path else ""
    return f"{name(change.parameter)}{path}" + f" ({location})" * bool(location)
