"""The repair for one file of a `[[check]]`, in text and in JSON."""

from shapefit_core.checking.suites import Run
from shapefit_core.common.controls import escape_controls
from shapefit_core.rdf.terms import iri_text
from shapefit_core.render.constraints_json import Json
from shapefit_core.render.repair import repair_json, repair_text
from shapefit_core.render.text import paragraph, section
from shapefit_core.repairing.change import Repair
from shapefit_core.repairing.faults import Fault


def mended_text(run: Run, fault: Fault, repair: Repair, diff: str) -> str:
    project, problem = run.suites[fault.suite].basis.common, repair.problem
    file, name = escape_controls(fault.file), project.prefixes.shorten
    if fault.kind == "invalid":
        heading = f"{file} is listed as invalid, but nothing rejects it."
        heading += f" The likeliest fault is with {name(problem.negatives[0])}." if problem.negatives else ""
    elif fault.kind == "data":
        heading = f"{file} is listed as data, but does not conform."
    else:
        heading = (
            f"{name(fault.node)} in {file} is marked as {'negative' if fault.is_accepted else 'positive'}."
        )
    if problem.shape:
        return f"{heading}\n{repair_text(project, repair, diff)}"
    return f"{heading}\nNo repair was found.\n{section([paragraph(repair.obstacle)])}"


def mended_json(fault: Fault, repair: Repair, diff: str) -> Json:
    """`focus` is the nodes that the repair is for. Where none was found, the shape may be unknown."""
    problem = repair.problem
    return repair_json(repair, diff) | {
        "shape": iri_text(problem.shape) if problem.shape else None,
        "file": fault.file,
        "role": fault.kind,
        "focus": list(map(iri_text, problem.negatives if fault.is_accepted else problem.positives)),
    }
