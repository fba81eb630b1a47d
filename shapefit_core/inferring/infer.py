"""Give each class a shape that does not repeat what its superclasses say."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from math import inf

from shapefit_core.common.budget import Budget
from shapefit_core.constraints.assembly import assembled
from shapefit_core.constraints.scope import Scope
from shapefit_core.inferring.classes import Hierarchy
from shapefit_core.inferring.habits import Habit, Learned, Outlier, habits_of, outliers_of
from shapefit_core.project.problem import Problem
from shapefit_core.project.project import Project
from shapefit_core.rdf.terms import Term, literal
from shapefit_core.rdf.vocabulary import RDF, SH
from shapefit_core.shacl.reading.drafts import Draft, Part, in_own_terms
from shapefit_core.shacl.validation.targets import class_query
from shapefit_core.solving.task import Task


@dataclass(frozen=True)
class ClassShape:
    shape: Term
    class_: Term
    instances: int
    habits: tuple[Habit, ...]
    outliers: tuple[Outlier, ...]
    #: The predicates that the data has in place of `rdf:type` and `rdfs:subClassOf`.
    aliases: Mapping[Term, Term] = field(default_factory=dict, hash=False)

    @property
    def target(self) -> Part:
        if not self.aliases:
            return Part(SH.targetClass, self.class_)
        query = Part(SH.select, literal(class_query(self.class_, self.aliases)))
        return Part(SH.target, Draft((Part(RDF.type, SH.SPARQLTarget), query)))

    def draft(self, habits: Iterable[Habit]) -> Draft:
        """In the data's own terms."""
        return Draft(tuple(map(self._in_own_terms, assembled(each.constraint for each in habits).parts)))

    def _in_own_terms(self, part: Part) -> Part:
        """A property shape within another would have results of its own, with a severity of their own."""
        own = in_own_terms(part, self.aliases)
        if own == part or not isinstance(own.value, Draft):
            return own
        parts = (Part(SH.node, Draft((p,))) if p.parameter == SH.property else p for p in own.value.parts)
        return own._replace(value=replace(own.value, parts=tuple(parts)))


def infer(
    project: Project,
    classes: Sequence[Term],
    tolerance: float,
    budget: Budget,
    on_done: Callable[[int], None] = lambda instances: None,
) -> tuple[ClassShape, ...]:
    """By class, less those of which there is nothing to say. Raises `OutOfBudgetError`."""
    learn = _from_store if project.dataset.data.is_remote else _from_files
    with project.dataset.data.reading(budget, inf):
        return tuple(
            ClassShape(_free_name(project, each.class_), *each, project.dataset.data.aliases)
            for each in sorted(
                learn(project, classes, tolerance, budget, on_done), key=lambda each: each.class_
            )
            if each.habits or len(classes) == 1
        )


def _from_files(
    project: Project,
    classes: Sequence[Term],
    tolerance: float,
    budget: Budget,
    on_done: Callable[[int], None],
) -> Iterator[Learned]:
    scope, hierarchy = _scope(project, budget), Hierarchy(project, classes)
    habits: dict[Term, tuple[Habit, ...]] = {}
    for class_ in hierarchy.widest_first:
        instances = hierarchy.instances[class_]
        inherited = [habit for other in hierarchy.above[class_] for habit in habits[other]]
        below = [hierarchy.instances[other] for other in hierarchy.below[class_]]
        habits[class_] = habits_of(scope, instances, tolerance, inherited, below)
        yield Learned(class_, len(instances), habits[class_], outliers_of(scope, habits[class_]))
        on_done(len(instances))


def _from_store(
    project: Project,
    classes: Sequence[Term],
    tolerance: float,
    budget: Budget,
    on_done: Callable[[int], None],
) -> Iterator[Learned]:
    from shapefit_core.inferring.stored import StoredClasses
    from shapefit_core.rdf.store.listing import store_of

    store = store_of(project.dataset.data)
    of_files = _scope(replace(project, dataset=replace(project.dataset, data=store.files)), budget)
    return StoredClasses(store, of_files, tolerance, on_done).learned(classes)


def _scope(project: Project, budget: Budget) -> Scope:
    return Task(project, Problem("<urn:shapefit:inferred>", (), language="EL"), budget).scope


def _free_name(project: Project, class_: Term) -> Term:
    """Such as `ex:PersonShape`."""
    graphs = project.dataset.shapes, project.dataset.annotations, project.dataset.data
    names: Iterator[Term] = (f"{class_[:-1]}Shape{suffix}>" for suffix in chain([""], count(2)))
    return next(name for name in names if all(graph.node(name) is None for graph in graphs))
