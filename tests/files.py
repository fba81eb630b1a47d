"""Turning a few lines of Turtle into a file, a project or an answer."""

from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import load_dataset
from shapefit_core.render.words.formula import formula
from shapefit_core.solving.solve import solve
from shapefit_core.solving.task import Task

PREFIXES = """\
@prefix ex: <http://example.org/> .
@prefix fit: <urn:shapefit:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def ex(name):
    return f"<http://example.org/{name}>"


def written(folder, text, name="main.ttl", prefixes=PREFIXES):
    path = folder / name
    path.write_bytes((prefixes + text).encode())
    return path


def project_of(*paths, **options):
    return Project(load_dataset([str(path) for path in paths]), **options)


def task_of(project, name="P", seconds=20):
    assert [finding for finding in project.annotations.findings if finding.severity == "error"] == []
    return Task(project, project.annotations.problem(ex(name)), Budget(seconds))


def answer_of(project, goal=None, name="P", seconds=20, **options):
    task = task_of(project, name, seconds)
    return solve(task, goal, task.budget, **options)


def learned(folder, text, goal=None):
    """The formula of the result for ex:P, or the verdict where there is no result."""
    project = project_of(written(folder, text))
    answer = answer_of(project, goal)
    return formula(answer.result, project.dataset.prefixes) if answer.result else answer.fitting
