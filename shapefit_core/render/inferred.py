"""Inferred shapes as Turtle and as JSON, and their outliers as findings."""

from collections.abc import Iterator, Sequence

from shapefit_core.checking.words import Wording
from shapefit_core.common.words import counted
from shapefit_core.inferring.habits import Habit, Outlier
from shapefit_core.inferring.infer import ClassShape
from shapefit_core.project.project import Project
from shapefit_core.rdf.findings import Finding
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import iri_text
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.render.constraints_json import Json, constraint_json
from shapefit_core.render.drafts import INDENT, Name, block, pairs_of
from shapefit_core.render.report.json import finding_json
from shapefit_core.render.turtle.document import with_prefixes
from shapefit_core.render.turtle.naming import Namer
from shapefit_core.render.turtle.shacl import shape_statement
from shapefit_core.render.words.constraints import breach_text
from shapefit_core.shacl.reading.drafts import Draft


def inferred_turtle(project: Project, shapes: Sequence[ClassShape]) -> str:
    name = Namer(Prefixes(), project.dataset.prefixes)
    return with_prefixes(name, [f"{class_statement(shape, name, INDENT)}\n" for shape in shapes])


def class_statement(shape: ClassShape, name: Name, indent: str) -> str:
    strict = shape.draft(habit for habit in shape.habits if not habit.breakers)
    warnings = (_warning(h, shape.draft([h]), name, indent) for h in shape.habits if h.breakers)
    pairs = [*pairs_of(Draft((shape.target,)), name, indent), *pairs_of(strict, name, indent), *warnings]
    return (
        f"# From {counted(shape.instances, 'instance')}.\n{shape_statement(shape.shape, pairs, name, indent)}"
    )


def outlier_findings(
    project: Project, shapes: Sequence[ClassShape]
) -> Iterator[tuple[ClassShape, Outlier, Finding]]:
    wording = Wording(project.dataset)
    for shape in shapes:
        for outlier in shape.outliers:
            others = f"{outlier.habit.keepers:,} other instances of {wording.name(shape.class_)}"
            message = f"{breach_text(outlier.breach, project.prefixes)}; {others} keep this rule"
            yield (
                shape,
                outlier,
                Finding("outlier", message, wording.place(outlier.breach.violation), "warning"),
            )


def inferred_json(project: Project, shapes: Sequence[ClassShape]) -> Json:
    return {
        "shapes": [
            {
                "shape": iri_text(shape.shape),
                "class": iri_text(shape.class_),
                "instances": shape.instances,
                "constraints": [_habit_json(habit, project.prefixes) for habit in shape.habits],
            }
            for shape in shapes
        ],
        "outliers": [
            _outlier_json(shape, outlier, project.prefixes) | finding_json(finding)
            for shape, outlier, finding in outlier_findings(project, shapes)
        ],
        "turtle": inferred_turtle(project, shapes),
    }


def _warning(habit: Habit, draft: Draft, name: Name, indent: str) -> str:
    """A property shape of its own, since a severity holds for all that a shape says."""
    [(_, shape, _)] = draft.parts
    assert isinstance(shape, Draft)
    broken, total = len(habit.breakers), len(habit.breakers) + habit.keepers
    comment = f"# {broken:,} of {total:,} instances {'breaks' if broken == 1 else 'break'} this."
    pairs = [*pairs_of(shape, name, indent), f"{name(SH.severity)} {name(SH.Warning)}"]
    return f"{comment}\n{name(SH.property)} {block(pairs, indent)}"


def _habit_json(habit: Habit, prefixes: Prefixes) -> Json:
    severity = "warning" if habit.breakers else "violation"
    rejects = list(map(iri_text, habit.breakers))
    return constraint_json(habit.constraint, prefixes) | {"rejects": rejects, "severity": severity}


def _outlier_json(shape: ClassShape, outlier: Outlier, prefixes: Prefixes) -> Json:
    constraint, value = constraint_json(outlier.habit.constraint, prefixes), outlier.breach.violation.value
    return {
        "focus": iri_text(outlier.node),
        "path": constraint["path"],
        "value": value and iri_text(value),
        "shape": iri_text(shape.shape),
        "component": constraint["component"],
    }
