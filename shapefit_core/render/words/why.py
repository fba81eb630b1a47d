"""In words: why a shape holds or fails at a node, and the question to ask about the next example."""

from collections.abc import Sequence

from shapefit_core.advice.next_example import Suggestion
from shapefit_core.advice.why import Failure, Why
from shapefit_core.fitting.shape import Atom, Shape
from shapefit_core.project.problem import Problem
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.rdf.terms import Triple
from shapefit_core.rdf.vocabulary import RDF
from shapefit_core.render.words.constraints import breach_text
from shapefit_core.render.words.english import english
from shapefit_core.solving.answer import Result

_MOST_TRIPLES = 8
_MOST_FAILURES = 4


def why_sentence(why: Why, result: Result, prefixes: Prefixes) -> str:
    node, tables = prefixes.shorten(why.node), result.tables
    if not why.holds:
        reasons = failure_texts(why, prefixes)
        if not result.alternatives:
            return f"{node} does not match: {'; '.join(reasons)}."
        numbered = (f"({number}) {reason}" for number, reason in enumerate(reasons, start=1))
        return f"{node} matches no alternative: {'; '.join(numbered)}."
    facts = [triple_text(triple, prefixes) for triple in why.triples]
    facts += dict.fromkeys(
        f"{prefixes.shorten(match.node)} {english(Shape([atom]), prefixes)}"
        for match in why.matches
        for atom in tables[why.table][match.row].atoms
        if atom.kind in ("shape", "datatype") or (atom.kind == "value" and match.parent is None)
    )
    if len(facts) > _MOST_TRIPLES:
        facts[_MOST_TRIPLES - 2 : -1] = [f"({len(facts) - _MOST_TRIPLES + 1:,} more)"]
    nothing = (
        "it has nothing that a constraint forbids" if result.constraints else "the shape holds at every node"
    )
    which = f" alternative {why.table + 1}" * (len(tables) > 1)
    return f"{node} matches{which}: {'; '.join(facts) or nothing}."


def failure_texts(why: Why, prefixes: Prefixes) -> list[str]:
    """One for each alternative, or for each of the first few constraints that are broken."""
    breaches = [breach_text(breach, prefixes) for breach in why.breaches[:_MOST_FAILURES]]
    return [*breaches, *(_trail_text(trail, prefixes) for trail in why.failures)]


def _trail_text(trail: Sequence[Failure], prefixes: Prefixes) -> str:
    """Such as "none of the 2 ex:next values of ex:a will do; for example, ex:b is not an ex:Abort"."""
    clauses = [_clause(failure, prefixes, failure is trail[-1]) for failure in trail]
    if len(clauses) > _MOST_FAILURES:
        clauses[1:-1] = [f"{len(clauses) - 2:,} steps further on, "]
    return "".join(clauses)


def triple_text(triple: Triple, prefixes: Prefixes) -> str:
    subject, predicate, object_ = map(prefixes.shorten, triple)
    return f"{subject} {'a' if triple[1] == RDF.type else predicate} {object_}"


def suggestion_question(suggestion: Suggestion, problem: Problem, prefixes: Prefixes) -> str:
    node, shape = prefixes.shorten(suggestion.node), prefixes.shorten(problem.shape)
    ours, theirs = ("yes", "no") if suggestion.matches else ("no", "yes")
    return f"Should {node} match {shape}? This shape says {ours}, but others that fit say {theirs}."


def _clause(failure: Failure, prefixes: Prefixes, is_last: bool) -> str:
    node, ends, matching = prefixes.shorten(failure.node), failure.ends, failure.matching
    if failure.link is None:
        assert failure.atom is not None
        return f"{node} {_denial(failure.atom, prefixes)}"
    (predicate, inverse, star), _, needed = failure.link
    name = prefixes.shorten(predicate)

    def has(amount: str, plural: bool = False) -> str:
        s = "s" * plural
        return (
            f"{node} is the {name} value of {amount} node{s}"
            if inverse
            else f"{node} has {amount} {name} value{s}"
        )

    if ends == 0:
        return has("no")
    if matching == ends:
        return f"{has(f'only {ends:,}', ends > 1)}, not {needed}"
    if ends == 1:
        return has("no other" if star else "only one") + (", which will not do" if is_last else ", and ")
    if star:
        reach = f"{node} is reached from {ends:,} nodes" if inverse else f"{node} leads to {ends:,} nodes"
        all_ends = f"{reach} by zero or more {name} steps"
    else:
        all_ends = has(f"{ends:,}", plural=True)
    enough = f"only {matching:,} will do where {needed} are needed" if matching else "none will do"
    return f"{all_ends}, but {enough}" + "; for example, " * (not is_last)


def _denial(atom: Atom, prefixes: Prefixes) -> str:
    if atom.kind == "shape":
        return f"does not conform to {prefixes.shorten(atom.name)}"
    return "is not " + english(Shape([atom]), prefixes).removeprefix("is ")
