"""For shapes with only simple constraints: a condition in SPARQL that holds wherever they fail.

It may hold elsewhere too, since the validator judges each node that it finds.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from shapefit_core.rdf.store.client import can_be_written, written
from shapefit_core.rdf.store.graph import StoreGraph
from shapefit_core.rdf.store.listing import Pattern, inhabited_subclasses
from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.reading.catalogue import Catalogue
from shapefit_core.shacl.reading.definitions import Constraint, Definition
from shapefit_core.shacl.reading.drafts import Draft, Part
from shapefit_core.shacl.validation.sure_values import surely
from shapefit_core.shacl.xsd.literals import count

_MOST_CONDITIONS = 40
_MOST_SUBCLASSES = 100
#: The store joins a node's values with each other so many times at most.
_MOST_COUNTED = 3
#: Stands for the focus node. No term in a query has a line break in it.
_THIS = "?\n"


def may_fail(catalogue: Catalogue, shapes: Sequence[Term], graph: StoreGraph) -> Pattern | None:
    """None where some constraint is not simple."""
    if not all(map(catalogue.is_evaluable, shapes)):
        return None
    drafts = [draft for each in shapes for draft in _drafts(catalogue, catalogue.definitions[each])]
    # The store knows nothing of the values that files give.
    if any(draft.path and draft.path[0].term in graph.files.predicates for draft in drafts):
        return None
    return may_break(drafts, graph)


def may_break(drafts: Iterable[Draft], graph: StoreGraph) -> Pattern | None:
    """The same for drafts, at nodes that have all their values in the store."""
    conditions = list(dict.fromkeys(_condition(each, part, graph) for each in drafts for part in each.parts))
    if None in conditions or not 0 < len(conditions) <= _MOST_CONDITIONS:
        return None
    return lambda node: " || ".join(filter(None, conditions)).replace(_THIS, node)


def _drafts(catalogue: Catalogue, shape: Definition) -> Iterator[Draft]:
    """One for each constraint, of the shape or of its property shapes."""
    for constraint in shape.constraints:
        inner = catalogue.definitions.get(constraint.value)
        if shape.path is None and constraint.parameter == SH.property and inner and inner.path:
            yield from _drafts(catalogue, inner)
        elif constraint.parameter == SH["or"]:
            members = (catalogue.definitions.get(each) for each in constraint.arguments)
            options = (Draft(tuple(map(_part, each.constraints)), each.path) for each in members if each)
            yield Draft((Part(SH["or"], arguments=tuple(options)),), shape.path)
        else:
            yield Draft((_part(constraint),), shape.path)


def _part(constraint: Constraint) -> Part:
    if constraint.sparql:
        return Part(SH.sparql)
    return Part(constraint.parameter, constraint.value, constraint.arguments)


def _condition(draft: Draft, part: Part, graph: StoreGraph) -> str | None:
    if not draft.path:
        return _lacks_class(_THIS, part, graph) if part.parameter == SH["class"] else None
    predicate = draft.path[0].term
    if len(draft.path) > 1 or predicate in (*graph.aliases, *graph.aliases.values()):
        return None
    if not can_be_written(predicate) or isinstance(part.value, Draft):
        return None
    has = f"{_THIS} {graph.written(predicate)}"
    if part.parameter == SH.minCount and count(part.value) <= _MOST_COUNTED:
        return f"NOT EXISTS {{ {_several(has, max(1, count(part.value)))} }}"
    if part.parameter == SH.maxCount:
        return f"EXISTS {{ {_several(has, min(count(part.value) + 1, _MOST_COUNTED))} }}"
    if part.parameter == SH.uniqueLang:
        is_alike = 'LANG(?value0) != "" && LCASE(LANG(?value0)) = LCASE(LANG(?value1))'
        return f"EXISTS {{ {_several(has, 2)} FILTER({is_alike}) }}"
    is_doubtful = _is_doubtful(part, graph)
    return is_doubtful and f"EXISTS {{ {has} ?value FILTER({is_doubtful}) }}"


def _several(has: str, number: int) -> str:
    names = [f"?value{n}" for n in range(number)]
    differ = (f"FILTER(!sameTerm({one}, {other}))" for one, other in combinations(names, 2))
    return " ".join([*(f"{has} {name} ." for name in names), *differ])


def _is_doubtful(part: Part, graph: StoreGraph) -> str | None:
    """Holds of each `?value` that breaks it."""
    if part.parameter == SH["or"]:
        options = [each for each in part.arguments if isinstance(each, Draft) and not each.path]
        doubts = [_is_doubtful(each.parts[0], graph) for each in options if len(each.parts) == 1]
        return " && ".join(filter(None, doubts)) or None
    if part.parameter == SH["class"]:
        return _lacks_class("?value", part, graph)
    terms = tuple(each for each in part.arguments if not isinstance(each, Draft))
    test = None if isinstance(part.value, Draft) else surely(part.parameter, part.value, terms)
    return test and f"!COALESCE({test}, false)"


def _lacks_class(node: str, part: Part, graph: StoreGraph) -> str | None:
    if part.arguments or isinstance(part.value, Draft) or not can_be_written(part.value):
        return None
    classes = inhabited_subclasses(graph, part.value)[:_MOST_SUBCLASSES]
    typed = f"{node} {graph.written(RDF.type)}"
    if len(classes) > 1:
        return f"NOT EXISTS {{ {typed} ?kind FILTER(?kind IN ({', '.join(map(written, classes))})) }}"
    return f"NOT EXISTS {{ {typed} {written(classes[0])} }}" if classes else None
