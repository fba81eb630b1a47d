"""The atoms that `fit:allow` adds: a literal's datatype, a node's own name, and short lists of names."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from shapefit_core.common.budget import Budget
from shapefit_core.fitting.outcome import Examples
from shapefit_core.fitting.shape import Atom, Step
from shapefit_core.fitting.structure import Structure
from shapefit_core.rdf.graph.graph import Graph
from shapefit_core.rdf.terms import Term, is_iri, is_literal, literal_parts
from shapefit_core.shacl.xsd.literals import is_well_formed

_MOST_LISTED_VALUES = 5
_MOST_STEPS_TO_A_LIST = 2


def datatype_atoms(term: Term, excluded: Collection[Term]) -> list[Atom]:
    """As in `sh:datatype`, an ill-formed literal has no datatype."""
    if not is_literal(term) or not is_well_formed(term):
        return []
    datatype = literal_parts(term).datatype
    return [] if datatype in excluded else [Atom("datatype", datatype)]


def value_atoms(
    graph: Graph, unlabelled: Structure, examples: Examples, excluded: Collection[Term], budget: Budget
) -> Callable[[int], list[Atom]]:
    """The value atoms of each node. Naming an example would only repeat the question, so they have none."""
    marked = {*examples.positives, *examples.negatives}

    def is_value(node: int) -> bool:
        term = graph.term(node)
        return node not in marked and term not in excluded and (is_iri(term) or is_literal(term))

    listed_in: dict[int, set[Atom]] = {}
    for step, of_positives, of_negatives in _places(unlabelled, examples, budget):
        for unwanted in (of_negatives, set()):
            choices = [set(filter(is_value, values - unwanted)) for values in of_positives]
            values = _short_cover(choices, graph.term, budget)
            if len(values) > 1 and _are_shared(values, len(choices), graph, step):
                first, *others = sorted(map(graph.term, values))
                for value in values:
                    listed_in.setdefault(value, set()).add(Atom("value", first, tuple(others)))
                break

    return lambda node: [Atom("value", graph.term(node)), *listed_in.get(node, ())] if is_value(node) else []


def _places(
    structure: Structure, examples: Examples, budget: Budget
) -> Iterator[tuple[Step, list[set[int]], set[int]]]:
    """Each short path that all positives have: its last step, and its ends from each and from negatives."""
    level = [([{node} for node in examples.positives], set(examples.negatives))]
    for _ in range(_MOST_STEPS_TO_A_LIST):
        starts, level = level, []
        for groups, negatives in starts:
            for step in {step for node in groups[0] for step in structure.edges[node]}:
                images = [structure.image(step, group, budget) for group in groups]
                if all(images):
                    level.append((images, structure.image(step, negatives, budget)))
                    yield step, *level[-1]


def _short_cover(choices: Sequence[set[int]], name: Callable[[int], Term], budget: Budget) -> list[int]:
    """A few values, one of which is in each set, chosen greedily. Empty where that takes too many."""
    cover: list[int] = []
    while choices and all(choices) and len(cover) < _MOST_LISTED_VALUES:
        uses = Counter(value for values in choices for value in values)
        budget.spend(uses.total())
        cover.append(min(uses, key=lambda value: (-uses[value], name(value))))
        choices = [values for values in choices if cover[-1] not in values]
    return [] if choices else cover


def _are_shared(values: list[int], positives: int, graph: Graph, step: Step) -> bool:
    """Values that one node each has, such as names, would be a list of the positives in disguise."""
    return 2 * len(values) <= positives + 1 or all(
        graph.has_several(value, step.predicate, not step.inverse) for value in values
    )
