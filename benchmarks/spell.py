"""Runs SPELL, the peer, through its own command line, and reads what it prints."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from benchmarks.harness import Options
from shapefit_core.fitting.shape import Atom, Link, Row, Shape, Step
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, iri_text, is_literal
from shapefit_core.rdf.vocabulary import OWL, RDF, RDFS


@dataclass(frozen=True)
class SpellRun:
    #: Its own figure for solving, which leaves out reading. Where it had to be stopped, its time limit.
    seconds: float
    #: The last shape that it printed.
    shape: Shape


def run_spell(options: Options, owl_file: Path, problem: Problem, timeout: float, exact: bool) -> SpellRun:
    assert options.spell is not None
    lists = [options.scratch / "positives.txt", options.scratch / "negatives.txt"]
    for path, examples in zip(lists, (problem.positives, problem.negatives), strict=True):
        path.write_text("".join(f"{iri_text(term)}\n" for term in examples), encoding="utf-8")
    command = [options.spell_python, "-u", *map(str, [options.spell / "spell_cli.py", owl_file, *lists])]
    command += ["--timeout", str(timeout), *([] if exact else ["--mode", "full_approx"])]
    try:
        # It looks at its clock only between calls of its solver, which can be far apart.
        printed = subprocess.run(command, capture_output=True, check=True, timeout=2 * timeout + 3).stdout
    except subprocess.TimeoutExpired as stopped:
        printed = stopped.stdout or b""
    took = re.search(r"([\d.]+)s for solving", printed.decode())
    return SpellRun(float(took[1]) if took else timeout, _shape_of(printed.decode().rpartition("SELECT")[2]))


def write_owl(graph: Graph, path: Path) -> Path:
    """SPELL reads RDF/XML in which properties are declared, and has no use for literals."""
    root = Element(_tag(RDF.RDF))
    described: dict[tuple[Term, Term], Element] = {}

    def describe(kind: Term, term: Term) -> Element:
        if (kind, term) not in described:
            described[kind, term] = SubElement(root, _tag(kind), {_tag(RDF.about): iri_text(term)})
        return described[kind, term]

    triples = [triple for triple in graph if not is_literal(triple[2])]
    for predicate in sorted({predicate for _, predicate, _ in triples} - {RDF.type, RDFS.subClassOf}):
        describe(OWL.ObjectProperty, predicate)
    for class_ in sorted({object_ for _, predicate, object_ in triples if predicate == RDF.type}):
        describe(OWL.Class, class_)
    for subject, predicate, object_ in triples:
        element = describe(OWL.Class if predicate == RDFS.subClassOf else OWL.NamedIndividual, subject)
        SubElement(element, _tag(predicate), {_tag(RDF.resource): iri_text(object_)})
    for subject, predicate, object_ in graph:
        if predicate != RDFS.subClassOf:
            for term in (subject,) if predicate == RDF.type or is_literal(object_) else (subject, object_):
                describe(OWL.NamedIndividual, term)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
    return path


def _tag(term: Term) -> str:
    return re.sub(r"^<(.*[/#])([^/#]*)>$", r"{\1}\2", term)


def _shape_of(query: str) -> Shape:
    """SPELL numbers the variables of its tree-shaped query so that parents come first."""
    variables = 1 + max(map(int, re.findall(r"\?(\d+) ", query)), default=0)
    atoms: list[list[Atom]] = [[] for _ in range(variables)]
    links: list[list[Link]] = [[] for _ in range(variables)]
    for variable, class_ in re.findall(r"\?(\d+) a (<\S+>)", query):
        if class_ not in (OWL.Thing, OWL.NamedIndividual):
            atoms[int(variable)].append(Atom("class", class_))
    for parent, predicate, child in re.findall(r"\?(\d+) (<\S+>) \?(\d+)", query):
        links[int(parent)].append(Link(Step(predicate), int(child)))
    return Shape.from_rows([Row(tuple(a), tuple(b)) for a, b in zip(atoms, links, strict=True)])
