"""Projects from Turtle text, with the usual prefixes declared on one first line."""

from shapefit_core.checking.check import check
from shapefit_core.common.budget import Budget
from shapefit_core.project.project import Project
from shapefit_core.rdf.files.load import dataset_of
from shapefit_core.rdf.files.source import Source
from shapefit_core.rdf.prefixes import WELL_KNOWN

NAMESPACES = {"": "http://example.org/"} | {
    n: WELL_KNOWN[n] for n in ("fit", "owl", "rdf", "rdfs", "sh", "xsd")
}
HEADER = " ".join(f"@prefix {name}: <{namespace}> ." for name, namespace in NAMESPACES.items()) + "\n"


def ex(name):
    return f"<http://example.org/{name}>"


def project_of(text, semantics=None):
    dataset = dataset_of([Source.from_text(HEADER + text, "test.ttl")])
    assert dataset.findings == ()
    return Project(dataset, semantics=semantics)


def report_of(text, semantics=None):
    return check(project_of(text, semantics), Budget())


def marked(text, location):
    """The text of a location that lies on one line."""
    return (HEADER + text).split("\n")[location.start.line][location.start.column : location.end.column]
