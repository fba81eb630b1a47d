"""What a Turtle text says, whatever its layout, prefixes and blank node labels."""

import rdflib
from rdflib import RDF, SH, BNode

_NAMES = rdflib.Graph().namespace_manager
_NAMES.bind("ex", "http://example.org/")
_NAMES.bind("fit", "urn:shapefit:")


def graph_of(turtle):
    return rdflib.Graph().parse(data=turtle, format="turtle", publicID="urn:example:file")


def statements(turtle):
    """A line for each triple about a named node, with blank nodes in place, and for each loose blank node."""
    graph = graph_of(turtle)

    def show(node):
        if not isinstance(node, BNode):
            return node.n3(_NAMES)
        if (node, RDF.first, None) in graph:
            is_set = any((None, operator, node) in graph for operator in (SH["and"], SH["or"], SH["in"]))
            return f"( {' '.join((sorted if is_set else list)(map(show, graph.items(node))))} )"
        return f"[ {' ; '.join(sorted(f'{show(p)} {show(o)}' for p, o in graph.predicate_objects(node)))} ]"

    loose = {node for node in graph.subjects() if isinstance(node, BNode)} - set(graph.objects())
    named = (triple for triple in graph if not isinstance(triple[0], BNode))
    return sorted([*map(show, loose), *(" ".join(map(show, triple)) for triple in named)])


def change(before, after):
    old, new = set(statements(before)), set(statements(after))
    return {"removed": sorted(old - new), "added": sorted(new - old)}
