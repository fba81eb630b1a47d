"""A shape on one line, in the notation of description logic: `ex:Order ∧ ∃ex:next*.ex:Abort`."""

from collections.abc import Iterator

from shapefit_core.constraints.candidate import Candidate
from shapefit_core.constraints.place import path_to
from shapefit_core.fitting.shape import Atom, Link, Shape, Step
from shapefit_core.rdf.prefixes import Prefixes
from shapefit_core.render.drafts import pairs_of
from shapefit_core.render.layout import named_rows, spelled_out
from shapefit_core.shacl.reading.drafts import Draft
from shapefit_core.shacl.validation.words import path_text
from shapefit_core.solving.answer import Result, Table


def formula(result: Result | Shape, prefixes: Prefixes) -> str:
    """Parts that recur, or that would be repeated at length, are named and defined after `where`."""
    if isinstance(result, Result) and not result.is_writable:
        return f"a shape of {result.node_count:,} nodes, too large to write out"
    tables = (result.rows(),) if isinstance(result, Shape) else result.tables
    options = [_table_text(table, prefixes) for table in tables]
    if len(options) < 2:
        constraints = (result.constraints or ()) if isinstance(result, Result) else ()
        return " ∧ ".join([*(_constraint_text(each, prefixes) for each in constraints), *options]) or "⊤"
    return " ∨ ".join(
        f"({text})" if _conjuncts(table, 0) > 1 or " where " in text else text
        for table, text in zip(tables, options, strict=True)
    )


def step_text(step: Step, prefixes: Prefixes) -> str:
    return prefixes.shorten(step.predicate) + "⁻" * step.inverse + "*" * step.star


def atom_text(atom: Atom, prefixes: Prefixes) -> str:
    if atom.kind == "value":
        return "{" + ", ".join(map(prefixes.shorten, (atom.name, *atom.other_names))) + "}"
    return prefixes.shorten(atom.name)


def _constraint_text(constraint: Candidate, prefixes: Prefixes) -> str:
    """Its path, and then its SHACL."""
    path = path_to(constraint.place)
    lines = " ; ".join(pairs_of(Draft((constraint.test.part,)), prefixes.shorten, "")).split("\n")
    return " ".join([path_text(path, prefixes.shorten), *lines] if path else lines)


def _table_text(table: Table, prefixes: Prefixes) -> str:
    names = {row: f"X{number}" for number, row in enumerate(named_rows(table), start=1)}

    def link_pieces(link: Link) -> list[str | int]:
        quantifier = "∃" if link.at_least == 1 else f"≥{link.at_least} "
        head = f"{quantifier}{step_text(link.step, prefixes)}."
        if link.to in names:
            return [head, names[link.to]]
        return [head, "(", link.to, ")"] if _conjuncts(table, link.to) > 1 else [head, link.to]

    def pieces(row: int) -> Iterator[str | int]:
        atoms, links = table[row]
        conjuncts: list[list[str | int]] = [[atom_text(atom, prefixes)] for atom in atoms]
        conjuncts += map(link_pieces, links)
        yield from conjuncts[0] if conjuncts else ["⊤"]
        for conjunct in conjuncts[1:]:
            yield from (" ∧ ", *conjunct)

    root = names.get(0) or spelled_out(0, pieces)
    definitions = "; ".join(f"{name} = {spelled_out(row, pieces)}" for row, name in names.items())
    return f"{root} where {definitions}" if names else root


def _conjuncts(table: Table, row: int) -> int:
    return len(table[row].atoms) + len(table[row].links)
