"""The W3C validation report, in each syntax of RDF."""

import re

import pyoxigraph
from pyoxigraph import BlankNode, RdfFormat, Triple

from shapefit_core.checking.outcome import Outcome
from shapefit_core.common.controls import escape_controls_in_xml
from shapefit_core.render.turtle.report import outcome_turtle

_SYNTAXES = {"xml": RdfFormat.RDF_XML, "json-ld": RdfFormat.JSON_LD, "nt": RdfFormat.N_TRIPLES}


def render(outcome: Outcome, syntax: str) -> str:
    """Turtle is N3 too."""
    turtle = outcome_turtle(outcome)
    if syntax not in _SYNTAXES:
        return turtle
    quads = pyoxigraph.parse(turtle, RdfFormat.TURTLE, lenient=True)
    labels = _Labels()
    # The writers start a new description whenever the subject changes.
    by_subject: dict[object, list[Triple]] = {}
    for triple in (labels.in_(quad.triple) for quad in quads):
        by_subject.setdefault(triple.subject, []).append(triple)
    triples = [triple for its in by_subject.values() for triple in its]
    prefixes = quads.prefixes if syntax == "xml" else None
    text = (pyoxigraph.serialize(triples, format=_SYNTAXES[syntax], prefixes=prefixes) or b"").decode()
    return _without_controls(text) if syntax == "xml" else text.rstrip("\n")


class _Labels(dict[BlankNode, BlankNode]):
    """The parser's labels are random, and may start with a digit, which RDF/XML does not allow."""

    def __missing__(self, node: BlankNode) -> BlankNode:
        self[node] = BlankNode(f"n{len(self)}" if re.fullmatch("[0-9a-f]{20,}", node.value) else node.value)
        return self[node]

    def in_(self, triple: Triple) -> Triple:
        subject, object_ = triple.subject, triple.object
        return Triple(
            self[subject] if isinstance(subject, BlankNode) else subject,
            triple.predicate,
            self[object_] if isinstance(object_, BlankNode) else object_,
        )


def _without_controls(xml: str) -> str:
    """Tabs give way to spaces between the elements, and to references within them."""
    xml = re.sub(r"(?<=>)\n\t+(?=<)", lambda indent: indent[0].replace("\t", "  "), xml)
    xml = xml.replace("\t", "&#9;").replace("\r", "&#13;")
    xml = xml.replace("\ufffe", r"\uFFFE").replace("\uffff", r"\uFFFF")
    return "\n".join(map(escape_controls_in_xml, xml.split("\n")))
