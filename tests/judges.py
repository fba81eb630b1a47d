"""Independent judges: pySHACL and pyrudof for written shapes, and canonical models for equivalence."""

import random

import pyrudof
import pyshacl
from rdflib import RDF, SH, Graph, URIRef


def pyshacl_accepts(data, shapes, shape, nodes, **options):
    """Those of `nodes` that conform to `shape`. The graphs are rdflib's, and the nodes are IRIs as text."""
    targeted = shapes + Graph()
    for node in nodes:
        targeted.add((URIRef(shape), SH.targetNode, URIRef(node)))
    _, report, _ = pyshacl.validate(data, shacl_graph=targeted, **options)
    return _without_violators(nodes, report)


def pyrudof_accepts(folder, data, shapes, shape, nodes):
    """The same under the greatest fixpoint, for Turtle texts."""
    settings = folder / "rudof.toml"
    settings.write_text('[shacl]\nrecursion_semantics = "gfp"\n')
    accepted = set()
    # One at a time, or what pyrudof assumes for one target leaks into the next.
    for node in nodes:
        rudof = pyrudof.Rudof(pyrudof.RudofConfig.from_path(str(settings)))
        rudof.read_data(data)
        rudof.read_shacl(f"{shapes}<{shape}> <{SH.targetNode}> <{node}> .")
        rudof.validate_shacl()
        report = rudof.serialize_shacl_validation_results(pyrudof.ResultShaclValidationFormat.Turtle)
        accepted |= _without_violators([node], Graph().parse(data=report, format="turtle"))
    return accepted


def _without_violators(nodes, report):
    (root,) = report.subjects(RDF.type, SH.ValidationReport)
    return set(nodes) - {
        str(report.value(result, SH.focusNode)) for result in report.objects(root, SH.result)
    }


def are_equivalent(nodes, other_nodes):
    """For two shapes in the JSON form."""
    return implies(nodes, other_nodes) and implies(other_nodes, nodes)


def implies(specific, general, samples=25):
    """`general` holds in the tree of `specific`, however far each of its stars is stretched."""
    draw = random.Random(0)
    stretches = [lambda n=n: n for n in range(4)] + [lambda: draw.randrange(4)] * samples
    has_stars = any(step["star"] for node in specific for step in node["steps"])
    return all(0 in _extension(general, *_model(specific, s)) for s in stretches[: None if has_stars else 1])


def _model(nodes, stretch):
    labels, edges, unbuilt = [set()], [], [(0, 0)]
    while unbuilt:
        index, element = unbuilt.pop()
        labels[element].update(nodes[index]["atoms"])
        for step in nodes[index]["steps"]:
            end = element
            for _ in range(stretch() if step["star"] else 1):
                start, end = end, len(labels)
                labels.append(set())
                edges += [
                    (start, step["predicate"], step["inverse"], end),
                    (end, step["predicate"], not step["inverse"], start),
                ]
            unbuilt.append((step["to"], end))
    return labels, edges


def _extension(nodes, labels, edges):
    starts = {}
    for start, predicate, inverse, end in edges:
        starts.setdefault((predicate, inverse, end), []).append(start)
    known = {}

    def before(step, ends):
        return {start for end in ends for start in starts.get((step["predicate"], step["inverse"], end), ())}

    def extension(index):
        if index not in known:
            holding = {element for element, atoms in enumerate(labels) if atoms >= set(nodes[index]["atoms"])}
            for step in nodes[index]["steps"]:
                found = set(extension(step["to"])) if step["star"] else before(step, extension(step["to"]))
                while step["star"] and (more := before(step, found) - found):
                    found |= more
                holding &= found
            known[index] = holding
        return known[index]

    return extension(0)
