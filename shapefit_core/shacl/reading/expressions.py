"""All of SHACL Core in six forms. Evaluation and grounding know only these.

An expression goes no deeper than its own shape: whatever is nested in that is a `Reference`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from shapefit_core.rdf.terms import Term
from shapefit_core.rdf.vocabulary import SH
from shapefit_core.shacl.reading.definitions import COMPARISONS, Constraint, Definition
from shapefit_core.shacl.reading.paths import Automaton
from shapefit_core.shacl.xsd.literals import count


@dataclass(frozen=True, eq=False, slots=True)
class Condition:
    """A constraint that refers to no shape. It is about the values along `path` as a whole, if given."""

    constraint: Constraint
    path: Automaton | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Reference:
    shape: Term


@dataclass(frozen=True, eq=False, slots=True)
class Not:
    inner: Expression


@dataclass(frozen=True, eq=False, slots=True)
class AtLeast:
    """At least `needed` of the members hold."""

    needed: int
    members: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Along:
    """`inner` holds at `needed` or more of the value nodes of `path`. `needed` is positive."""

    path: Automaton
    needed: int
    inner: Expression


@dataclass(frozen=True, eq=False, slots=True)
class Unknown:
    """A constraint that cannot be evaluated."""


Expression = Condition | Reference | Not | AtLeast | Along | Unknown

ALWAYS = AtLeast(0, ())


@dataclass(frozen=True, slots=True)
class Clause:
    """One constraint: `whole` holds at a focus node. If it says so of each value node, `each` is that."""

    constraint: Constraint
    whole: Expression
    each: Expression | None = None


@dataclass(frozen=True, slots=True)
class Body:
    path: Automaton | None
    clauses: tuple[Clause, ...]
    expression: Expression


def compile_shape(definition: Definition) -> Body:
    path = Automaton(definition.path) if definition.path else None
    clauses = tuple(_clause(constraint, path) for constraint in definition.constraints)
    # Where a cheap test fails, the shapes that are referred to need not be looked at.
    members = sorted((clause.whole for clause in clauses), key=lambda member: any(references(member)))
    return Body(path, clauses, _all(*members, *([] if definition.is_complete else [Unknown()])))


def references(expression: Expression, positive: bool = True) -> Iterator[tuple[Term, bool]]:
    """Each occurrence of a shape, and whether it is positive."""
    match expression:
        case Reference(shape):
            yield shape, positive
        case Not(inner):
            yield from references(inner, not positive)
        case Along(_, _, inner):
            yield from references(inner, positive)
        case AtLeast(_, members):
            for member in members:
                yield from references(member, positive)


def counted_values(constraint: Constraint) -> Expression:
    """Which value nodes count towards a constraint that asks for a number of them."""
    if constraint.parameter == SH.hasValue:
        return Condition(constraint)
    if constraint.parameter == SH.someValue:
        return Reference(constraint.value)
    own, siblings = constraint.arguments[:1], constraint.arguments[1:]
    return _all(*map(Reference, own), *(Not(Reference(sibling)) for sibling in siblings))


def _clause(constraint: Constraint, path: Automaton | None) -> Clause:
    parameter, value = constraint.parameter, constraint.value
    if constraint.sparql:
        return Clause(constraint, Condition(constraint, path))
    if parameter in (SH.minCount, SH.qualifiedMinCount):
        return Clause(constraint, _counted(path, count(value), counted_values(constraint)))
    if parameter in (SH.maxCount, SH.qualifiedMaxCount):
        return Clause(constraint, Not(_counted(path, count(value) + 1, counted_values(constraint))))
    if parameter in (SH.hasValue, SH.someValue):
        return Clause(constraint, _counted(path, 1, counted_values(constraint)))
    if parameter in COMPARISONS:
        return Clause(constraint, Condition(constraint, path))
    each = _each_value(constraint)
    return Clause(constraint, Not(Along(path, 1, Not(each))) if path else each, each)


def _each_value(constraint: Constraint) -> Expression:
    parameter = constraint.parameter
    if parameter in (SH.node, SH.property):
        return Reference(constraint.value)
    if parameter == SH["not"]:
        return Not(Reference(constraint.value))
    members = tuple(map(Reference, constraint.arguments))
    if parameter == SH["and"]:
        return _all(*members)
    if parameter == SH["or"]:
        return AtLeast(1, members)
    if parameter == SH.xone:
        return _all(AtLeast(1, members), Not(AtLeast(2, members)))
    return Condition(constraint)


def _counted(path: Automaton | None, needed: int, inner: Expression) -> Expression:
    return Along(path, needed, inner) if path and needed else AtLeast(needed, (inner,))


def _all(*members: Expression) -> Expression:
    if len(members) == 1:
        return members[0]
    return AtLeast(len(members), members) if members else ALWAYS
